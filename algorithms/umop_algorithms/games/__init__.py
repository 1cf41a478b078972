"""Games that may last for ever. Each module is one fixpoint, over the system's preimages. Start reading at `safety`."""

from __future__ import annotations

import umop
from umop_algorithms.games.buchi import Buchi, FairBuchi
from umop_algorithms.games.gr1 import GR1
from umop_algorithms.games.safety import Safety


def play(task: umop.Task, surely: bool) -> umop.Draft:
    """The plan of whichever game the problem is."""
    if task.goal_kind == "repeatedly":
        return (Buchi() if surely else FairBuchi()).plan(task)
    return (GR1() if task.goal_kind == "assume" else Safety()).plan(task)
