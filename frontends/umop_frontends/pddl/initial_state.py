"""Reading `:init`."""

from __future__ import annotations

from umop import Notice, UnsupportedError
from umop_frontends.pddl.costs import CostReader
from umop_frontends.pddl.expressions import Expression
from umop_frontends.pddl.formulas import FormulaReader
from umop_frontends.pddl.lifted import Atom, show


def read_init(
    items: list[Expression], reader: FormulaReader, costs: CostReader, warnings: list[Notice]
) -> dict[Atom, None]:
    """The true atoms. The values of functions go to `costs`."""
    true: dict[Atom, None] = {}
    denied: dict[Atom, Expression] = {}
    pending = items[::-1]
    while pending:
        item = pending.pop()
        head = item.head
        _refuse_unsupported(item)
        if head == "and" or not (item.word or item.items):
            pending += item.items[:0:-1]
        elif head == "=" and len(item.items) == 3:
            costs.initial_value(item)
        elif head != "not":
            true[reader.fact(item, {}, True).atom] = None
        elif (negation := reader.condition(item, {})).kind == "false":
            denied.setdefault(negation.atom, item)
        else:
            warnings.append(Notice("this is ignored: in :init, not takes one atom", item.items[0].place))
    for atom, item in denied.items():
        if atom in true:
            message = f":init has both {show(atom)} and its negation, and it counts as true"
            warnings.append(Notice(message, item.items[0].place, "remove one of the two"))
    return true


def _refuse_unsupported(item: Expression) -> None:
    if item.head in ("oneof", "or"):
        raise UnsupportedError(
            f"an uncertain initial state is not supported ({item.head})", item.items[0].place
        )
    if item.head == "at" and len(item.items) == 3 and item.items[2].items:
        raise UnsupportedError("timed initial literals are not supported", item.items[0].place)
