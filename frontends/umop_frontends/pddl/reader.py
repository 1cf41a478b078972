"""Reading a domain and a problem, in either order."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence

from umop import Notice, Source, UnsupportedError, did_you_mean
from umop_frontends.pddl.axioms import declare_derived, read_axioms, strata_of
from umop_frontends.pddl.constraints import goal_constraints, read_constraints
from umop_frontends.pddl.costs import CostReader
from umop_frontends.pddl.expressions import Expression, read_expressions
from umop_frontends.pddl.formulas import FormulaReader
from umop_frontends.pddl.initial_state import read_init
from umop_frontends.pddl.lifted import Lifted, LiftedTask, Schema, conjoined
from umop_frontends.pddl.names import Names

_SECTIONS = {
    "domain": (
        ":requirements",
        ":types",
        ":constants",
        ":predicates",
        ":functions",
        ":constraints",
        ":derived",
        ":action",
    ),
    "problem": (
        ":domain",
        ":requirements",
        ":objects",
        ":init",
        ":goal",
        ":constraints",
        ":metric",
        ":length",
        ":goal-reward",
    ),
}
_UNSUPPORTED = {
    ":durative-action": "durative actions",
    ":axiom": "PDDL 1.2's axioms",
    ":process": "processes",
    ":event": "events",
    ":observe": "observations",
    ":sensor": "observations",
    ":fairness": "fairness assumptions",
    ":vars": "local variables of actions",
    **dict.fromkeys((":task", ":method", ":htn"), "hierarchical tasks"),
}
_FIELDS = (":parameters", ":precondition", ":effect")
_NOTHING = Lifted("and")

Sections = dict[str, list[Expression]]


def read_task(sources: Sequence[Source], goal_as_constraints: bool = False) -> LiftedTask:
    domain_definition, problem_definition = _definitions(sources)
    domain, problem = _sections(domain_definition), _sections(problem_definition)
    domain_name = domain_definition.items[1].items[1].word
    for named in _contents(problem[":domain"]):
        if named.word != domain_name:
            raise named.error(
                f"this problem is for the domain {named.word}, but the domain given is {domain_name}"
            )

    names = Names()
    names.functions.update(item.head for item in _contents(domain[":functions"]) if item.head)
    for declare, sections in (
        (names.declare_types, domain[":types"]),
        (names.declare_predicates, domain[":predicates"]),
        (names.declare_objects, domain[":constants"] + problem[":objects"]),
    ):
        for section in sections:
            declare(section.items[1:])
    constants = {item.word for item in _contents(domain[":constants"])}
    costs = CostReader(names, domain[":action"], problem[":metric"])
    for section in problem[":goal-reward"]:
        costs.ignore_rewards(section.items[0])
    declare_derived(domain[":derived"], names)
    in_domain = FormulaReader(names, costs, in_action=True)
    axioms, schemas = (
        read_axioms(domain[":derived"], names, in_domain),
        _schemas(domain[":action"], names, in_domain),
    )
    names.warn_of_borrowed(constants)

    reader = FormulaReader(names, costs, in_action=False)
    init = read_init(_contents(problem[":init"]), reader, costs, names.warnings)
    if not problem[":goal"]:
        raise problem_definition.items[1].error("the problem has no :goal")
    goal = Lifted("and", parts=tuple([reader.condition(item, {}) for item in _contents(problem[":goal"])]))
    goal_place = problem[":goal"][0].items[0].place
    constraints = list(
        read_constraints(_contents(domain[":constraints"] + problem[":constraints"]), {}, names, reader)
    )
    if goal_as_constraints:
        goal = Lifted("and")
        constraints[:0] = goal_constraints(_contents(problem[":goal"]), {}, names, reader)
    if not conjoined(goal) and not constraints:
        names.warnings.append(Notice("the goal is empty, so it holds from the start", goal_place))
    names.judge_undeclared()
    costs.warn_of_costs()
    predicates = {name: len(types) for name, types in names.predicates.items() if name != "="}
    return LiftedTask(
        predicates,
        names.members(),
        schemas,
        init,
        costs.values,
        goal,
        goal_place,
        costs.metric,
        names.warnings,
        constraints,
        axioms,
        strata_of(axioms),
        in_domain.has_chances,
    )


def _definitions(sources: Sequence[Source]) -> tuple[Expression, Expression]:
    found: dict[str, Expression] = {}
    for source in sources:
        expressions = [item for item in read_expressions(source) if item.head != "in-package"]
        for position, expression in enumerate(expressions or [Expression("", [], source, 0)]):
            title = (
                expression.items[1] if expression.head == "define" and expression.items[1:] else expression
            )
            if title is expression or title.head not in _SECTIONS or len(title.items) != 2:
                hint = "a ) too many may have ended the definition early" if position else None
                raise title.error("expected (define (domain NAME) ...) or (define (problem NAME) ...)", hint)
            if found.setdefault(title.head, expression) is not expression:
                raise title.error(
                    f"this is a second {title.head}", "give one domain file and one problem file"
                )
    for kind, other in (("domain", "problem"), ("problem", "domain")):
        if kind not in found:
            message = f"this is a {other}, and the {kind} file is missing"
            raise found[other].items[1].error(message, "give both: umop DOMAIN PROBLEM")
    return found["domain"], found["problem"]


def _sections(definition: Expression) -> Sections:
    kind = definition.items[1].head
    sections: Sections = defaultdict(list)
    for section in definition.items[2:]:
        if section.head not in _SECTIONS[kind]:
            raise _unknown(
                section.items[0] if section.head else section, f"section of a {kind}", _SECTIONS[kind]
            )
        sections[section.head].append(section)
    return sections


def _unknown(keyword: Expression, what: str, known: Sequence[str]) -> Exception:
    if keyword.word in _UNSUPPORTED:
        return UnsupportedError(
            f"{_UNSUPPORTED[keyword.word]} are not supported ({keyword.word})", keyword.place
        )
    hint = did_you_mean(keyword.word, known) or f"check the parentheses before it, or use {', '.join(known)}"
    return keyword.error(f"{keyword.word or 'this list'} is not a {what}", hint)


def _contents(sections: list[Expression]) -> list[Expression]:
    return [item for section in sections for item in section.items[1:]]


def _schemas(sections: list[Expression], names: Names, reader: FormulaReader) -> list[Schema]:
    schemas, twins = [], Counter[tuple[str, int]]()
    for section in sections:
        name, *rest = section.items[1:] or [section]
        if not name.word or name.word.startswith(":"):
            raise name.error("expected the action's name")
        fields: dict[str, Expression] = {}
        for position, key in enumerate(rest[::2]):
            if key.word not in _FIELDS:
                raise _unknown(key, "part of an action", _FIELDS)
            if key.word in fields:
                raise key.error(f"action {name.word} has {key.word} twice")
            if 2 * position + 1 == len(rest):
                raise key.error(f"{key.word} has nothing after it")
            fields[key.word] = rest[2 * position + 1]
        scope = names.parameters(fields[":parameters"]) if ":parameters" in fields else {}
        precondition = (
            reader.condition(fields[":precondition"], scope) if ":precondition" in fields else _NOTHING
        )
        effect = reader.effect(fields[":effect"], scope) if ":effect" in fields else _NOTHING
        schemas.append(
            Schema(name.word, scope, precondition, effect, name.place, twins[name.word, len(scope)])
        )
        twins[name.word, len(scope)] += 1
    return schemas
