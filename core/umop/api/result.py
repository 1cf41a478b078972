"""The outcome of a run."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from umop.model.guarantees import Guarantee

if TYPE_CHECKING:
    from umop.api.plan import Plan


@dataclass(kw_only=True)
class Result:
    """The fields of `umop plan --json`, and the plan. It is plain data, and holds no BDD manager."""

    status: Literal["solved", "unsolvable", "gave-up", "timeout", "memout"]
    algorithm: str
    backend: str
    guarantee: Guarantee
    initial_states: int | None = None
    """None if a limit ended the run before they were counted."""
    covered_initial_states: int = 0
    steps: int | None = None
    sequence: list[dict[str, str]] | None = None
    guarantees: dict[str, int] | None = None
    uncovered_state: Any = None
    """One initial state that the plan does not cover."""
    plan_nodes: int = 0
    seconds: dict[str, float]
    notes: list[str] = field(default_factory=list)
    plan: Plan = field(repr=False)
    """It is partial unless the status is `solved`."""

    def as_json(self) -> dict[str, Any]:
        shown = (name for name in self.__dataclass_fields__ if name != "plan")
        return {name: getattr(self, name) for name in shown if getattr(self, name) is not None}
