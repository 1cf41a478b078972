"""`umop plugins`."""

from typing import Any

from umop.base.streams import prints_to_stderr
from umop.cli.options import Json
from umop.cli.output import say, say_json


def plugins(as_json: Json = False) -> None:
    """List what is installed, where from, and why something is unavailable."""
    from umop.planning.registry import KINDS, describe, registry

    with prints_to_stderr():
        rows = _rows()
    failures = [{"from": describe(origin), "reason": reason} for origin, reason in registry().failures]
    if as_json:
        say_json({"plugins": rows, "failures": failures})
        return
    name_width, origin_width = (max((len(row[key]) for row in rows), default=0) for key in ("name", "from"))
    for label in KINDS.values():
        say(f"{label.capitalize()}s")
        for row in rows:
            if row["kind"] == label:
                about = f"UNAVAILABLE: {row['unavailable']}" if "unavailable" in row else row["summary"]
                say(f"  {row['name']:{name_width}}  {row['from']:{origin_width}}  {about}")
                if "note" in row:
                    say(f"{'':{name_width + origin_width + 8}}{row['note']}")
                for name, meaning in row["options"].items():
                    say(f"{'':{name_width + origin_width + 8}}-O {name}=...  {meaning}")
    if failures:
        say("Not loaded", *(f"  {failure['from']}: {failure['reason']}" for failure in failures))


def _rows() -> list[dict[str, Any]]:
    from umop.base.options import options_of
    from umop.planning.registry import KINDS, describe, registry, why_unavailable
    from umop.symbolic.backend import Backend

    rows = []
    for kind, entries in registry().entries.items():
        for name, (plugin, origin) in entries.items():
            row = {"kind": KINDS[kind], "name": name, "from": describe(origin), "summary": plugin.summary}
            row["options"] = {
                name: f"{o.help} (default {o.default})" for name, o in options_of(plugin).items()
            }
            if note := plugin.installation_note():
                row["note"] = note
            if isinstance(plugin, Backend):
                try:
                    plugin.load()
                except (Exception, SystemExit) as error:
                    row["unavailable"] = why_unavailable(plugin, error)
            rows.append(row)
    return rows
