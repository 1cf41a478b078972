"""Movement on a grid, for the soccer, obstacle and pursuit domains."""

from collections.abc import Sequence

from umop.domains.writing import Action, all_of

Position = tuple[str, str]
"""The names of an x and a y variable."""


def moves(mover: Position, width: int, height: int, avoiding: Sequence[Position] = ()) -> list[Action]:
    """A step in each direction that stays on the grid and out of the cells in `avoiding`."""
    x, y = mover

    def step(name: str, axis: str, inside: str, to_x: str, to_y: str) -> Action:
        free = (rf"~({other_x} = {to_x} /\ {other_y} = {to_y})" for other_x, other_y in avoiding)
        return Action(name, [axis], all_of(inside, *free), f"{axis}' = {to_x if axis == x else to_y}")

    return [
        step("north", y, f"{y} < {height - 1}", x, f"{y} + 1"),
        step("south", y, f"{y} > 0", x, f"{y} - 1"),
        step("east", x, f"{x} < {width - 1}", f"{x} + 1", y),
        step("west", x, f"{x} > 0", f"{x} - 1", y),
    ]
