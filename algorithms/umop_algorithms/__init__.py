"""The built-in algorithms."""

from umop import Planner, hookimpl
from umop_algorithms.adversarial import Adversarial
from umop_algorithms.auto import Auto
from umop_algorithms.best_effort import BestEffort
from umop_algorithms.classical import Classical
from umop_algorithms.games.buchi import Buchi, FairBuchi
from umop_algorithms.games.gr1 import GR1
from umop_algorithms.games.safety import Safety
from umop_algorithms.guided import Guided
from umop_algorithms.optimistic import Optimistic
from umop_algorithms.strong import Strong
from umop_algorithms.strong_cyclic import StrongCyclic


@hookimpl
def umop_algorithms() -> list[Planner]:
    return [
        Auto(),
        Strong(),
        StrongCyclic(),
        Optimistic(),
        Classical(),
        Guided(),
        BestEffort(),
        Adversarial(),
        Safety(),
        Buchi(),
        FairBuchi(),
        GR1(),
    ]
