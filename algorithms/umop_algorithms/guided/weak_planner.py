"""Weak plans from the kernel, in terms of bit sets and operators, and the strategy for finding them."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import accumulate, cycle

from umop_algorithms.guided import kernel
from umop_algorithms.guided.operators import Operator, Step

_WORK_A_TURN = 500_000
"""About a millisecond. Counting work, not time, makes runs repeat."""
_QUICK_STATES = 100
_STATES_A_GOAL = 200
_EARLY_TURNS = 5
_QUICK_BOOST, _BOOST = 20, 100
_MAX_PAIRED, _MAX_PAIRED_IN_WIDTH_SEARCH = 100, 300
_PARTITIONS = 256
_MAX_LOG_NOVELTY_BITS = 26
_MAX_FACTS_TRIED = 300
_MAX_SHORTENED = 2_000

AnySearch = kernel.Search | kernel.WidthSearch | kernel.SerialisedSearch


class WeakPlanner:
    def __init__(
        self,
        operators: list[Operator],
        goal: Operator,
        on_step: Callable[[], None],
        confirm: Callable[[int], bool] | None = None,
    ) -> None:
        """`confirm`, if given, must also agree before a goal state counts."""
        self.operators = operators
        self._circuit = goal.circuit
        self._on_step = on_step
        self._graph = kernel.Graph(self._circuit.facts.sizes, self._circuit.gate, operators)
        self._graph.weigh([operator.weight for operator in operators])
        self._goal = self._graph.all_of(goal.needs)
        self._heuristic = kernel.FFHeuristic(self._graph)
        self._first_step = list(accumulate([len(operator.effects) for operator in operators], initial=0))
        self.ends = kernel.Ends(self._graph, self._goal, confirm)
        self.stalled: list[kernel.Search] = []
        """While a plan takes long: the searches that estimate how far it is."""
        self.explored: Explored
        """All the states that the last failed search saw."""

    def plan(self, start: int) -> list[Step] | None:
        """A way to one of the `ends`, or None if there is none. If a quick search stalls, several take turns."""
        self.stalled = []
        quick = kernel.Search(self._heuristic, self.ends, start, self._goal, _QUICK_BOOST, looks_ahead=True)
        if self._is_soon_over(quick, _QUICK_STATES):
            return self._result(start, quick)
        given_up = set()
        for search in self._portfolio(start, quick):
            self._on_step()
            if search not in given_up and search.advance(_WORK_A_TURN):
                if isinstance(search, kernel.Search) or search.plan() is not None:
                    break
                given_up.add(search)
        self.stalled = []
        return self._result(start, search)

    def plan_towards(self, start: int, facts: list[int], max_states: int) -> list[Step] | None:
        """Like `plan`, but guided to these facts. A failure proves nothing."""
        search = kernel.Search(
            self._heuristic, self.ends, start, self._graph.aim_at(facts), _QUICK_BOOST, True
        )
        return self._result(start, search) if self._is_soon_over(search, max_states) else None

    def forbid(self, operator: Operator, condition: int) -> None:
        """Add a forbidden state-action pair. It is one more precondition: some fact that the condition excludes."""
        operator.forbidden += (condition,)
        self._graph.require(self._numbers[operator], self._circuit.any_fact(condition))

    def is_relaxed_dead_end(self, state: int) -> bool:
        return self._heuristic.estimate(kernel.State(self._graph, state), self._goal) < 0

    def relaxed_dead_end(self, state: int, last_to_free: int) -> int | None:
        """A condition that the state meets, under which the relaxation has no plan. None if it has one here."""
        dead_end = kernel.RelaxedDeadEnd(self._graph, self._goal)
        return dead_end.generalise(kernel.State(self._graph, state), last_to_free, _MAX_FACTS_TRIED)

    @cached_property
    def _numbers(self) -> dict[Operator, int]:
        return {operator: number for number, operator in enumerate(self.operators)}

    def _is_soon_over(self, search: kernel.Search, max_states: int) -> bool:
        while search.seen() <= max_states:
            self._on_step()
            if search.advance(_WORK_A_TURN, max_states):
                return True
        return False

    def _portfolio(self, start: int, quick: kernel.Search) -> Iterator[AnySearch]:
        """Whose turn it is. Those that cost most to set up join last."""
        heuristic, graph, ends, goal = self._heuristic, self._graph, self.ends, self._goal
        serialised = kernel.SerialisedSearch(heuristic, ends, start, goal, _QUICK_BOOST, _STATES_A_GOAL)
        self.stalled = [quick]
        for _ in range(_EARLY_TURNS):
            yield from (quick, serialised)
        wide = kernel.WidthSearch(heuristic, ends, start, goal, self._novelty(_MAX_PAIRED_IN_WIDTH_SEARCH))
        landmarks = kernel.Landmarks(heuristic, kernel.State(graph, start), goal, self._on_step)
        thorough = kernel.Search(
            heuristic, ends, start, goal, _BOOST, False, landmarks, self._novelty(_MAX_PAIRED)
        )
        self.stalled.append(thorough)
        yield from cycle([wide, thorough, quick, wide, thorough, serialised])

    def _novelty(self, max_paired: int) -> kernel.Novelty:
        pairs = self._circuit.facts.count**2 // 2
        return kernel.Novelty(
            self._graph, max_paired, min((_PARTITIONS * pairs).bit_length(), _MAX_LOG_NOVELTY_BITS)
        )

    def _result(self, start: int, search: AnySearch) -> list[Step] | None:
        if (steps := search.plan()) is None:
            assert isinstance(search, kernel.Search)
            self.explored = Explored(search)
            return None
        if len(steps) <= _MAX_SHORTENED:
            steps = kernel.shortened(self._graph, self.ends, start, steps)
        return list(self._cases_along(start, steps))

    def _cases_along(self, state: int, steps: list[int]) -> Iterator[Step]:
        for step in steps:
            number = bisect_right(self._first_step, step) - 1
            case = self.operators[number].case_in(state)
            assert case
            outcome = case.outcome_of[step - self._first_step[number]]
            yield case, outcome
            state = case.apply(state, outcome)


class Explored:
    """The states of a search, its start first. They are unpacked on demand, as there may be millions."""

    def __init__(self, search: kernel.Search) -> None:
        self._search = search

    def __len__(self) -> int:
        return self._search.seen()

    def __iter__(self) -> Iterator[int]:
        return map(self._search.state, range(len(self)))
