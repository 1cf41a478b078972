"""What an AR file says, with every name checked."""

from collections.abc import Callable
from dataclasses import dataclass, field

from umop import Place, Variable
from umop.formula import Formula, subterms


@dataclass
class Laws:
    """The statements about one action."""

    place: Place
    effects: list[tuple[Formula, Formula]] = field(default_factory=list)
    """Each condition, with what the action causes under it."""
    releases: dict[str, list[Formula]] = field(default_factory=dict)
    """For a fluent, the conditions under which the action possibly changes it."""
    preconditions: list[Formula] = field(default_factory=list)


@dataclass
class Domain:
    fluents: dict[str, Variable] = field(default_factory=dict)
    noninertial: set[str] = field(default_factory=set)
    actions: dict[str, Laws] = field(default_factory=dict)
    always: list[Formula] = field(default_factory=list)
    initially: list[Formula] = field(default_factory=list)
    goal: list[Formula] = field(default_factory=list)


def fluents_in(formula: Formula) -> tuple[str, ...]:
    return tuple(dict.fromkeys(node.value for node in subterms(formula) if node.op == "var"))


def rewritten(formula: Formula, change: Callable[[Formula], Formula]) -> Formula:
    """`formula` with `change` applied to each node, from the leaves up."""
    done: dict[Formula, Formula] = {}
    for node in subterms(formula):
        args = tuple([done[arg] for arg in node.args])
        done[node] = change(node if args == node.args else Formula(node.op, args, node.value, node.place))
    return done[formula]
