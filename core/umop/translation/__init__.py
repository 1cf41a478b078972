"""Any Problem as NADL text. docs/translate.md describes it."""

from umop.translation.document import formula_text, to_nadl

__all__ = ["formula_text", "to_nadl"]
