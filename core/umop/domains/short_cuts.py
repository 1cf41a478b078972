"""Domains 1 and 2 (the paper's section 6.3): a long road, and a short cut with a weaker guarantee."""

from umop.domains.writing import Action, Agent, Variables, document, nat


def domain1(length: int) -> str:
    solid = Action("solid", ["s"], f"s < {length}", "s' = s + 1", "The road: always one step on.")
    dashed = Action("dashed", ["s"], "s = 0", rf"s' = 0 \/ s' = {length}", "The short cut: may do nothing.")
    return _roads(
        f"Domain 1: a sure road of length {length}, and a short cut that may need retries. "
        "Strong and strong cyclic plans take the road; an optimistic plan takes the short cut.",
        Variables(nat(length + 1), ["s"], f"0 is the start and {length} the goal."),
        [solid, dashed],
        length,
    )


def domain2(length: int) -> str:
    dead_end = length + 1
    solid = Action("solid", ["s"], f"s < {length}", r"s' = s \/ s' = s + 1", "The road: may need retries.")
    dashed = Action("dashed", ["s"], "s = 0", rf"s' = {length} \/ s' = {dead_end}", "The short cut: a risk.")
    return _roads(
        f"Domain 2: a slippery road of length {length}, and a short cut that may lead to a dead end. There "
        "is no strong plan. A strong cyclic plan takes the road; an optimistic plan takes the short cut.",
        Variables(nat(length + 2), ["s"], f"0 is the start, {length} the goal and {dead_end} the dead end."),
        [solid, dashed],
        length,
    )


def _roads(about: str, state: Variables, actions: list[Action], length: int) -> str:
    return document(
        about=about, variables=[state], system=[Agent("A", actions)], initially="s = 0", goal=f"s = {length}"
    )
