"""Any Problem as NADL text. docs/translate.md describes it."""

from umop.translation.document import to_nadl

__all__ = ["to_nadl"]
