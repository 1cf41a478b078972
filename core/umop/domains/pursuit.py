"""Hunters and a prey. The paper's section 7.1.1 only names the domain; this version is our own."""

from umop.domains.grid import Position, moves
from umop.domains.writing import Action, Agent, Variables, any_of, document, nat


def pursuit(side: int, hunters: int) -> str:
    pack = [(f"hx{i}", f"hy{i}") for i in range(1, hunters + 1)]
    prey = ("px", "py")

    def runner(name: str, position: Position) -> Agent:
        return Agent(name, [*moves(position, side, side), Action("stay")])

    within_reach = [
        rf"({same} = {prey_same} /\ {near} <= {prey_near} + 1 /\ {prey_near} <= {near} + 1)"
        for hunter in pack
        for (same, near), (prey_same, prey_near) in ((hunter, prey), (hunter[::-1], prey[::-1]))
    ]
    return document(
        about=f"Pursuit on {side} x {side}. The hunters (hx, hy), {hunters} in all, and the prey (px, py) "
        "start anywhere and move at once. The prey is caught when a hunter is in its cell or one step from "
        "it. Two hunters have a strong plan; one alone has only a strong cyclic plan.",
        variables=[Variables(nat(side), position) for position in [*pack, prey]],
        system=[runner(f"Hunter{i}", hunter) for i, hunter in enumerate(pack, 1)],
        environment=[runner("Prey", prey)],
        initially="true",
        goal=any_of(*within_reach),
    )
