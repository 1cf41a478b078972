"""The features of a problem that the engine takes."""

from __future__ import annotations

from unified_planning.model import Problem, ProblemKind
from unified_planning.model.problem_kind_versioning import LATEST_PROBLEM_KIND_VERSION

import umop

_FEATURES = (
    *("ACTION_BASED", "FLAT_TYPING", "HIERARCHICAL_TYPING"),
    *("NEGATIVE_CONDITIONS", "DISJUNCTIVE_CONDITIONS", "EQUALITIES"),
    *("EXISTENTIAL_CONDITIONS", "UNIVERSAL_CONDITIONS", "CONDITIONAL_EFFECTS", "FORALL_EFFECTS"),
    *("STATIC_FLUENTS_IN_BOOLEAN_ASSIGNMENTS", "FLUENTS_IN_BOOLEAN_ASSIGNMENTS"),
    *("STATE_INVARIANTS", "TRAJECTORY_CONSTRAINTS", "PLAN_LENGTH", "ACTIONS_COST"),
    *("INT_NUMBERS_IN_ACTIONS_COST", "REAL_NUMBERS_IN_ACTIONS_COST", "STATIC_FLUENTS_IN_ACTIONS_COST"),
    # Without INT_FLUENTS and REAL_FLUENTS, these two can only be said of a table of costs.
    *("BOUNDED_TYPES", "UNDEFINED_INITIAL_NUMERIC"),
)
_REMEDIES = {
    "UNDEFINED_INITIAL_SYMBOLIC": "give each fluent a default_initial_value",
    "OBJECT_FLUENTS": "compile the problem with USERTYPE_FLUENTS_REMOVING",
}


def supported_kind() -> ProblemKind:
    return ProblemKind(_FEATURES, version=LATEST_PROBLEM_KIND_VERSION)


def require_supported(problem: Problem) -> None:
    """For an engine that was chosen by name, the library only warns."""
    if lacking := sorted(problem.kind.features.difference(_FEATURES)):
        hint = "; ".join(_REMEDIES[feature] for feature in lacking if feature in _REMEDIES)
        raise umop.UnsupportedError(f"umop does not support {', '.join(lacking)}", hint=hint or None)
    if len(problem.quality_metrics) > 1:
        raise umop.UnsupportedError("umop takes at most one quality metric")
