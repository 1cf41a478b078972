"""Guided search's inner loop: heuristics, successors and state storage, over flat arrays.

The modules are Python with Cython's types. `hatch_build.py` compiles them all into `_compiled`, where there is a C
compiler. They run as they are if that is missing, if it was made from other sources, or under UMOP_COMPILED=0.
Both ways give the same results, step for step.
"""

from __future__ import annotations

import os
from importlib import import_module
from typing import TYPE_CHECKING
from zlib import crc32


def source_checksum() -> int:
    checksum, folder = 0, os.path.dirname(__file__)
    for name in sorted(name for name in os.listdir(folder) if name.endswith(".py")):
        with open(os.path.join(folder, name), "rb") as source:
            checksum = crc32(source.read(), checksum)
    return checksum


def _why_not_compiled() -> str | None:
    if os.environ.get("UMOP_COMPILED") == "0":
        return "UMOP_COMPILED is 0"
    try:
        checksum = import_module(f"{__name__}._compiled").SOURCE_CHECKSUM
        return None if checksum == source_checksum() else "its source has changed since umop was installed"
    except (ImportError, OSError):
        return "umop was installed without a working C compiler"


WHY_NOT_COMPILED = _why_not_compiled()

if TYPE_CHECKING or WHY_NOT_COMPILED:
    from umop_algorithms.guided.kernel.a_star import AStar
    from umop_algorithms.guided.kernel.ends import Ends
    from umop_algorithms.guided.kernel.ff_heuristic import FFHeuristic
    from umop_algorithms.guided.kernel.graph import Graph
    from umop_algorithms.guided.kernel.landmarks import Landmarks
    from umop_algorithms.guided.kernel.novelty import Novelty
    from umop_algorithms.guided.kernel.projection import Projection
    from umop_algorithms.guided.kernel.relaxed_dead_ends import RelaxedDeadEnd
    from umop_algorithms.guided.kernel.search import Search
    from umop_algorithms.guided.kernel.serialised_search import SerialisedSearch
    from umop_algorithms.guided.kernel.shortening import shortened
    from umop_algorithms.guided.kernel.states import State
    from umop_algorithms.guided.kernel.width_search import WidthSearch
else:
    from umop_algorithms.guided.kernel._compiled import (
        AStar,
        Ends,
        FFHeuristic,
        Graph,
        Landmarks,
        Novelty,
        Projection,
        RelaxedDeadEnd,
        Search,
        SerialisedSearch,
        State,
        WidthSearch,
        shortened,
    )

__all__ = [
    "WHY_NOT_COMPILED",
    "AStar",
    "Ends",
    "FFHeuristic",
    "Graph",
    "Landmarks",
    "Novelty",
    "Projection",
    "RelaxedDeadEnd",
    "Search",
    "SerialisedSearch",
    "State",
    "WidthSearch",
    "shortened",
]
