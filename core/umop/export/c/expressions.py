"""Conditions and terms as straight-line C. Intervals show that no step can overflow."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate, product
from typing import NamedTuple

from umop.base.errors import UnsupportedError
from umop.export.conditions import without_exists
from umop.model.formula import Formula, subterms
from umop.model.problem import Problem

_INFIX = {
    "and": "&",
    "or": "|",
    "iff": "==",
    "eq": "==",
    "ne": "!=",
    "lt": "<",
    "le": "<=",
    "gt": ">",
    "ge": ">=",
}
_HELPERS = {
    "mod": "static TERM umop_mod(TERM a, TERM b)\n{\n    TERM r = b ? a % b : 0;\n"
    "    return r && (r < 0) != (b < 0) ? r + b : r;\n}\n\n",
    "div": "static TERM umop_div(TERM a, TERM b)\n{\n    return b ? a / b - (a % b && (a < 0) != (b < 0)) : 0;\n}\n\n",
}


class _Term(NamedTuple):
    name: str
    low: int = 0
    high: int = 1
    defined: str | None = None
    """The flag that says whether it has a value, if it may have none."""


def signed_type(low: int, high: int) -> str:
    if (magnitude := max(-low, high)) >= 2**63:
        raise UnsupportedError("this plan's numbers do not fit 64 bits", hint="use --format python")
    return "int32_t" if magnitude < 2**31 else "int64_t"


def literal(number: int) -> str:
    return str(number) if signed_type(number, number) == "int32_t" else f"{number}LL"


class Expressions:
    """Every statement runs in every step, so a step's time does not depend on the state."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.statements: list[tuple[str, str]] = []
        self._terms: dict[Formula, _Term] = {}
        self._named: dict[str, str] = {}
        self._symbols: dict[str, int] = {}
        self._used: set[str] = set()
        self._largest = 1

    def name_of(self, formula: Formula) -> str:
        formula = without_exists(self._problem, formula)
        for node in subterms(formula, known=self._terms):
            self._terms[node] = term = self._term(node, [self._terms[arg] for arg in node.args])
            self._largest = max(self._largest, -term.low, term.high)
        return self._terms[formula].name

    def declared(self) -> Iterator[str]:
        kind = signed_type(0, self._largest)
        yield from (f"{kind} {name} = {value.replace('TERM', kind)};" for name, value in self.statements)

    @property
    def helpers(self) -> str:
        kind = signed_type(0, self._largest)
        return "".join(text.replace("TERM", kind) for op, text in _HELPERS.items() if op in self._used)

    def _term(self, node: Formula, args: list[_Term]) -> _Term:
        op, names = node.op, [arg.name for arg in args]
        flags = [arg.defined for arg in args if arg.defined]
        if op == "var":
            return self._variable(node.value)
        if op == "undefined":
            return _Term(self._let("0"), defined=self._let("0"))
        if not args:
            value = (
                self._symbols.setdefault(node.value, len(self._symbols))
                if op == "symbol"
                else int(node.value or op == "and")
            )
            return _Term(self._let(literal(value)), value, value)
        if op in ("not", "implies"):
            return _Term(self._let(" || ".join([f"!{names[0]}", *names[1:]])))
        if op in _INFIX:
            if len(names) == 2 and names[0] == names[1]:  # compilers warn of comparing a name with itself
                names[1] = self._let(f"+{names[1]}")
            return _Term(self._let(" && ".join([*flags, f"({f' {_INFIX[op]} '.join(names)})"])))
        if op == "ite":
            _, then, other = args
            defined = self._let(f"{names[0]} ? {then.defined or 1} : {other.defined or 1}") if flags else None
            chosen = self._let("{} ? {} : {}".format(*names))
            return _Term(chosen, min(then.low, other.low), max(then.high, other.high), defined)
        return self._arithmetic(op, args, flags)

    def _arithmetic(self, op: str, args: list[_Term], flags: list[str]) -> _Term:
        first, last, names = args[0], args[-1], [arg.name for arg in args]
        if op == "neg":
            value, bounds = f"-{first.name}", [-first.low, -first.high]
        elif op == "add":
            lows, highs = list(accumulate(a.low for a in args)), list(accumulate(a.high for a in args))
            self._largest = max(self._largest, -min(lows), max(highs))
            value, bounds = " + ".join(names), [lows[-1], highs[-1]]
        elif op == "mul":
            value, bounds = " * ".join(names), [a * b for a, b in product(first[1:3], last[1:3])]
        else:
            self._used.add(op)
            most = max(map(abs, (first if op == "div" else last)[1:3]))
            value, bounds, flags = (
                f"umop_{op}({first.name}, {last.name})",
                [-most, most],
                [*flags, f"{last.name} != 0"],
            )
        return _Term(
            self._let(value), min(bounds), max(bounds), self._let(" && ".join(flags)) if flags else None
        )

    def _variable(self, name: str) -> _Term:
        index = self._problem.index[name]
        variable, code = self._problem.variables[index], f"(TERM)code[{index}]"
        self._largest = max(self._largest, variable.size - 1)
        if variable.kind != "enum":
            value = f"{code} + {literal(variable.low)}" if variable.low else code
            return _Term(self._let(value), variable.low, variable.low + variable.size - 1)
        symbols = [self._symbols.setdefault(value, len(self._symbols)) for value in variable.names]
        shifts = [
            (start, now - before - 1)
            for start, (before, now) in enumerate(zip([-1, *symbols], symbols, strict=False))
        ]
        jumps = [
            f"({code} >= {start}) * {shift}" if start else str(shift) for start, shift in shifts if shift
        ]
        return _Term(self._let(" + ".join([code, *jumps])), -2 * len(self._symbols), 2 * len(self._symbols))

    def _let(self, value: str) -> str:
        if value not in self._named:
            self._named[value] = f"t{len(self.statements)}"
            self.statements.append((self._named[value], value))
        return self._named[value]
