"""What every plugin has. Each is light: it imports its machinery when first used."""


class Plugin:
    name: str
    """What users type to choose it."""
    summary: str = ""
