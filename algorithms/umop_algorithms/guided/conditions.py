"""From formulas to the circuit. The work grows with the text, and with the values that a number can take."""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

import umop
from umop.formula import Formula
from umop_algorithms.guided.circuit import FALSE, TRUE, Circuit, Node
from umop_algorithms.guided.unsuitable import Budget

Values = dict[Any, Node]
"""Each value of a term, and where it has that value. These exclude each other. Elsewhere it is undefined."""
Result = TypeVar("Result")

_TRY = 1 / 8
"""The share of a case that it costs to try one value."""
_COMPARISONS = {op: getattr(operator, op) for op in ("eq", "ne", "lt", "le", "gt", "ge")}
_ARITHMETIC: dict[str, Callable[[int, int], int | None]] = {
    "add": operator.add,
    "mul": operator.mul,
    "div": lambda left, right: left // right if right else None,
    "mod": lambda left, right: left % right if right else None,
}


class _Unbound(Exception):
    """A formula depends on this `next` or `local` leaf, which has no value yet."""


class Conditions:
    """Translates conditions and terms. `assumed` has the codes of variables that are taken as known."""

    def __init__(
        self, problem: umop.Problem, circuit: Circuit, budget: Budget, assumed: Mapping[int, int] = {}
    ) -> None:
        self.problem = problem
        self.circuit = circuit
        self.budget = budget
        self.assumed = assumed
        self.bound: dict[tuple[str, Hashable], Any] = {}
        """The values of `next` and `local` leaves, and for `does` each agent's action."""
        self.known: dict[Formula, Any] = {}
        """Translations that depend on nothing `bound`."""
        self._known_while_bound: dict[Formula, Any] = {}
        self.bound_reads = 0
        """Grows whenever a translation depends on something `bound`."""

    def node(self, formula: Formula) -> Node:
        node: Node = self.known[formula] if formula in self.known else self._recall(formula, self._node)
        return node

    def values(self, term: Formula) -> Values:
        return self.known[term] if term in self.known else self._recall(term, self._values)

    def rebind(self, values: dict[tuple[str, Hashable], Any]) -> None:
        self.bound, self._known_while_bound = values, {}

    @contextmanager
    def _binding(self, values: Mapping[tuple[str, Hashable], Any]) -> Iterator[None]:
        """A value of None unbinds."""
        outer = self.bound, self._known_while_bound
        self.rebind({**self.bound, **values})
        try:
            yield
        finally:
            self.bound, self._known_while_bound = outer

    def for_each_value(
        self, op: str, variables: Iterable[umop.Variable] | None, translate: Callable[[], Result]
    ) -> list[Result]:
        """Translate once for each way to bind those of the `variables` (or of all) that turn out to matter."""
        try:
            return [translate()]
        except _Unbound as unbound:
            (leaf,) = unbound.args
            if leaf.op != op or (variables is not None and leaf.value not in variables):
                raise
        variable, results = self._variable(leaf), []
        self.budget.spend(variable.size * _TRY)
        for code in range(variable.size):
            with self._binding({(op, leaf.value): variable.value(code)}):
                results += self.for_each_value(op, variables, translate)
        return results

    def for_each_witness(self, quantifier: Formula, translate: Callable[[Formula], Result]) -> list[Result]:
        with self._binding({("local", variable): None for variable in quantifier.value}):
            return self.for_each_value("local", quantifier.value, lambda: translate(quantifier.args[0]))

    def _recall(self, formula: Formula, translate: Callable[[Formula], Result]) -> Result:
        reads = self.bound_reads
        if formula in self._known_while_bound:
            self.bound_reads += 1
            recalled: Result = self._known_while_bound[formula]
            return recalled
        result = translate(formula)
        (self.known if reads == self.bound_reads else self._known_while_bound)[formula] = result
        return result

    def _node(self, formula: Formula) -> Node:
        circuit, op, args = self.circuit, formula.op, formula.args
        if op in ("and", "or"):
            parts, decisive = [], FALSE if op == "and" else TRUE
            for part in args:
                parts.append(self.node(part))
                if parts[-1] == decisive:
                    return decisive
            return circuit.all_of(parts) if op == "and" else circuit.any_of(parts)
        if op in _COMPARISONS:
            return self._comparison(op, *args)
        if op == "not":
            return circuit.negation(self.node(args[0]))
        if op == "var":
            return self._has(self.problem.index[formula.value], 1)
        if op == "exists":
            return circuit.any_of(self.for_each_witness(formula, self.node))
        if op == "does":
            return TRUE if self._bound_value(formula, formula.value[0]) == formula.value[1] else FALSE
        if not args:
            return (
                TRUE
                if (formula.value if op == "const" else self._bound_value(formula, formula.value))
                else FALSE
            )
        condition = self.node(args[0])
        then = FALSE if condition == FALSE and op != "iff" else self.node(args[1])
        if op == "implies":
            return circuit.any_of([circuit.negation(condition), then])
        otherwise = (
            FALSE if condition == TRUE else circuit.negation(then) if op == "iff" else self.node(args[2])
        )
        return circuit.any_of(
            [circuit.both(condition, then), circuit.both(circuit.negation(condition), otherwise)]
        )

    def _comparison(self, op: str, left: Formula, right: Formula) -> Node:
        circuit = self.circuit
        if op in ("eq", "ne") and left.op == "var" and right.op in ("const", "symbol"):
            code = self._variable(left).code(right.value)
            is_equal = FALSE if code is None else self._has(self.problem.index[left.value], code)
            return is_equal if op == "eq" else circuit.negation(is_equal)
        few, many, compare = self.values(left), self.values(right), _COMPARISONS[op]
        if op == "eq":
            self.budget.spend((len(few) - 1) * _TRY)
            return circuit.any_of(
                [circuit.both(node, many[value]) for value, node in few.items() if value in many]
            )
        if len(few) > len(many):
            few, many, compare = many, few, lambda first, second: _COMPARISONS[op](second, first)
        self.budget.spend((len(few) * len(many) - 1) * _TRY)
        return circuit.any_of(
            circuit.both(
                node, circuit.any_of([where for other, where in many.items() if compare(value, other)])
            )
            for value, node in few.items()
        )

    def _values(self, term: Formula) -> Values:
        op, circuit = term.op, self.circuit
        if op == "var":
            variable, number = self._variable(term), self.problem.index[term.value]
            self.budget.spend(variable.size * _TRY)
            return self._gathered(
                (variable.value(code), self._has(number, code)) for code in range(variable.size)
            )
        if op in ("next", "local"):
            return {self._bound_value(term, term.value): TRUE}
        if not term.args:
            return {} if op == "undefined" else {term.value: TRUE}
        if op == "neg":
            return {-value: node for value, node in self.values(term.args[0]).items()}
        if op == "ite":
            condition = self.node(term.args[0])
            branches = [(condition, term.args[1]), (circuit.negation(condition), term.args[2])]
            chosen = [(where, self.values(branch)) for where, branch in branches if where != FALSE]
            self.budget.spend(sum([len(values) - 1 for _, values in chosen]) * _TRY)
            return self._gathered(
                (value, circuit.both(where, node))
                for where, values in chosen
                for value, node in values.items()
            )
        so_far, combine = self.values(term.args[0]), _ARITHMETIC[op]
        for part in term.args[1:]:
            values = self.values(part)
            self.budget.spend((len(so_far) * len(values) - 1) * _TRY)
            so_far = self._gathered(
                (combine(left, right), circuit.both(first, second))
                for left, first in so_far.items()
                for right, second in values.items()
            )
        return so_far

    def _gathered(self, cases: Iterable[tuple[Any, Node]]) -> Values:
        where = defaultdict(list)
        for value, node in cases:
            if value is not None and node != FALSE:
                where[value].append(node)
        return {
            value: self.circuit.any_of(nodes) if nodes[1:] else nodes[0] for value, nodes in where.items()
        }

    def _has(self, variable: int, code: int) -> Node:
        if variable in self.assumed:
            return TRUE if self.assumed[variable] == code else FALSE
        return self.circuit.test(variable, 1 << code)

    def _bound_value(self, leaf: Formula, name: Hashable) -> Any:
        self.bound_reads += 1
        if (value := self.bound.get((leaf.op, name))) is None:
            raise _Unbound(leaf)
        return value

    def _variable(self, leaf: Formula) -> umop.Variable:
        return leaf.value if leaf.op == "local" else self.problem.variables[self.problem.index[leaf.value]]
