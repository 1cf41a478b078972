"""The AIPS-98 gripper domain (the paper's section 7.2.1)."""

from umop.domains.writing import Action, Agent, Variables, all_of, document, nat

_HANDS = {"left": 2, "right": 3}


def gripper(balls: int) -> str:
    names = [f"b{i}" for i in range(1, balls + 1)]
    actions = [Action("move", ["robot"], eff="robot' = 1 - robot")]
    for ball in names:
        for hand, held in _HANDS.items():
            hand_is_free = (f"{other} != {held}" for other in names if other != ball)
            can_pick = all_of(f"{ball} = robot", *hand_is_free)
            actions += [
                Action(f"pick-{ball}-{hand}", [ball], can_pick, f"{ball}' = {held}"),
                Action(f"drop-{ball}-{hand}", [ball], f"{ball} = {held}", f"{ball}' = robot"),
            ]
    return document(
        about=f"Gripper: a robot with two hands carries balls, {balls} in all, from room A to room B.",
        variables=[
            Variables(nat(2), ["robot"], "0: room A, 1: room B."),
            Variables(nat(4), names, "0: room A, 1: room B, 2: left hand, 3: right hand."),
        ],
        system=[Agent("Robot", actions)],
        initially=all_of("robot = 0", *(f"{ball} = 0" for ball in names)),
        goal=all_of(*(f"{ball} = 1" for ball in names)),
    )
