"""How guided search declines a problem."""


class Unsuitable(Exception):
    """Why a problem is not for explicit search."""
