"""umop as an engine of the unified-planning library. Importing this package registers it as `umop`."""

from __future__ import annotations

from importlib.util import find_spec

if find_spec("unified_planning") is None:
    raise ModuleNotFoundError(
        "up_umop needs unified-planning. Install it with: pip install 'umop[unified-planning]'",
        name="unified_planning",
    )

from unified_planning import environment
from unified_planning.engines import factory

from up_umop.engine import NAME, UmopEngine

__all__ = ["UmopEngine"]


def _register() -> None:
    """The library reads no entry points. Each new environment takes the engines of its default tables."""
    location = (__name__, UmopEngine.__name__)
    if NAME not in factory.DEFAULT_ENGINES:
        factory.DEFAULT_ENGINES[NAME] = location
        factory.DEFAULT_ENGINES_PREFERENCE_LIST.append(NAME)
    # Not get_environment(): an up.ini imports this package while the global environment is being made.
    existing = environment.GLOBAL_ENVIRONMENT
    if existing is not None and NAME not in existing.factory.engines:
        existing.factory.add_engine(NAME, *location)


_register()
