"""The `dot` format: the graph of what can happen under the plan, for Graphviz."""

import textwrap
from collections import defaultdict
from collections.abc import Iterable, Iterator

from umop.base.errors import printable
from umop.export.graph import Graph, Vertex
from umop.plans.table import PlanTable
from umop.view import View

MAX_STATES = 200
_ACTIONS_ON_AN_EDGE = 3
_LOOKS = {
    "covered": 'color="#3563a8", fillcolor="#e8f0fc"',
    "goal": 'color="#23794a", fillcolor="#dcf4e4", peripheries=2',
    "uncovered": 'color="#b3452f", fillcolor="#fdeae5"',
    "lost": 'color="#9a6b00", fillcolor="#fff5d9"',
    "unsafe": 'color="#b3452f", fillcolor="#fdeae5", peripheries=2',
}
_NOTES = {
    "goal": "goal",
    "uncovered": "no rule",
    "lost": "only keeps `always`",
    "unsafe": "breaks `always`",
}


def render(view: View, table: PlanTable) -> str:
    graph = Graph(view, table, MAX_STATES)
    caption = [
        f"{'This' if table.complete else 'This partial'} plan {table.words}.",
        "Dashed: one of several outcomes.",
        *(f"Cut: {cut}" for cut in graph.cuts),
    ]
    lines = [
        f'graph [label={_label(caption, 80)}, fontname="Helvetica", fontsize=11, fontcolor="#555555", pad=0.2]',
        'node [shape=box, style="rounded,filled", fontname="Helvetica", fontsize=11, margin="0.15,0.08"]',
        'edge [fontname="Helvetica", fontsize=10, color="#667085", arrowsize=0.7]',
    ]
    for number, vertex in enumerate(graph.vertices):
        lines.append(f"s{number} [label={_label(_words(view, table, vertex))}, {_LOOKS[vertex.kind]}]")
        if number < graph.initial:
            lines += [f"start{number} [shape=point, width=0.1]", f"start{number} -> s{number}"]
        lines += _edges(view, number, vertex)
    return "digraph plan {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _words(view: View, table: PlanTable, vertex: Vertex) -> Iterator[str]:
    yield view.show_state_briefly(vertex.state)
    if vertex.layer is None:
        yield f"[{_NOTES[vertex.kind]}]"
    elif table.promise.tiers:
        yield f"[{table.layers[vertex.layer].promise.name}]"
    if vertex.layer is not None and table.memory.turn:
        yield f"[heads for `repeatedly` {table.layers[vertex.layer].pursues + 1}]"
    if vertex.cut:
        yield "[more is cut]"


def _edges(view: View, number: int, vertex: Vertex) -> Iterator[str]:
    actions: dict[tuple[int, bool], list[str]] = defaultdict(list)
    for joint, outcomes in vertex.moves.items():
        for target in outcomes:
            actions[target, len(outcomes) > 1].append(view.show_action(joint))
    for (target, uncertain), names in actions.items():
        more = len(names) - _ACTIONS_ON_AN_EDGE
        label = _label(names[:_ACTIONS_ON_AN_EDGE] + [f"and {more} more"] * (more > 0))
        yield f"s{number} -> s{target} [label={label}{', style=dashed' * uncertain}]"


def _label(paragraphs: Iterable[str], width: int = 40) -> str:
    """A quoted string. Graphviz reads backslash escapes and HTML entities in one, and limits its length."""
    lines = [
        line.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
        for paragraph in paragraphs
        for line in textwrap.wrap(
            printable(paragraph), width, break_on_hyphens=False, max_lines=40, placeholder=" [cut]"
        )
    ]
    return '"' + "\\n".join(f" {line} " for line in lines) + '"'
