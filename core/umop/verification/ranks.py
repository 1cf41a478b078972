"""Taking the layers of a lasting plan as a proof. It needs no reachable states, and no bits for the turn."""

from __future__ import annotations

from functools import reduce
from itertools import groupby
from operator import and_, or_

from umop.symbolic.compiler import Compiler
from umop.symbolic.sets import SymbolicSet
from umop.symbolic.system import TransitionSystem
from umop.verification.subject import Subject
from umop.verification.thaw import thaw


def proved_by_ranks(subject: Subject, compiler: Compiler) -> int | None:
    """The number of states that the proof is for. None if it fails, which does not yet show a violation.

    The plan heads for a target that does not hold, unless all do. So it wins where it has a rule for each such target,
    if no rule leads out of that region, and each makes progress or keeps an assumption false.
    """
    table, objective, system = subject.table, compiler.problem.objective, TransitionSystem(compiler, "auto")
    claimed, thawed, _ = thaw(subject, compiler, system)
    by_target = {
        target: [pair for _, pair in layers]
        for target, layers in groupby(zip(table.layers, thawed, strict=True), key=lambda row: row[0].pursues)
    }
    targets = list(map(system.satisfying, objective.targets))
    resting = reduce(and_, targets) - system.goal
    winning = system.states
    for number, target in enumerate(targets):
        winning &= reduce(or_, [states for states, _ in by_target.get(number, ())], target - resting)
    winning = system.keeping_always(winning)
    start = (system.initial if table.complete else system.initial & claimed) | (
        claimed if table.cover == "all" else system.empty
    )
    if not start <= winning:
        return None
    assumptions, staying = list(map(system.satisfying, objective.assumptions)), system.rules(winning, winning)

    def is_progress(rules: SymbolicSet, states: SymbolicSet, nearer: SymbolicSet) -> bool:
        if not table.promise.is_bounded:
            return rules <= system.rules(nearer, winning)
        may_wait = any(not states & assumption for assumption in assumptions)
        return rules <= system.rules(bound := nearer | states if may_wait else nearer, bound)

    for number, target in enumerate(targets):
        nearer, unranked = target & winning, winning - (target - resting)
        for states, rules in by_target.get(number, ()):
            rules &= (states := states & unranked)
            if not (states <= system.states_of(rules) and rules <= staying):
                return None
            if states - target and not is_progress(rules - target, states - target, nearer):
                return None
            nearer, unranked = nearer | states, unranked - states
    return system.count(winning, len(subject.view.problem.variables))
