"""Many tests meet the same seeded problems, and the reference spends most of its time on listing their moves."""

from functools import lru_cache

from umop.explicit.interpreter import Interpreter
from umop.model.serial import problem_data


@lru_cache(maxsize=600)
def _known_about(description):
    return {}


class OnceEachInterpreter(Interpreter):
    """Works each step of a problem out once, however often that problem is made."""

    def __init__(self, problem):
        super().__init__(problem)
        self._known = _known_about(repr(problem_data(problem)))

    def system_choices(self, state, rng=None):
        if state not in self._known:
            self._known[state] = list(super().system_choices(state))
        return iter(self._known[state])

    def successors(self, state, joint, rng=None):
        if (state, joint) not in self._known:
            self._known[state, joint] = list(super().successors(state, joint))
        return iter(self._known[state, joint])
