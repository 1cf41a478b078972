"""The outcome of a run."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from umop.guarantees import Guarantee

if TYPE_CHECKING:
    from umop.plans.plan import Plan


@dataclass(kw_only=True)
class Result:
    """The fields of `umop plan --json`, and the plan."""

    status: Literal["solved", "unsolvable", "gave-up"]
    algorithm: str
    backend: str
    guarantee: Guarantee
    initial_states: int
    covered_initial_states: int
    steps: int | None = None
    sequence: list[dict[str, str]] | None = None
    guarantees: dict[str, int] | None = None
    uncovered_state: Any = None
    """One initial state that the plan does not cover."""
    plan_nodes: int
    seconds: dict[str, float]
    notes: list[str]
    _build_plan: Callable[[], Plan] = field(repr=False)

    @cached_property
    def plan(self) -> Plan:
        """The plan, which is partial unless the status is `solved`. Its rules are derived on first use."""
        return self._build_plan()

    def as_json(self) -> dict[str, Any]:
        shown = (name for name in self.__dataclass_fields__ if not name.startswith("_"))
        return {name: getattr(self, name) for name in shown if getattr(self, name) is not None}
