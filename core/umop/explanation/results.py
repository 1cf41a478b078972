"""What `explain` finds."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

from umop.base.errors import UsageError
from umop.model.guarantees import Guarantee
from umop.model.problem import Problem

Ending = Literal["nothing-applies", "always-breaks", "goal-out-of-reach", "state-repeats"]
FINDINGS = ("conflict", "best_guarantee", "trace", "changes")


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """The fields of `umop explain --json`. As a string, it is what the command prints."""

    status: Literal["solved", "unsolvable", "gave-up", "timeout", "memout"] = "timeout"
    guarantee: Guarantee | None = None
    """The one that was asked for."""
    conflict: list[dict[str, Any]] | None = None
    """Conjuncts that no plan meets together: the `text`, `section`, `file` and `line` of each."""
    least: bool | None = None
    """Whether any fewer of them are known to have a plan."""
    best_guarantee: Guarantee | None = None
    trace: list[dict[str, Any]] | None = None
    ending: Ending | None = None
    loop: int | None = None
    """If the trace ends in a state that repeats, the position of its first visit."""
    changes: list[dict[str, Any]] | None = None
    """Each gives a plan: its `kind`, `text` and, for an action, `line`."""
    warnings: list[str] = field(default_factory=list)
    """What `check` says of the model."""
    unfinished: tuple[str, ...] = FINDINGS
    """The findings that a limit cut short."""
    lines: tuple[str, ...] = field(default=(), repr=False)
    shown_run: tuple[Problem, list[dict[str, Any]], str] | None = field(default=None, repr=False)

    def as_json(self) -> dict[str, Any]:
        fields = {name: getattr(self, name) for name in self.__dataclass_fields__}
        del fields["lines"], fields["shown_run"]
        may_be_null = {"best_guarantee"}.difference(self.unfinished)
        return {name: value for name, value in fields.items() if value is not None or name in may_be_null}

    def html(self) -> str:
        """The losing run as a page."""
        from umop.export.page import render_run

        if not self.shown_run:
            raise UsageError("there is no losing run to show")
        return render_run(*self.shown_run, findings=_without_the_run(self.lines))

    def __str__(self) -> str:
        return "\n".join(self.lines)


RUN_HEADING = "A run in which the system does its best, and loses:"


def _without_the_run(lines: tuple[str, ...]) -> list[str]:
    paragraphs = "\n".join(lines).split("\n\n")
    return [line for text in paragraphs if not text.startswith(RUN_HEADING) for line in text.splitlines()]
