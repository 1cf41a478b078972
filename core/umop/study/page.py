"""The report: one HTML file that loads nothing and runs nothing."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Sequence
from html import escape
from importlib.resources import files
from string import Template

from umop.base.errors import printable
from umop.study import standings
from umop.study.plots import draw
from umop.study.summary import Cell, Disagreement, FailedCheck, Summary, grouped
from umop.study.tables import HEADINGS, NUMERIC, cell_texts, check_tally, conditions, filled_columns


def as_html(summary: Summary) -> bytes:
    template = Template(files("umop.study").joinpath("page.html").read_text(encoding="utf-8"))
    versions = sorted({item for row in summary.rows for item in row.versions.items()})
    ranked = standings.standings(summary)
    return template.substitute(
        conditions=_text(conditions(summary)),
        coverage=_coverage(ranked),
        ratio_note=_text(standings.ratio_note(ranked[0])),
        verdict=_verdict(summary),
        plots=b64encode(draw(summary, "svg")).decode(),
        table=_table(summary),
        versions=_text(", ".join(f"{name} {version}" for name, version in versions)),
    ).encode()


def _text(text: str) -> str:
    return escape(printable(text))


def _coverage(ranked: list[standings.Standing]) -> str:
    body = [standing.texts() for standing in ranked]
    kinds = {at: "number" if at in standings.NUMERIC else "setup" for at in filled_columns(body)}

    def line(tag: str, texts: Sequence[str]) -> str:
        cells = (f'<{tag} class="{kind}">{_text(texts[at])}</{tag}>' for at, kind in kinds.items())
        return f"<tr>{''.join(cells)}</tr>\n"

    lines = "".join(line("td", texts) for texts in body)
    return f"<thead>{line('th', standings.HEADINGS)}</thead><tbody>{lines}</tbody>"


def _verdict(summary: Summary) -> str:
    agreement = "Runs disagree." if summary.disagreements else "No runs disagree."
    boxes = [_box(agreement, summary.disagreements)]
    if tally := check_tally(summary):
        boxes.append(_box(tally, list(dict.fromkeys(summary.failed_checks))))
    return "\n".join(boxes)


def _box(headline: str, faults: Sequence[Disagreement | FailedCheck]) -> str:
    if not faults:
        return f'<p class="verdict">{headline}</p>'
    items = "".join(f"<li><b>{_text(f.problem)}</b>: {_text(f.message)}</li>" for f in faults)
    return f'<div class="verdict disputed"><b>{headline}</b><ul>{items}</ul></div>'


def _table(summary: Summary) -> str:
    columns = filled_columns([cell_texts(cell) for cell in summary.cells])

    def line(tag: str, texts: list[str], kind: str) -> str:
        cells = (f'<{tag} class="{_column_class(at)}">{_text(texts[at])}</{tag}>' for at in columns)
        return f'<tr class="{kind}">{"".join(cells)}</tr>\n'

    parts = [f"<thead>{line('th', list(HEADINGS), '')}</thead>"]
    for cells in grouped(summary.cells, lambda cell: cell.problem).values():
        best = min((cell.seconds for cell in cells if cell.seconds is not None), default=None)
        parts.append("<tbody>")
        for cell in cells:
            problem, *rest = cell_texts(cell)
            parts.append(line("td", [problem if cell is cells[0] else "", *rest], _row_class(cell, best)))
        parts.append("</tbody>")
    return "".join(parts)


def _column_class(at: int) -> str:
    return HEADINGS[at].split()[0] + " number" * (at in NUMERIC)


def _row_class(cell: Cell, best: float | None) -> str:
    if cell.disputed or any(row.status == "invalid" for row in cell.rows):
        return "disputed"
    return "undecided" if cell.seconds is None else "fastest" if cell.seconds == best else ""
