"""Formulas as BDDs."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import copy
from functools import reduce
from typing import Any, NamedTuple

from umop.model.agents import Action
from umop.model.formula import Formula, const, subterms
from umop.model.problem import Problem
from umop.model.variables import Variable
from umop.symbolic.layout import Layout
from umop.symbolic.manager import Manager, Node
from umop.symbolic.words import Arithmetic, Word


class _Number(NamedTuple):
    word: Word
    defined: Node
    """False where the term has no value."""


class _Enum(NamedTuple):
    variable: Variable
    bits: tuple[int, ...]


class _Choice(dict[str, Node]):
    """A named value that depends on a condition: where it has each name."""


class Compiler:
    """Results are exact on codes that are in range, and arbitrary on the others."""

    def __init__(self, problem: Problem, layout: Layout, manager: Manager) -> None:
        self.problem = problem
        self.layout = layout
        self.manager = manager
        self.box: Mapping[int, Collection[int]] = {}
        self._actions: Sequence[Collection[int]] = ()
        self._arithmetic = Arithmetic(manager)
        self._compiled: dict[Formula, Any] = {}
        self._comparisons: dict[tuple[str, _Number, _Number], Node] = {}
        self._leaves: dict[tuple[str, object], Any] = {}
        self._cubes: dict[tuple[tuple[int, ...], int], Node] = {}
        self._kept: dict[int, Node] = {}
        self._next_in_range: dict[int, Node] = {}

    def within(self, box: Mapping[int, Collection[int]], actions: Sequence[Collection[int]]) -> Compiler:
        """A compiler that is exact only where each variable of `box` has one of its codes, which keeps BDDs small.

        Each system agent has only its `actions` there.
        """
        part = copy(self)
        part.box, part._actions = box, actions
        part._compiled, part._comparisons, part._leaves = {}, {}, {}
        return part

    def actions_of(self, agent: int) -> list[tuple[int, Action]]:
        """Each with its number."""
        actions = self.problem.agents[agent].actions
        numbers = self._actions[agent] if agent < len(self._actions) else range(len(actions))
        return [(number, actions[number]) for number in sorted(numbers)]

    def acts(self, agent: int) -> Node:
        """The agent takes one of its actions."""
        if agent < len(self._actions):
            return self.manager.any_of(self.takes(agent, number) for number in self._actions[agent])
        return self.in_range(self.layout.action[agent], len(self.problem.agents[agent].actions))

    def compile(self, formula: Formula) -> Node:
        compiled = self._compiled
        if formula not in compiled:
            for node in subterms(formula, known=compiled):
                compiled[node] = self._apply(node, [compiled[arg] for arg in node.args])
        return compiled[formula]

    def forget(self) -> None:
        """Free the subterms, once nothing more needs them."""
        self._compiled.clear()
        self._comparisons.clear()

    def holds(self, bits: tuple[int, ...], code: int) -> Node:
        """The field `bits` holds `code`."""
        if not bits:
            return self.manager.true
        if (bits, code) not in self._cubes:
            top, weight = self.manager.bit(bits[-1]), 1 << (len(bits) - 1)
            self._cubes[bits, code] = (top if code & weight else ~top) & self.holds(bits[:-1], code & ~weight)
        return self._cubes[bits, code]

    def in_range(self, bits: tuple[int, ...], size: int) -> Node:
        if size == 1 << len(bits):
            return self.manager.true
        return self._arithmetic.less(self._word(bits), Word(size))

    def states(self) -> Node:
        """Every variable has a value that exists, and that is in the box."""
        current, manager = self.layout.current, self.manager
        return manager.all_of(
            manager.any_of(self.holds(current[variable], code) for code in self.box[variable])
            if variable in self.box
            else self.in_range(current[variable], self.problem.variables[variable].size)
            for variable in sorted(range(len(current)), key=current.__getitem__)
        )

    def next_in_range(self, variable: int) -> Node:
        if variable not in self._next_in_range:
            size = self.problem.variables[variable].size
            self._next_in_range[variable] = self.in_range(self.layout.next[variable], size)
        return self._next_in_range[variable]

    def kept(self, variables: Iterable[int]) -> Node:
        """The frame condition: these variables keep their values."""
        layout, result = self.layout, self.manager.true
        for variable in sorted(variables, key=layout.current.__getitem__, reverse=True):
            if variable not in self._kept:
                now, then = self._word(layout.current[variable]), self._word(layout.next[variable])
                self._kept[variable] = self._arithmetic.equal(now, then)
            result = self._kept[variable] & result
        return result

    def takes(self, agent: int, action: int) -> Node:
        return self.holds(self.layout.action[agent], action)

    def _word(self, bits: tuple[int, ...]) -> Word:
        return Word(0, tuple(self.manager.bit(bit) for bit in bits))

    def _apply(self, node: Formula, args: list[Any]) -> Any:
        manager = self.manager
        match node.op:
            case "and":
                return manager.all_of(args)
            case "or":
                return manager.any_of(args)
            case "not":
                return ~args[0]
            case "symbol" | "undefined":
                return node.value
            case "eq" | "ne" | "lt" | "le" | "gt" | "ge" if args[0] is None or args[1] is None:
                return manager.false
            case "eq" | "ne" if _Choice in map(type, args):
                left, right = map(self._as_choice, args)
                same = manager.any_of(left[name] & right[name] for name in left if name in right)
                return (
                    same
                    if node.op == "eq"
                    else manager.any_of(left.values()) & manager.any_of(right.values()) & ~same
                )
            case "const" if isinstance(node.value, bool):
                return manager.true if node.value else manager.false
            case "const":
                return _Number(Word(node.value), manager.true)
            case "var" | "next" | "local" | "does":
                if (node.op, node.value) not in self._leaves:
                    self._leaves[node.op, node.value] = self._leaf(node)
                return self._leaves[node.op, node.value]
            case "eq" | "ne" if not isinstance(args[0], _Number):
                same = self._same_name(*args)
                return same if node.op == "eq" else ~same
            case "eq" | "ne" | "lt" | "le" | "gt" | "ge":
                key = (node.op, args[0], args[1])
                if key not in self._comparisons:
                    self._comparisons[key] = self._compare(*key)
                return self._comparisons[key]
            case "implies":
                return ~args[0] | args[1]
            case "iff":
                return manager.iff(*args)
            case "ite":
                return self._choose(*args)
            case "exists":
                fields = [(self.layout.local[variable], variable.size) for variable in node.value]
                in_range = manager.all_of(self.in_range(*field) for field in fields)
                return manager.and_exists(args[0], in_range, frozenset(b for bits, _ in fields for b in bits))
            case _:
                return None if any(arg is None for arg in args) else self._calculate(node.op, args)

    def _leaf(self, node: Formula) -> Any:
        if node.op == "does":
            agent = [agent.name for agent in self.problem.agents].index(node.value[0])
            actions = [action.name for action in self.problem.agents[agent].actions]
            return self.takes(agent, actions.index(node.value[1]))
        if node.op == "local":
            variable, bits = node.value, self.layout.local[node.value]
        else:
            index = self.problem.index[node.value]
            variable = self.problem.variables[index]
            bits = (self.layout.current if node.op == "var" else self.layout.next)[index]
            if node.op == "var" and index in self.box:
                return self._one_of(variable, bits, self.box[index])
        if variable.kind == "bool":
            return self.manager.bit(bits[0])
        if variable.kind == "enum":
            return _Enum(variable, bits)
        return _Number(self._word(bits)._replace(offset=variable.low), self.manager.true)

    def _one_of(self, variable: Variable, bits: tuple[int, ...], codes: Collection[int]) -> Any:
        """The variable as a choice between constants."""
        term = None
        for code in codes:
            constant = self._apply(const(variable.value(code)), [])
            term = constant if term is None else self._choose(self.holds(bits, code), constant, term)
        return term

    def _choose(self, condition: Node, then: Any, otherwise: Any) -> Any:
        """A branch that is None is undefined."""
        manager, sample = self.manager, otherwise if then is None else then
        if isinstance(sample, _Number):
            first, second = (branch or _Number(sample.word, manager.false) for branch in (then, otherwise))
            word = self._arithmetic.choose(condition, first.word, second.word)
            return _Number(word, manager.ite(condition, first.defined, second.defined))
        if isinstance(sample, (str, _Enum, _Choice)):
            left, right, never = self._as_choice(then), self._as_choice(otherwise), manager.false
            return _Choice(
                {
                    name: manager.ite(condition, left.get(name, never), right.get(name, never))
                    for name in left | right
                }
            )
        return None if sample is None else manager.ite(condition, then, otherwise)

    def _as_choice(self, value: _Enum | _Choice | str | None) -> _Choice:
        if isinstance(value, _Enum):
            return _Choice({name: self._same_name(value, name) for name in value.variable.names})
        return _Choice({value: self.manager.true}) if isinstance(value, str) else value or _Choice()

    def _same_name(self, left: _Enum | str, right: _Enum | str) -> Node:
        manager = self.manager
        if isinstance(left, str):
            if isinstance(right, str):
                return manager.true if left == right else manager.false
            return self._same_name(right, left)
        if not isinstance(right, str):
            if left.variable.names == right.variable.names:
                return self._arithmetic.equal(self._word(left.bits), self._word(right.bits))
            names = left.variable.names
            return manager.any_of(
                self._same_name(left, name) & self._same_name(right, name) for name in names
            )
        if not left.bits:
            return self._same_name(left.variable.names[0], right)
        code = left.variable.code(right)
        return manager.false if code is None else self.holds(left.bits, code)

    def _compare(self, op: str, left: _Number, right: _Number) -> Node:
        if op in ("gt", "le"):
            left, right = right, left
        relation = self._arithmetic.equal if op in ("eq", "ne") else self._arithmetic.less
        result = relation(left.word, right.word)
        return (~result if op in ("ne", "le", "ge") else result) & left.defined & right.defined

    def _calculate(self, op: str, args: list[_Number]) -> _Number:
        arithmetic = self._arithmetic
        words = [arithmetic.tightened(arg.word) for arg in args]
        defined = self.manager.all_of(arg.defined for arg in args)
        if op == "neg":
            return _Number(arithmetic.negate(words[0]), defined)
        if op in ("add", "mul"):
            return _Number(reduce(arithmetic.add if op == "add" else arithmetic.multiply, words), defined)
        quotient, remainder = arithmetic.divide(*words)
        return _Number(quotient if op == "div" else remainder, defined & ~arithmetic.equal(words[1], Word(0)))
