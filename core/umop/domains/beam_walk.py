"""The beam walk (the paper's section 7.1.1)."""

from umop.domains.writing import Action, Agent, Variables, document, nat


def beam_walk(positions: int) -> str:
    end = positions - 1
    walk = Action(
        "walk",
        ["pos", "up"],
        rf"(up /\ pos < {end}) \/ (~up /\ pos > 0)",
        r"up -> pos' = pos + 1, pos' = pos - 1 /\ ~up'",
        "On the beam: forward, and up' is left open, so the walker may fall. On the ground: back.",
    )
    climb = Action("climb", ["up"], r"~up /\ pos = 0", "up'")
    return document(
        about=f"Beam walk, {positions} positions. A walker who falls must go back to the ladder and start "
        "again, so there is a strong cyclic plan but no strong one.",
        variables=[
            Variables("bool", ["up"], "On the beam, or under it."),
            Variables(nat(positions), ["pos"], "The ladder is at 0."),
        ],
        system=[Agent("Walker", [walk, climb])],
        initially=r"~up /\ pos = 0",
        goal=rf"up /\ pos = {end}",
    )
