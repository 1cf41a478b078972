"""PDDL's view, with the stepper and the exports that build on its atoms."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import umop
from umop_frontends.pddl.atom_view import AtomView


class PddlView(AtomView):
    def stepper(self) -> umop.Stepper:
        from umop_frontends.pddl.stepper import PddlStepper

        return PddlStepper(self)

    def itemised(self) -> umop.Problem:
        from umop_frontends.pddl.assembly import assemble
        from umop_frontends.pddl.reader import read_task

        if not (sources := self.problem.sources):
            return self.problem
        return assemble(read_task(sources, goal_as_constraints=True), sources)

    def exporters(self) -> Mapping[str, Callable[[umop.Plan], str]]:
        from umop_frontends.pddl.exports import ipc_sequence, prp_policy

        return {"prp": lambda plan: prp_policy(plan, self), "ipc": ipc_sequence}
