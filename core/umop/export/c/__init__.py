"""The `c` format: one C99 file with no allocation, recursion, library or global state."""

from __future__ import annotations

from collections.abc import Iterator

from umop.export.c.declarations import Declarations
from umop.export.c.expressions import Expressions
from umop.export.c.tables import Tables, unsigned_type
from umop.export.payload import template
from umop.model.formula import all_of
from umop.model.variables import width
from umop.plans.table import PlanTable
from umop.view import View


def render(view: View, table: PlanTable) -> str:
    problem, visible = table.memory.whole, len(table.problem.variables)
    declarations, tables, expressions = Declarations(view), Tables(table), Expressions(problem)
    possible, safe, goal = map(
        expressions.name_of, (all_of(problem.invariants), problem.objective.safe, problem.objective.end)
    )
    updates = list(map(expressions.name_of, table.memory.updates.values()))
    memory_type = unsigned_type(len(problem.repeatedly))
    sizes = {
        "VARIABLES": len(problem.variables),
        "VISIBLE": visible,
        "LEVELS": len(table.diagram.bits),
        "ACTION_BITS": len(table.diagram.action_levels),
        "AGENTS": len(problem.system),
        "FIRST_STATE_NODE": tables.first_state_node,
        "FALLBACK": tables.fallback,
        "DRAWS": int(table.promise.draws),
    }
    return template(
        "controller.c.txt",
        promise=table.words,
        partial="" if table.complete else "\n * It is partial: it does not cover every initial state.",
        worst_case=f"{tables.worst_case:,}",
        operations=f"{len(expressions.statements):,}",
        types=declarations.types,
        memory=str(len(updates) + 1),
        tried=str(tables.first_state_node // 8 + 1),
        memory_type=memory_type,
        code_type="uint64_t" if any(width(v.size) > 32 for v in problem.variables) else "uint32_t",
        sizes="\n".join(f"#define UMOP_{name} {size}" for name, size in sizes.items()),
        tables=tables.text,
        helpers=expressions.helpers,
        read=_body(declarations.reading()),
        conditions=_body(expressions.declared()),
        impossible="" if view.atoms() is None else f"    if (!{possible}) return UMOP_OUT_OF_RANGE;\n",
        remember=_body(f"controller->memory[{n}] = ({memory_type}){name};" for n, name in enumerate(updates)),
        goal=goal,
        in_play=f"{possible} && {safe}",
        pursued=f"controller->memory[{len(updates) - 1}]" if table.memory.turn else "0",
        write=_body(declarations.writing()),
    )


def _body(statements: Iterator[str]) -> str:
    return "".join(f"    {statement}\n" for statement in statements)
