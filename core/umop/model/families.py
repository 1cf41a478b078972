"""What a model says about its own symmetry."""

from typing import Literal, NamedTuple


class Family(NamedTuple):
    """The elements of an array, or the agents that one template gives. It may be empty."""

    name: str
    kind: Literal["variables", "agents"]
    members: tuple[str, ...]
    """Such as `x[0][2]` or `Robot[1]`; an array's in row-major order."""
    indices: tuple[tuple[int | str, ...], ...]
    """For each member, its indices or the values of the template's ranges."""
