"""What a plan has to remember, as hidden variables after the problem's own. docs/plan-file.md gives their order.

De Giacomo, Favorito and Fuggitti, 2022, "Planning for Temporally Extended Goals in Pure-Past Linear Temporal Logic".
Each starts at code 0, and its next value is a function of the state.
"""

from __future__ import annotations

from dataclasses import replace

from umop.base.errors import UnsupportedError
from umop.base.lazy import lazy
from umop.model import formula as f
from umop.model.agents import Action, Agent
from umop.model.formula import PAST, Formula, subterms
from umop.model.problem import Problem
from umop.model.variables import Variable

_AGENT = "#memory"


class Memory:
    """A bit for each formula about the past and then, with several `repeatedly`, the one whose *turn* it is.

    To check a plan against another problem, give its memory as `of_plan`. That is then kept too, and no other turn.
    """

    def __init__(self, stated: Problem, of_plan: Memory | None = None) -> None:
        self.stated = stated
        self.updates: dict[Variable, Formula] = {}
        self._digests: dict[Formula, str] = {}
        self._present: dict[Formula, Formula] = {}
        if stated.objective.first_look_back is not None:
            self._compile_the_past()
        self._past = dict(self.updates)
        self.turn: Variable | None = None
        if of_plan:
            self.updates |= of_plan.updates
            self.turn = of_plan.turn
        elif len(stated.repeatedly) > 1:
            self._take_turns()

    @lazy
    def planned(self) -> Problem:
        """What algorithms get: the problem, with bits in place of the past."""
        return self._with(self._past)

    @lazy
    def whole(self) -> Problem:
        """What a plan runs in. Its states have all of the memory."""
        return self._with(self.updates) if len(self.updates) > len(self._past) else self.planned

    @property
    def pursued(self) -> Formula:
        """The number of the `repeatedly` that the plan heads for in a state."""
        return f.const(0) if self.turn is None else self.updates[self.turn]

    def now(self, condition: Formula) -> Formula:
        """A part of a goal section, with bits in place of the past."""
        return self._present.get(condition, condition)

    def _compile_the_past(self) -> None:
        present = self._present
        for node in subterms(*self.stated.objective.conditions):
            if node.op in PAST:
                now = self._remembering(node, [present.get(arg, arg) for arg in node.args])
                present[node] = Formula(now.op, now.args, now.value, node.place)
            elif not present.keys().isdisjoint(node.args):
                if node.op == "exists":
                    hint = "spell its cases out, or put it inside the operator that looks back"
                    raise UnsupportedError("an `exists` around the past is not supported", node.place, hint)
                args = tuple([present.get(arg, arg) for arg in node.args])
                present[node] = Formula(node.op, args, node.value, node.place)

    def _remembering(self, node: Formula, args: list[Formula]) -> Formula:
        """The node's truth now, from a bit that says how it was a step ago."""
        variable = Variable.boolean(f"#past {self._digest(node)}")
        before = f.var(variable)
        if node.op == "previously":
            now, update = before, args[0]
        elif node.op == "historically":
            update = before | ~args[0]
            now = ~update
        else:
            now = update = args[0] | before if node.op == "once" else args[1] | (args[0] & before)
        self.updates.setdefault(variable, update)
        return now

    def _take_turns(self) -> None:
        """The turn passes on to the next `repeatedly` that does not hold. If all hold, it stays."""
        stated = self.stated.repeatedly
        self.turn = Variable.nat(f"#turn {self._digest(Formula('and', stated))}", len(stated))
        unmet = [~self.now(condition) for condition in stated]
        pursued = turn = f.var(self.turn)
        for number in reversed(range(len(unmet))):
            pursued = f.ite(unmet[number], number, pursued)
        for number in reversed(range(len(unmet))):
            pursued = f.ite((turn <= number) & unmet[number], number, pursued)
        self.updates[self.turn] = pursued

    def _digest(self, formula: Formula) -> str:
        """Equal for formulas that are written alike, in any problem."""
        from hashlib import sha256

        for node in subterms(formula, known=self._digests):
            text = repr((node.op, node.value, [self._digests[arg] for arg in node.args]))
            self._digests[node] = sha256(text.encode()).hexdigest()[:32]
        return self._digests[formula]

    def _with(self, updates: dict[Variable, Formula]) -> Problem:
        if not updates:
            return self.stated
        stated, now = self.stated, self.now
        effect = f.all_of(
            (f.eq if variable.is_number else f.iff)(f.next_var(variable), update)
            for variable, update in updates.items()
        )
        remember = Action("remember", tuple(variable.name for variable in updates), effect=effect)
        return replace(
            stated,
            variables=(*stated.variables, *updates),
            environment=(*stated.environment, Agent(_AGENT, (remember,))),
            initially=f.all_of([stated.initially, *(f.eq(v, 0) if v.is_number else ~v for v in updates)]),
            goal=None if stated.goal is None else now(stated.goal),
            always=tuple(map(now, stated.always)),
            repeatedly=tuple(map(now, stated.repeatedly)),
            assumptions=tuple(map(now, stated.assumptions)),
            trusted=True,
        )
