"""The one-shot planner."""

from __future__ import annotations

from collections.abc import Callable
from math import inf
from numbers import Real
from typing import IO, Any
from warnings import warn

from unified_planning.engines import Engine, LogLevel, LogMessage, OptimalityGuarantee, PlanGenerationResult
from unified_planning.engines.mixins import OneshotPlannerMixin
from unified_planning.engines.results import PlanGenerationResultStatus as Status
from unified_planning.exceptions import UPUsageError
from unified_planning.model import Problem, ProblemKind
from unified_planning.plans import SequentialPlan

import umop
from up_umop import kinds
from up_umop.aliases import Aliases
from up_umop.deadline import Deadline
from up_umop.pddl import PddlWriter
from up_umop.running import Choices, report_on

NAME = "umop"
_WITHOUT_PLAN = {
    "unsolvable": Status.UNSOLVABLE_PROVEN,
    "gave-up": Status.UNSOLVABLE_INCOMPLETELY,
    "timeout": Status.TIMEOUT,
    "memout": Status.MEMOUT,
}


class UmopEngine(Engine, OneshotPlannerMixin):  # type: ignore[misc]
    """The keywords are the `params` of `OneshotPlanner`. See docs/unified-planning.md."""

    def __init__(
        self, optimal: bool = False, backend: str = "auto", memory_limit: float | None = None, **unknown: Any
    ) -> None:
        Engine.__init__(self)
        OneshotPlannerMixin.__init__(self)
        if unknown:
            raise UPUsageError(
                f"umop has no parameter {min(unknown)}: it takes optimal, backend, memory_limit"
            )
        if not isinstance(optimal, bool):
            raise UPUsageError(f"optimal must be True or False, not {optimal!r}")
        if memory_limit is not None and not (_is_number(memory_limit) and 0 < memory_limit < inf):
            raise UPUsageError(f"memory_limit must be a number of megabytes above 0, not {memory_limit!r}")
        self._optimal = optimal
        self._backend = str(backend)
        self._memory_limit = memory_limit and float(memory_limit)

    @property
    def name(self) -> str:
        return NAME

    @staticmethod
    def supported_kind() -> ProblemKind:
        return kinds.supported_kind()

    @staticmethod
    def supports(problem_kind: ProblemKind) -> bool:
        return bool(problem_kind <= kinds.supported_kind())

    @staticmethod
    def satisfies(optimality_guarantee: OptimalityGuarantee) -> bool:
        """Either one: the factory sets `optimality_metric_required` on an engine that has to be optimal."""
        return True

    def _solve(
        self,
        problem: Problem,
        heuristic: Callable[[Any], float | None] | None = None,
        timeout: float | None = None,
        output_stream: IO[str] | None = None,
    ) -> PlanGenerationResult:
        if timeout is not None and not _is_number(timeout):
            raise UPUsageError(f"timeout must be a number of seconds, not {timeout!r}")
        if heuristic is not None:
            warn("umop uses its own heuristics, and ignores the one that is given", stacklevel=3)
        deadline = Deadline(None if timeout is None else float(timeout))
        result = self._outcome(problem, deadline)
        result.metrics = (result.metrics or {}) | {"engine_internal_time": f"{deadline.elapsed:.4f}"}
        if output_stream is not None:
            output_stream.writelines(f"{message}\n" for message in result.log_messages or ())
            output_stream.write(f"umop: {result.status.name} after {deadline.elapsed:.2f} s\n")
        return result

    def _outcome(self, problem: Problem, deadline: Deadline) -> PlanGenerationResult:
        aliases = None
        try:
            kinds.require_supported(problem)
            return self._search(problem, aliases := Aliases(problem), deadline)
        except TimeoutError:
            return PlanGenerationResult(Status.TIMEOUT, None, NAME)
        except MemoryError:
            return PlanGenerationResult(Status.MEMOUT, None, NAME)
        except RecursionError:
            return _failure(Status.UNSUPPORTED_PROBLEM, "an expression is nested too deeply")
        except umop.UsageError as error:
            raise UPUsageError(_with_hint(error)) from None
        except umop.UmopError as error:
            # The text is well formed, so it is bad input only if it is past one of umop's limits.
            is_refusal = isinstance(error, (umop.UnsupportedError, umop.InputError))
            # Once there are aliases, a hint would speak of PDDL or the command.
            message = aliases.in_users_words(error.message) if aliases else _with_hint(error)
            return _failure(Status.UNSUPPORTED_PROBLEM if is_refusal else Status.INTERNAL_ERROR, message)

    def _search(self, problem: Problem, aliases: Aliases, deadline: Deadline) -> PlanGenerationResult:
        writer, optimal = (
            PddlWriter(problem, aliases, deadline),
            self._optimal or self.optimality_metric_required,
        )
        choices = Choices("auto", "auto", self._backend, self._memory_limit)
        if optimal:
            # Unlike `auto`, `cost` refuses costs that cannot be minimised instead of counting steps.
            choices = choices._replace(algo="classical", minimize="cost" if writer.has_costs else "steps")
        report = report_on(writer.text(), choices, deadline)
        metrics = {"algorithm": report["algorithm"]}
        if report["status"] != "solved":
            return PlanGenerationResult(_WITHOUT_PLAN[report["status"]], None, NAME, metrics)
        if "sequence" not in report:
            return _failure(Status.INTERNAL_ERROR, "umop found a policy, but no sequence of actions")
        steps = [aliases.action_instance(name) for joint in report["sequence"] for name in joint.values()]
        status = Status.SOLVED_OPTIMALLY if optimal and problem.quality_metrics else Status.SOLVED_SATISFICING
        return PlanGenerationResult(status, SequentialPlan(steps, problem.environment), NAME, metrics)


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and value == value  # not NaN


def _with_hint(error: umop.UmopError) -> str:
    return f"{error.message} ({error.hint})" if error.hint else error.message


def _failure(status: Status, message: str) -> PlanGenerationResult:
    return PlanGenerationResult(status, None, NAME, log_messages=[LogMessage(LogLevel.ERROR, message)])
