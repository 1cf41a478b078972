"""What every plugin has. Each is light: it imports its machinery when first used."""


class Plugin:
    name: str
    """What users type to choose it."""
    summary: str = ""

    def installation_note(self) -> str | None:
        """What `umop plugins` should say about how it is installed here."""
        return None
