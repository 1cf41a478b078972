"""Turns the text of a formula, in one scope, into a Formula.

Nodes are shared, so their places say little. Every check is therefore made here, on the text. The methods recurse
as deep as a chain of definitions is long: none may do so through C, as `map` or a generator would.
"""

from collections.abc import Callable, Sequence
from typing import Any

from umop import InputError, did_you_mean
from umop.formula import FALSE, TRUE, Formula, Op
from umop_frontends.nadl.arrays import Arrays
from umop_frontends.nadl.names import Names
from umop_frontends.nadl.remarks import Kind, Remarks, merged, remark
from umop_frontends.nadl.scope import Scope
from umop_frontends.nadl.size import Budget, Values
from umop_frontends.nadl.sorts import compared_truth, not_constant, wrong_sort
from umop_frontends.nadl.syntax import Declaration, Definition, Node, Range
from umop_frontends.nadl.terms import Sort, Terms, is_constant, spelling

_Copy = tuple[Node, Scope]
_VALUES_SHOWN = 12


class Expander:
    def __init__(self, names: Names) -> None:
        self.names = names
        self.terms = Terms()
        self.arrays = Arrays(self.terms)
        self.budget = Budget()
        self.used: dict[str, Definition] = {}
        self._sorts = self.terms.sorts
        self._remarks: list[Remarks] = []
        self._meanings: dict[Node, Any] = {}
        self._instances: dict[object, tuple[Formula, Remarks]] = {}
        self._questions: dict[object, Formula] = {}
        self._false_conjunct: _Copy
        self._among_numbers: set[Formula] = set()
        """Symbols that share a range with numbers, and so may be compared with them."""
        self._rules: dict[str, Callable[[Any, Scope], Formula]] = {
            **dict.fromkeys(("number", "truth"), self._literal),
            **dict.fromkeys(("name", "call"), self._reference),
            **dict.fromkeys(("bound", "parameter"), self._local),
            **dict.fromkeys(("and", "or", "forall", "exists"), self._junction),
            **dict.fromkeys(("eq", "ne"), self._equality),
            **dict.fromkeys(("lt", "le", "gt", "ge", "mul", "div", "mod"), self._numeric),
            **dict.fromkeys(("add", "sum", "count"), self._sum),
            "prime": self._prime,
            "does": self._does,
            "not": self._negation,
            "neg": self._negative,
            "implies": self._implication,
            "iff": self._equivalence,
            "ite": self._choice,
            "in": self._membership,
        }

    def field(self, node: Node, scope: Scope) -> tuple[Formula, Remarks]:
        """A precondition or an effect. Its root is not shared, so that it can say where it was written."""
        formula, remarks = self.remarked(node, scope, "truth")
        return formula if formula is TRUE else _placed(formula, node, scope), remarks

    def section(self, node: Node, scope: Scope) -> tuple[Formula, Remarks]:
        """Here each conjunct says so too."""
        self._remarks = []
        formula = self._conjunct(node, scope, "truth")
        if formula is FALSE:
            node, scope = self._false_conjunct
        return _placed(formula, node, scope) if formula.op == "const" else formula, merged(self._remarks)

    def term(self, node: Node, scope: Scope, wanted: Sort | None = None) -> Formula:
        term = self._rules[node.kind](node, scope)
        if wanted and self._sorts[term] != wanted:
            raise wrong_sort(node, scope, self._sorts[term], wanted)
        if term.place is None and term.args:
            term.place = node.place(scope.source)
        return term

    def constant(self, node: Node, scope: Scope, role: str, wanted: Sort | None = None) -> Formula:
        """Constants alone decide it, so an index out of range in it gets no warning."""
        term, remarks = self.remarked(node, scope, wanted)
        for found in remarks.values():
            if found.kind == "error" or (found.kind == "warning" and term.op == "undefined"):
                raise found.error(found.subject[0], found.subject[1].partition(";")[0])
        if not is_constant(term):
            raise not_constant(node, scope, term, role)
        return term

    def remarked(self, node: Node, scope: Scope, wanted: Sort | None = None) -> tuple[Formula, Remarks]:
        outer, self._remarks = self._remarks, []
        try:
            return self.term(node, scope, wanted), merged(self._remarks)
        finally:
            self._remarks = outer

    def copies(self, ranges: Sequence[Range], scope: Scope, size: int) -> list[Scope]:
        """A scope for each combination of values. One copy has `size` parts."""
        scopes = [scope]
        for span in ranges:
            outer, scopes = scopes, []
            for around in outer:
                values = self.values(span, around)
                self.budget.spend_on_range(span, around, values.size, self.budget.size_of(span.condition))
                for position in range(values.size):
                    inner = around.binding(span.name.text, values.at(position))
                    if span.condition is None or self.passes(span.condition, inner):
                        scopes.append(inner)
        if ranges:
            self.budget.spend_on_range(ranges[-1], scope, len(scopes), size)
        return scopes

    def passes(self, condition: Node, scope: Scope) -> bool:
        return self.constant(condition, scope, "the condition of a range", "truth") is TRUE

    def values(self, span: Range, scope: Scope) -> Values:
        role, given = f"the range of {span.name.text}", span.values.args
        if span.values.kind == "interval":
            low, high = [self.constant(end, scope, role, "number").value for end in given]
            return Values(max(high - low + 1, 0), lambda position: self.terms.number(low + position))
        # Beside other named values, an enum's value wins over a constant of the same name.
        has_names = any(
            self._value_named(one) is not None and one.value not in self.names.entries for one in given
        )
        members: dict[Formula, None] = {}
        for one in given:
            value = self._value_named(one)
            if value is None or not (has_names or isinstance(self.names.entries[one.value], Declaration)):
                value = self.constant(one, scope, role)
            members[value] = None
        if any(self._sorts[member] == "number" for member in members):
            self._among_numbers.update(member for member in members if member.op == "symbol")
        return Values(len(members), list(members).__getitem__)

    def _remark(self, kind: Kind, subject: Any, node: Node, scope: Scope) -> None:
        self._remarks.append(remark(kind, subject, node, scope))

    def _conjunct(self, node: Node, scope: Scope, wanted: Sort) -> Formula:
        if node.kind in ("and", "forall"):
            parts = self._until_decided(node, self._operands(node, scope), FALSE, FALSE, self._conjunct)
            formula = self.terms.junction("and", parts)
            if formula in parts:
                return formula
        else:
            formula = self.term(node, scope, wanted)
            if formula is FALSE:
                self._false_conjunct = node, scope
        return formula if formula.op == "const" else _placed(formula, node, scope)

    def _literal(self, node: Node, scope: Scope) -> Formula:
        return self.terms.number(node.value) if node.kind == "number" else TRUE if node.value else FALSE

    def _local(self, node: Node, scope: Scope) -> Formula:
        if node.kind == "parameter" and node.value in scope.remarked:
            self._remark("argument", node.value, node, scope)
        return scope.values[node.value]

    def meaning(self, node: Node, scope: Scope) -> Any:
        meaning = self._meanings.get(node)
        if meaning is None:
            meaning = self._meanings[node] = self.names.resolve(node, scope)
        return meaning

    def _reference(self, node: Node, scope: Scope) -> Formula:
        meaning = self.meaning(node, scope)
        if isinstance(meaning, Definition):
            return self._use(meaning, node, scope)
        if isinstance(meaning, str):
            return self._function(meaning, node, scope) if node.kind == "call" else self.terms.symbol(meaning)
        return self._element(node, scope, None)

    def _prime(self, node: Node, scope: Scope) -> Formula:
        (named,) = node.args
        if named.kind == "name" and isinstance(self.meaning(named, scope), Declaration):
            return self._element(named, scope, node)
        term = self.term(named, scope)
        if term.op != "var":
            what = "a value" if is_constant(term) else "no variable"
            raise scope.error(
                node, f"{named.value} is {what}, and only a variable has a next state", "drop the '"
            )
        self._remark("next", term.value, node, scope)
        return self.arrays.next_of(term)

    def _element(self, node: Node, scope: Scope, prime: Node | None) -> Formula:
        name, arrays = node.value, self.arrays
        if name not in arrays.declared:
            raise scope.error(node, f"{name} is a variable, but only a constant can stand here")
        indices = [self.term(index, scope, "number") for index in node.args]
        read_before = arrays.lowering.cells_read
        term, primed = arrays.element(name, indices, prime is not None)
        if indices:
            self.budget.spend(node, scope, max(arrays.lowering.cells_read - read_before - 1, 0))
            if term.op in ("undefined", "const") and arrays.is_outside(name, indices):
                shown = "".join([f"[{index.value if index.op == 'const' else '...'}]" for index in indices])
                outcome = "this counts as false" if term is FALSE else "a comparison with this is false"
                subject = f"{name}{shown} is out of range", f"{arrays.extent(name)}; {outcome}"
                self._remark("warning", subject, node, scope)
        for variable in primed:
            self._remark("next", variable, prime or node, scope)
        return term

    def _use(self, definition: Definition, node: Node, scope: Scope) -> Formula:
        values, passed = {}, {}
        for parameter, argument in zip(definition.parameters, node.args, strict=True):
            values[parameter], remarks = self.remarked(argument, scope)
            if remarks:
                passed[parameter] = remarks
        key = node.value, *values.values(), *passed
        if key not in self._instances:
            self.used[node.value] = definition
            if values:
                self.budget.spend(node, scope, self.budget.size_of(definition.body))
            try:
                self._instances[key] = self.remarked(
                    definition.body, Scope(scope.source, values, True, passed)
                )
            except InputError as error:
                if scope.in_definition or error.place is None:
                    raise
                place = error.place.within(error.place.bindings, scope.place(node))
                raise type(error)(error.message, place, error.hint) from None
        term, remarks = self._instances[key]
        if remarks:
            self._pass_on(remarks, passed, node, scope)
        return term

    def _pass_on(self, remarks: Remarks, passed: dict[str, Remarks], use: Node, scope: Scope) -> None:
        """Those on a definition's body, and on the arguments that it came to use."""
        self._remarks += [passed[parameter] for parameter in passed if ("argument", parameter) in remarks]
        if passed:
            remarks = {key: found for key, found in remarks.items() if found.kind != "argument"}
        if not scope.in_definition:
            place = scope.place(use)
            remarks = {key: found._replace(use=place) for key, found in remarks.items()}
        if remarks:
            self._remarks.append(remarks)

    def _function(self, name: Any, node: Node, scope: Scope) -> Formula:
        if name not in ("abs", "min", "max"):
            self._remark("past", name, node, scope)
            term = self.terms.compound(
                name, tuple([self.term(arg, scope, "truth") for arg in node.args]), "truth"
            )
            term.place = term.place or scope.place(node)
            return term
        term, *others = [self.term(arg, scope, "number") for arg in node.args]
        for other in others:
            term = self.arrays.lowering.extreme(name == "min", term, other)
        return self.arrays.lowering.magnitude(term) if name == "abs" else term

    def _does(self, node: Node, scope: Scope) -> Formula:
        pair = tuple([self._label(label, scope) for label in node.args])
        self._remark("does", pair, node, scope)
        # Not shared with other text, since the warning about a veto points at it.
        if (node, pair) not in self._questions:
            question = self._questions[node, pair] = Formula("does", (), pair, scope.place(node))
            self._sorts[question] = "truth"
        return self._questions[node, pair]

    def _label(self, node: Node, scope: Scope) -> str:
        indices = []
        for index in node.args:
            value = self._value_named(index)
            if value is None or not isinstance(self.names.entries.get(index.value), Declaration):
                value = self.term(index, scope)
            if value.op != "undefined" and not is_constant(value):
                raise not_constant(index, scope, value, "an index in does(...)")
            indices.append(spelling(value) if is_constant(value) else "?")
        return f"{node.value}[{','.join(indices)}]" if indices else str(node.value)

    def _operands(self, node: Node, scope: Scope) -> list[_Copy]:
        if node.value is None:
            return [(arg, scope) for arg in node.args]
        (body,) = node.args
        return [(body, inner) for inner in self.copies(node.value, scope, self.budget.size_of(body))]

    def _until_decided(
        self,
        node: Node,
        operands: list[_Copy],
        first_decider: Formula,
        decider: Formula,
        expand: Callable[[Node, Scope, Sort], Formula],
    ) -> list[Formula]:
        """The operands, up to one that decides the whole. Then only the remarks on that one are kept.

        One without remarks is best: `x[i - 1] /\\ i > 0` deserves no warning. Plain text is checked in full.
        """
        remarks, parts = self._remarks, list[Formula]()
        kept: list[Remarks] | None = None
        start = len(remarks)
        for operand, scope in operands:
            before, deciding = len(remarks), decider if parts else first_decider
            parts.append(expand(operand, scope, "truth"))
            if parts[-1] is deciding and not node.is_plain:
                if len(remarks) == before:
                    kept = []
                    break
                kept = kept or remarks[before:]
        if kept is not None:
            remarks[start:] = kept
        return parts

    def _junction(self, node: Node, scope: Scope) -> Formula:
        op: Op = "and" if node.kind in ("and", "forall") else "or"
        decider = FALSE if op == "and" else TRUE
        parts = self._until_decided(node, self._operands(node, scope), decider, decider, self.term)
        return self.terms.junction(op, parts)

    def _implication(self, node: Node, scope: Scope) -> Formula:
        parts = self._until_decided(node, self._operands(node, scope), FALSE, TRUE, self.term)
        return self.terms.implication(parts[0], parts[-1])

    def _equivalence(self, node: Node, scope: Scope) -> Formula:
        left, right = node.args
        return self.terms.equivalence(self.term(left, scope, "truth"), self.term(right, scope, "truth"))

    def _negation(self, node: Node, scope: Scope) -> Formula:
        return self.terms.negation(self.term(node.args[0], scope, "truth"))

    def _negative(self, node: Node, scope: Scope) -> Formula:
        return self.terms.negative(self.term(node.args[0], scope, "number"))

    def _choice(self, node: Node, scope: Scope) -> Formula:
        test, first, second = node.args
        condition = self.term(test, scope, "truth")
        if condition.op == "const" and not node.is_plain:
            return self.term(first if condition.value else second, scope)
        then, otherwise = self._alike(first, self.term(first, scope), second, self.term(second, scope))
        if self._sorts[then] != self._sorts[otherwise]:
            raise wrong_sort(second, scope, self._sorts[otherwise], self._sorts[then])
        return self.terms.choice(condition, then, otherwise)

    def _sum(self, node: Node, scope: Scope) -> Formula:
        terms = self.terms
        wanted: Sort = "truth" if node.kind == "count" else "number"
        parts = [self.term(operand, inner, wanted) for operand, inner in self._operands(node, scope)]
        if node.kind == "count":
            parts = [terms.choice(part, terms.number(1), terms.number(0)) for part in parts]
        return terms.sum(parts)

    def _numeric(self, node: Any, scope: Scope) -> Formula:
        left, right = self.term(node.args[0], scope, "number"), self.term(node.args[1], scope, "number")
        if node.kind in ("mul", "div", "mod"):
            return self.terms.product(node.kind, left, right)
        return self.terms.comparison(node.kind, left, right)

    def _equality(self, node: Any, scope: Scope) -> Formula:
        first, second = node.args
        return self._compared(node.kind, first, self.term(first, scope), second, scope)

    def _membership(self, node: Node, scope: Scope) -> Formula:
        terms, (subject, values) = self.terms, node.args
        if values.kind == "set":
            term = self.term(subject, scope)
            return terms.junction(
                "or", [self._compared("eq", subject, term, one, scope) for one in values.args]
            )
        term, low, high = [self.term(part, scope, "number") for part in (subject, *values.args)]
        return terms.junction("and", [terms.comparison("ge", term, low), terms.comparison("le", term, high)])

    def _compared(self, op: Op, first: Node, left: Formula, second: Node, scope: Scope) -> Formula:
        right = self.term(second, scope)
        if not (first.is_plain and second.is_plain and "symbol" in (left.op, right.op)):
            left, right = self._alike(first, left, second, right)
        sort = self._sorts[left]
        if sort == "truth":
            raise compared_truth(first, scope)
        if self._sorts[right] != sort:
            is_mixed = is_constant(left) and is_constant(right) and self._sorts[right] != "truth"
            if not is_mixed or self._among_numbers.isdisjoint((left, right)):
                raise wrong_sort(second, scope, self._sorts[right], sort)
        elif sort == "name":
            for variable, value, node in ((left, right, second), (right, left, first)):
                if self._lacks(variable, value, node, scope) and not variable.args:
                    return FALSE if op == "eq" else TRUE
        return self.terms.comparison(op, left, right)

    def _lacks(self, variable: Formula, value: Formula, node: Node, scope: Scope) -> bool:
        """A value that a range brings may be meant for the other copies, so it gets only a warning."""
        if value.op != "symbol" or variable not in self.arrays.enums:
            return False
        name, values = self.arrays.enums[variable]
        if value.value in values:
            return False
        hint = did_you_mean(value.value, values) or f"it has {', '.join(values[:_VALUES_SHOWN])}"
        kind: Kind = "error" if node.kind == "name" and node.value in self.names.enum_values else "warning"
        self._remark(kind, (f"{value.value} is not a value of {name}", hint), node, scope)
        return True

    def _alike(self, first: Node, left: Formula, second: Node, right: Formula) -> tuple[Formula, Formula]:
        """Beside a named value, a name that is both a value and something of another sort means the value."""
        if (self._sorts[left] == "name") == (self._sorts[right] == "name"):
            return left, right
        if self._sorts[left] == "name":
            value = self._value_named(second)
            return left, right if value is None else value
        value = self._value_named(first)
        return left if value is None else value, right

    def _value_named(self, node: Node) -> Formula | None:
        is_value = node.kind == "name" and not node.args and node.value in self.names.symbols
        return self.terms.symbol(node.value) if is_value else None


def _placed(formula: Formula, node: Node, scope: Scope) -> Formula:
    return Formula(formula.op, formula.args, formula.value, scope.place(node))
