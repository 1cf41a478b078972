"""What is recorded about one run."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from umop.base.processes.supervisor import Limits

AXES = ("backend", "algorithm", "cover", "partition", "order", "reorder")
DECIDED = ("solved", "unsolvable")
FAILED_CHECK = ("invalid", "unverified")
_WORTH_RETRYING = ("unavailable", "lost", "unverified")


@dataclass(frozen=True, kw_only=True)
class Row:
    """The fields are those of a line in the results file. Its status is `pending` until it has run."""

    problem: str
    digest: str
    constants: dict[str, int | str] = field(default_factory=dict)
    backend: str
    algorithm: str
    cover: str
    partition: str
    order: str
    reorder: str
    options: dict[str, str]
    repeat: int
    time_limit: float | None
    memory_limit: float | None
    status: str
    message: str | None = None
    verified: bool | None = None
    """None unless a check of its plan finished."""
    guarantee: str | None = None
    initial_states: int | None = None
    covered_initial_states: int | None = None
    steps: int | None = None
    guarantees: dict[str, int] | None = None
    plan_nodes: int | None = None
    peak_megabytes: float | None = None
    peak_nodes: int | None = None
    seconds: dict[str, float] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=dict)

    @property
    def setup(self) -> dict[str, str]:
        """How the problem was run."""
        options = " ".join(f"{name}={value}" for name, value in sorted(self.options.items()))
        return {axis: getattr(self, axis) for axis in AXES} | {"options": options}

    @property
    def key(self) -> tuple[Any, ...]:
        """Names no file, so that a changed file is run again and a moved one is not."""
        return (self.digest, *self.setup.values(), self.repeat)

    @property
    def limits(self) -> Limits:
        return Limits(self.time_limit, self.memory_limit)

    @property
    def decided(self) -> bool:
        return self.status in DECIDED

    def stands_under(self, limits: Limits, verify: bool) -> bool:
        """Whether a study with these limits can take this row instead of running again."""
        if self.status in _WORTH_RETRYING or (verify and self.status == "solved" and not self.verified):
            return False
        if self.status == "invalid":  # no change of limits may hide it
            return True
        if self.status in ("timeout", "memout"):
            return limits == self.limits
        return all(
            new is None or (old is not None and new >= old)
            for old, new in zip(self.limits, limits, strict=True)
        )
