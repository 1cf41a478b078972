"""The robot and the baby (the paper's Figure 5)."""

from umop.domains.writing import Action, Agent, Variables, document, nat


def robot_baby(positions: int) -> str:
    top = positions - 1
    lift = Action("Lift-Block", ["pos"], f"pos < {top}", "robot_works -> pos' = pos + 1, pos' = pos")
    lower = Action("Lower-Block", ["pos"], "pos > 0", "robot_works -> pos' = pos - 1, pos' = pos")
    hit = Action(
        "Hit-Robot",
        ["robot_works"],
        eff="~robot_works => ~robot_works'",
        note="A broken robot stays broken. The effect leaves open whether a working one breaks.",
    )
    return document(
        about=f"A robot lifts a block to height {top} while a baby hits it. The robot may break for good "
        "at any step, so there is only an optimistic plan.",
        variables=[
            Variables(nat(positions), ["pos"], "The height of the block."),
            Variables("bool", ["robot_works"]),
        ],
        system=[Agent("Robot", [lift, lower])],
        environment=[Agent("Baby", [hit])],
        initially=r"pos = 0 /\ robot_works",
        goal=f"pos = {top}",
    )
