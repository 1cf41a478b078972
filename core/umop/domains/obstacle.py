"""A robot among obstacles in unknown places (the paper's section 7.2.2)."""

from umop.domains.grid import moves
from umop.domains.writing import Agent, Variables, document, nat


def obstacle(obstacles: int, width: int, height: int) -> str:
    robot = ("x", "y")
    blocks = [(f"ox{i}", f"oy{i}") for i in range(1, obstacles + 1)]
    variables = []
    for x, y in [robot, *blocks]:
        variables += [Variables(nat(width), [x]), Variables(nat(height), [y])]
    corner = rf"x = {width - 1} /\ y = {height - 1}"
    return document(
        about=f"A robot (x, y) heads for the north-east corner of a grid of {width} x {height}. The "
        f"obstacles (ox, oy), {obstacles} in all, never move but may be anywhere, so one plan serves every "
        "layout. It cannot cover them all: an obstacle may sit on the corner or wall the robot in.",
        variables=variables,
        system=[Agent("Robot", moves(robot, width, height, avoiding=blocks))],
        initially=f"~({corner})",
        goal=corner,
    )
