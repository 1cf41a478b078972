"""The paper's 7-tuple: variables, agents and their actions, initial and goal conditions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import InitVar, dataclass, field, fields
from typing import TYPE_CHECKING, Any

from umop.base.errors import InputError, Notice
from umop.base.lazy import lazy
from umop.base.source import Source
from umop.model.agents import Action, Agent
from umop.model.families import Family
from umop.model.formula import Flat, Formula, all_of, flattened, name_of, shown, subterms, truth, unflattened
from umop.model.objective import Objective
from umop.model.validation import validate, validate_costs, validate_families, validate_objective
from umop.model.variables import Variable, width

if TYPE_CHECKING:
    from fractions import Fraction


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Problem:
    """A planning problem. Making one checks it, and raises `InputError` at the first mistake."""

    variables: tuple[Variable, ...]
    system: tuple[Agent, ...]
    environment: tuple[Agent, ...] = ()
    initially: Formula
    goal: Formula | None = None
    always: tuple[Formula, ...] = ()
    """Each holds in every state of a run."""
    repeatedly: tuple[Formula, ...] = ()
    assumptions: tuple[Formula, ...] = ()
    """Each is assumed to hold again and again."""
    costs: Mapping[tuple[str, str], int | Fraction] = field(default_factory=dict)
    """By the names of a system agent and its action. If there are any, an action that has none costs 0."""
    cost_obstacle: Notice | None = None
    """Why `costs` is empty though the text states some, such as that they depend on the state."""
    has_chances: bool = False
    """Whether the text gives outcomes their chances. Planning only asks which are possible."""
    families: tuple[Family, ...] = ()
    constants: Mapping[str, Any] = field(default_factory=dict)
    """The values that the text was read with: numbers, or tables as nested lists."""
    overridden: tuple[str, ...] = ()
    """Those of the constants that the reader set, in place of the text's own values."""
    invariants: tuple[Formula, ...] = ()
    """Conditions that hold in every reachable state. Planning trusts them, and `verify` checks them."""
    language: str | None = None
    """The front end that read `sources`, and that shows states and actions."""
    sources: tuple[Source, ...] = ()
    warnings: tuple[Notice, ...] = ()
    trusted: InitVar[bool] = False
    """Skips the checks, for a front end whose large problems are right by construction, and in plain terms."""

    def __post_init__(self, trusted: bool) -> None:
        if trusted:
            return
        for name in ("variables", "families", "overridden", "sources", "warnings"):
            vars(self)[name] = tuple(getattr(self, name))
        for side in ("system", "environment"):
            vars(self)[side] = tuple(map(_in_plain_terms, getattr(self, side)))
        vars(self).update(_conditions(vars(self), truth))
        conditions = [(_CONDITIONS[name], name in _GOALS, formula) for name, formula in _each_condition(self)]
        validate(self.variables, self.system, self.environment, conditions)
        validate_objective(self.objective)
        validate_costs(self.costs, self.system)
        validate_families(self.families, self.variables, self.agents)

    @property
    def agents(self) -> tuple[Agent, ...]:
        """The system agents, then the environment agents."""
        return self.system + self.environment

    @property
    def states_costs(self) -> bool:
        return bool(self.costs or self.cost_obstacle)

    @lazy
    def objective(self) -> Objective:
        return Objective(self.goal, self.always, self.repeatedly, self.assumptions)

    @lazy
    def index(self) -> Mapping[str, int]:
        """Each variable's position in `variables`, and so in a state."""
        return {variable.name: position for position, variable in enumerate(self.variables)}

    def __repr__(self) -> str:
        return (
            f"<Problem: {len(self.variables)} variables, {len(self.system)} system "
            f"and {len(self.environment)} environment agents>"
        )

    def __reduce__(self) -> Any:
        """All formulas go in one flat list, which keeps what they share."""
        number = {node: position for position, node in enumerate(subterms(*formulas_of(self)))}
        parts = {field.name: getattr(self, field.name) for field in fields(self)}
        return _unpickled, (flattened(number), _with_formulas(parts, number.__getitem__))


_GOALS = {
    "goal": "the goal",
    "always": "`always`",
    "repeatedly": "`repeatedly`",
    "assumptions": "an assumption",
}
_CONDITIONS = {"initially": "the initial condition", **_GOALS, "invariants": "an invariant"}
_SINGLE = ("initially", "goal")


def formulas_of(problem: Problem) -> list[Formula]:
    actions = [action for agent in problem.agents for action in agent.actions]
    return [
        *(formula for _, formula in _each_condition(problem)),
        *(formula for action in actions for formula in (action.precondition, action.effect)),
    ]


def in_play(problem: Problem) -> Formula:
    """Where a plan may have a rule: the state can occur, and breaks no `always`."""
    return all_of((*problem.invariants, *problem.always))


def levels_of(problem: Problem) -> int:
    """About the most levels that a BDD has: each state bit now, next and under an `exists`, and the actions."""
    state_bits = sum(width(variable.size) for variable in problem.variables)
    return 3 * state_bits + sum(width(len(agent.actions)) for agent in problem.agents)


def _each_condition(problem: Problem) -> Iterator[tuple[str, Formula]]:
    for name in _CONDITIONS:
        given = getattr(problem, name)
        yield from (
            (name, formula) for formula in ((given,) if name in _SINGLE else given) if formula is not None
        )


def _conditions(parts: Mapping[str, Any], change: Callable[[Any, str], Any]) -> dict[str, Any]:
    changed = {}
    for name, role in _CONDITIONS.items():
        if name in _SINGLE:
            changed[name] = None if name == "goal" and parts[name] is None else change(parts[name], role)
        else:
            several = isinstance(parts[name], Iterable) and not isinstance(parts[name], str)
            changed[name] = tuple([change(one, role) for one in (parts[name] if several else [parts[name]])])
    return changed


def _with_formulas(parts: dict[str, Any], change: Callable[[Any], Any]) -> dict[str, Any]:
    def changed(agent: Agent) -> Agent:
        actions = [Action(*a[:2], change(a.precondition), change(a.effect), *a[4:]) for a in agent.actions]
        return agent._replace(actions=tuple(actions))

    sides = {side: tuple(map(changed, parts[side])) for side in ("system", "environment")}
    return parts | sides | _conditions(parts, lambda formula, _: change(formula))


def _unpickled(rows: Flat, parts: dict[str, Any]) -> Problem:
    problem = object.__new__(Problem)  # it was checked when it was made
    vars(problem).update(_with_formulas(parts, unflattened(rows).__getitem__))
    return problem


def _in_plain_terms(agent: Agent) -> Agent:
    """The agent with formulas and names, where it was given Variables."""
    if not isinstance(agent, Agent):
        raise InputError(f"{shown(agent)} is not an Agent")
    actions = tuple(map(_plain_action, agent.actions))
    return agent if actions == agent.actions else agent._replace(actions=actions)


def _plain_action(action: Action) -> Action:
    if not isinstance(action, Action):
        raise InputError(f"{shown(action)} is not an Action")
    name, constrains, precondition, effect = action[:4]
    if type(precondition) is type(effect) is Formula and type(constrains) is tuple:  # noqa: SIM102
        if {str}.issuperset(map(type, constrains)):
            return action
    is_one = isinstance(constrains, str) or not isinstance(constrains, Iterable)
    return action._replace(
        constrains=tuple(map(name_of, [constrains] if is_one else constrains)),
        precondition=truth(precondition, f"the precondition of action {name}"),
        effect=truth(effect, f"the effect of action {name}"),
    )
