"""The findings, one after another. Each is told as soon as it is made, since a limit may end the inquiry."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import chain
from typing import Any

from umop.explanation import wording
from umop.explanation.changes import Change, assumptions, fewer_starts, without_actions
from umop.explanation.conditions import Test, separating
from umop.explanation.conflict import Conjunct, least_conflict
from umop.explanation.gamble import lost_gamble, suits_gambling
from umop.explanation.losing_run import LosingRun, losing_run
from umop.explanation.results import FINDINGS
from umop.explanation.trials import Trials
from umop.lint import check
from umop.model.guarantees import OPTIMISTIC, STRONG, STRONG_CYCLIC, Promise
from umop.model.memory import Memory
from umop.model.problem import Problem
from umop.model.serial import problem_data
from umop.planning.interfaces import Planner
from umop.planning.losses import closed_system
from umop.planning.monitor import Monitor
from umop.planning.registry import registry
from umop.planning.run import Run
from umop.planning.task import Task
from umop.plans.draft import Finished
from umop.plans.transfer import restore
from umop.symbolic.backend import with_bdds
from umop.symbolic.sets import SymbolicSet
from umop.symbolic.setup import start_compiler
from umop.symbolic.system import TransitionSystem
from umop.view import View

Tell = Callable[[dict[str, Any], list[str]], None]
"""Takes the fields of the Explanation that have changed, and new lines for a person."""


class Inquiry:
    def __init__(self, asked: Run, monitor: Monitor, tell: Tell) -> None:
        self._given = asked.brief.problem
        self._problem = problem = _itemised(self._given)
        self._view = registry().view(problem)
        self._asked = asked._replace(brief=asked.brief._replace(problem=problem, needs_rules=False))
        self._promise = asked.brief.promise
        self._monitor = monitor
        self._trials = Trials(self._asked, monitor)
        self._teller = tell
        self._unfinished: tuple[str, ...] = FINDINGS

    def conduct(self) -> None:
        finished = self._asked.search(self._monitor)
        if finished.coverage().uncovered_example is None:
            self._unfinished = ("best_guarantee",)
            self._tell([f"There is {self._promise.with_article} plan."], status="solved")
            self._best_guarantee(self._promise, is_certain=finished.sequence is not None)
        elif finished.gave_up:
            self._unfinished = ("best_guarantee",)
            self._tell([f"{self._asked.planner.name} gave up, though there may be a plan."], status="gave-up")
            self._best_guarantee(None)
        else:
            self._why_not(finished)

    def _why_not(self, finished: Finished) -> None:
        coverage = finished.coverage()
        lost = coverage.initial_states - sum(coverage.covered.values())
        starts = f"{lost:,} of the {coverage.initial_states:,} initial states"
        verdict = f"There is no {self._promise} plan{f' for {starts}' * (coverage.initial_states > 1)}."
        self._tell([verdict], status="unsolvable")
        with self._monitor.phase("conflict"):
            conflict = least_conflict(self._problem, self._trials, self._tell_conflict)
        self._tell_conflict(conflict, least=True)
        brief, tests = self._asked.brief, list[Test]()
        with self._monitor.phase("run"):
            if gamble := self._gamble(finished):
                run = gamble
                self._tell_guarantee(OPTIMISTIC if run.steps else None)
                self._tell_run(run)
            else:
                self._best_guarantee(None, lacking=self._promise)
                run, tests = with_bdds(brief.backend, self._problem, lambda: self._with_sets(finished))
        with self._monitor.phase("changes"):
            self._changes(run, tests)
        with self._monitor.phase("check"):
            found = self._given.warnings if gamble else check(self._given, brief.backend.name)
        notices = [notice.render() for notice in found]
        lines = [line for notice in notices[len(self._given.warnings) :] for line in notice.splitlines()]
        self._tell(["", "What looks like a slip in the model:", *lines] if lines else [], warnings=notices)

    def _tell_conflict(self, conjuncts: list[Conjunct], least: bool = False) -> None:
        conflict = [conjunct.data(self._problem) for conjunct in conjuncts]
        lines = ["", *wording.conflict_lines(conflict, least)] if least else []
        self._tell(lines, "conflict" if least else None, conflict=conflict, least=least)

    def _best_guarantee(
        self, known: Promise | None, lacking: Promise | None = None, is_certain: bool = False
    ) -> None:
        """`is_certain` says that actions have one outcome, so that any plan is strong."""
        objective = self._problem.objective
        ladder = [STRONG]
        if not objective.assumptions:
            ladder += [STRONG_CYCLIC] if objective.may_last else [STRONG_CYCLIC, OPTIMISTIC]
        best = None
        with self._monitor.phase("guarantees"):
            for promise in reversed(ladder):
                if lacking and (promise.implies(lacking) or lacking.tiers):
                    break
                is_known = is_certain or (known and (known.implies(promise) or promise is OPTIMISTIC))
                if not is_known and not self._trials.has_plan(self._problem, promise):
                    break
                best = promise
        self._tell_guarantee(best)

    def _tell_guarantee(self, best: Promise | None) -> None:
        line = wording.guarantee_line(best, self._view)
        self._tell(["", line], "best_guarantee", best_guarantee=best and best.name)

    def _gamble(self, finished: Finished) -> LosingRun | None:
        """If the algorithm that found no strong cyclic plan can say why. The run has a step if there is a weak plan."""
        coverage, task = finished.coverage(), Task(self._asked.brief, self._monitor)
        entry = registry().entries[Planner].get(finished.algorithm or self._asked.planner.name)
        start, problem = coverage.uncovered_example, task.stated_problem
        if not (
            entry
            and start
            and coverage.initial_states == 1
            and self._promise.closed
            and suits_gambling(problem)
        ):
            return None
        if (dead_ends := entry.plugin.dead_ends(task, start)) and (
            weak_plans := entry.plugin.weak_plans(task)
        ):
            return lost_gamble(problem, start, dead_ends, weak_plans)
        return None

    def _with_sets(self, finished: Finished) -> tuple[LosingRun, list[Test]]:
        """The losing run, and a condition that only covered initial states meet."""
        brief, planned, coverage = self._asked.brief, Memory(self._problem).planned, finished.coverage()
        compiler = start_compiler(planned, brief.backend, brief.settings)
        system = closed_system(TransitionSystem(compiler, brief.settings.partition, self._monitor.step))
        covered = system.empty
        if any(coverage.covered.values()):
            run = self._asked._replace(brief=brief._replace(needs_rules=True))
            frozen = finished.frozen or run.search(self._monitor).freeze()
            claimed = SymbolicSet(compiler.manager, restore(compiler, frozen.diagram)[frozen.claimed])
            covered = system.initial & claimed
        losing = losing_run(system, planned.objective, self._promise, system.initial - covered)
        self._tell_run(losing)
        variables = self._problem.variables
        return losing, separating(system, variables, covered, system.initial - covered) if covered else []

    def _tell_run(self, run: LosingRun) -> None:
        problem, view, plain = self._problem, self._view, View(self._problem)
        visible = len(problem.variables)

        def steps(words: View) -> list[dict[str, Any]]:
            taken = [
                {
                    "state": words.state_data(state[:visible]),
                    "action": words.action_data(action),
                    "environment": {
                        agent.name: words.action_name(agent, number)
                        for agent, number in zip(problem.environment, environment, strict=False)
                    },
                }
                for state, action, environment in run.steps
            ]
            return [*taken, {"state": words.state_data(run.last[:visible])}]

        ending = wording.ending_words(run, view, wording.what_fails(run, view))
        self._tell(
            ["", *wording.run_lines(run, view, ending)],
            "trace",
            trace=steps(view),
            ending=run.ending,
            loop=run.loop,
            shown_run=(problem, steps(plain), ending),
        )

    def _changes(self, run: LosingRun, tests: list[Test]) -> None:
        problem, trials, found = self._problem, self._trials, list[Change]()
        for change in chain(
            fewer_starts(problem, tests, trials),
            without_actions(problem, run, trials),
            assumptions(problem, run, trials),
        ):
            heading = [] if found else ["", "Each of these changes was tried, and gives a plan:"]
            found.append(change)
            self._tell([*heading, wording.change_line(change, self._promise)], changes=list(found))
        self._tell([], "changes", changes=found)

    def _tell(self, lines: Iterable[str], done: str | None = None, **fields: Any) -> None:
        self._unfinished = tuple(name for name in self._unfinished if name != done)
        self._teller(fields | {"guarantee": self._promise.name, "unfinished": self._unfinished}, list(lines))


def _itemised(problem: Problem) -> Problem:
    """A front end may read its text again for this, which is wrong for a problem that a program has changed."""
    itemised = registry().view(problem).itemised()
    if itemised is problem:
        return problem
    return (
        itemised
        if problem_data(registry().parse(problem.sources, problem.language)) == problem_data(problem)
        else problem
    )
