"""The plan file. docs/plan-file.md describes it; every version that was released must stay readable."""

from __future__ import annotations

import hashlib
import json
import os
import re
import sys
import zlib
from array import array
from collections.abc import Mapping
from itertools import islice
from typing import Any, BinaryIO

from umop.base.errors import InputError
from umop.model.guarantees import promise_of
from umop.model.problem import Problem
from umop.model.serial import cost_data, cost_from, problem_data, problem_from
from umop.model.variables import width
from umop.plans.certificate import Certificate, LostSet
from umop.plans.diagram import Bit, Diagram
from umop.plans.table import Layer, PlanTable

VERSION = 3
_MAGIC = b"umop-plan "


def to_bytes(table: PlanTable) -> bytes:
    diagram = table.diagram
    head: dict[str, object] = {
        "algorithm": table.algorithm,
        "guarantee": table.promise.name,
        "cover": table.cover,
        "complete": table.complete,
        "claimed": table.claimed,
        "fallback": table.fallback,
        "cost": None if table.cost is None else cost_data(table.cost),
        "layers": layers_data(table),
        "bits": diagram.bits,
        "problem": problem_data(table.problem),
        "unsolvable": table.unsolvable,
    }
    tail = b""
    if proof := table.certificate:
        head["certificate"] = {
            "bits": proof.diagram.bits,
            "nodes": len(proof.diagram.level),
            "sets": proof.sets,
        }
        tail = _node_bytes(proof.diagram)
    packed = zlib.compress(head_and_diagram(head, diagram) + tail, 1)
    return _MAGIC + f"{VERSION} {len(packed)} {hashlib.sha256(packed).hexdigest()}\n".encode() + packed


def layers_data(table: PlanTable) -> list[tuple[int, int, str, int, int]]:
    return [(*layer[:2], layer.promise.name, layer.distance, layer.pursues) for layer in table.layers]


def head_and_diagram(head: Mapping[str, object], diagram: Diagram) -> bytes:
    """A line of JSON, then the diagram's level, low and high as little-endian int32."""
    return json.dumps(head, separators=(",", ":")).encode() + b"\n" + _node_bytes(diagram)


def _node_bytes(diagram: Diagram) -> bytes:
    return _little_endian(
        array("i", diagram.level) + array("i", diagram.low) + array("i", diagram.high)
    ).tobytes()


def read_table(path: str | os.PathLike[str]) -> tuple[PlanTable, int]:
    """The plan in a file, and the file's format version."""
    try:
        with open(path, "rb") as stream:
            return table_in(stream, os.fspath(path))
    except OSError as error:
        raise InputError(f"cannot read {os.fspath(path)}: {error.strerror}") from None


def table_in(stream: BinaryIO, name: str) -> tuple[PlanTable, int]:
    version, length, digest = _read_first_line(stream.readline(200), name)
    packed = stream.read()
    if len(packed) < length:
        raise InputError(f"{name} is truncated: {length - len(packed):,} bytes are missing")
    if len(packed) > length or hashlib.sha256(packed).hexdigest() != digest:
        raise InputError(f"{name} has been altered or damaged: its checksum does not match")
    try:
        return _table_from(zlib.decompress(packed)), version
    except (
        InputError,
        ArithmeticError,
        LookupError,
        TypeError,
        ValueError,
        AttributeError,
        RecursionError,
        zlib.error,
    ) as error:
        cause = error.message if isinstance(error, InputError) else error
        raise InputError(f"{name} is not a well-formed plan: {cause}") from None


def _read_first_line(line: bytes, name: str) -> tuple[int, int, str]:
    if not line:
        raise InputError(f"{name} is empty")
    if not _MAGIC.startswith(line[: len(_MAGIC)]):
        raise InputError(f"{name} is not a plan file", hint="make one with umop FILE -o PLAN")
    version = re.match(rb"umop-plan ([1-9]\d*)\s", line)
    if version and int(version[1]) > VERSION:
        message = (
            f"{name} has format version {int(version[1])}, which is newer than this umop reads ({VERSION})"
        )
        raise InputError(message, hint="upgrade umop")
    fields = re.fullmatch(rb"umop-plan ([1-9]) ([1-9]\d*) ([0-9a-f]{64})\n", line)
    if not fields:
        damage = "has been altered or damaged" if line.endswith(b"\n") or len(line) == 200 else "is truncated"
        raise InputError(f"{name} {damage}: its first line is not whole")
    return int(fields[1]), int(fields[2]), fields[3].decode()


def _table_from(body: bytes) -> PlanTable:
    text, _, binary = body.partition(b"\n")
    head = json.loads(text)
    numbers = _little_endian(array("i", binary))
    certificate = None
    if proof := head.get("certificate"):
        numbers, own = numbers[: -3 * proof["nodes"]], numbers[-3 * proof["nodes"] :]
        sets = [LostSet(tuple(roots), tuple(leans_on), doomed) for roots, leans_on, doomed in proof["sets"]]
        certificate = Certificate(_diagram_from(proof["bits"], own), tuple(sets))
    table = PlanTable(
        problem_from(head["problem"]),
        head["algorithm"],
        promise_of(head["guarantee"]),
        head["cover"],
        head["complete"],
        _diagram_from(head["bits"], numbers),
        tuple(Layer(states, rules, promise_of(name), *rest) for states, rules, name, *rest in head["layers"]),
        head["claimed"],
        head.get("fallback", 0),
        None if head.get("cost") is None else cost_from(head["cost"]),
        head.get("unsolvable", not head["complete"]),  # earlier versions do not say why a plan is partial
        certificate,
    )
    _check(table)
    return table


def _diagram_from(bits: list[Any], numbers: array[int]) -> Diagram:
    nodes = len(numbers) // 3
    return Diagram(
        [Bit(*bit) for bit in bits], numbers[:nodes], numbers[nodes : 2 * nodes], numbers[2 * nodes :]
    )


def _check(table: PlanTable) -> None:
    """The checksum shows that the file is as it was written, not that its writer was right."""
    problem = table.memory.planned
    targets = [layer.pursues for layer in table.layers]
    if targets != sorted(targets) or not set(targets) <= set(range(len(problem.objective.targets))):
        raise ValueError("its layers do not follow its `repeatedly`")
    roots = [root for layer in table.layers for root in (layer.states, layer.rules)]
    _check_diagram(problem, table.diagram, [table.claimed, table.fallback, *roots])
    if proof := table.certificate:
        _check_diagram(problem, proof.diagram, [root for lost in proof.sets for root in lost.roots])


def _check_diagram(problem: Problem, diagram: Diagram, roots: list[int]) -> None:
    level = diagram.level
    sizes = (
        [variable.size for variable in problem.variables],
        [len(agent.actions) for agent in problem.system],
    )
    expected = [
        (is_action, owner, position)
        for is_action in (False, True)
        for owner, size in enumerate(sizes[is_action])
        for position in range(width(size))
    ]
    if sorted(diagram.bits) != expected:
        raise ValueError("its bits do not match its problem")
    if not all(root in range(len(level)) for root in roots) or not level[0] == level[1] == len(expected):
        raise ValueError("it refers to a node that it does not have")
    for node, (top, low, high) in islice(
        enumerate(zip(level, diagram.low, diagram.high, strict=True)), 2, None
    ):
        if not (0 <= low < node and 0 <= high < node and 0 <= top < level[low] and top < level[high]):
            raise ValueError(f"node {node} is out of order")


def _little_endian(numbers: array[int]) -> array[int]:
    if sys.byteorder == "big":
        numbers.byteswap()
    return numbers
