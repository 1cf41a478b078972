"""Building and reading formulas: the public names. docs/api.md describes them."""

from umop.model.formula import *  # noqa: F403
from umop.model.formula import __all__ as __all__
