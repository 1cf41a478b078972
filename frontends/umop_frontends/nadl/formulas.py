"""Parses formulas, terms and ranges, by precedence climbing."""

from typing import Any

from umop import InputError, Notice, Source
from umop.formula import MAX_DEPTH
from umop_frontends.lexing import Token, integer, too_deep
from umop_frontends.nadl.cursor import Cursor
from umop_frontends.nadl.lexer import COMPARISONS, FIELDS, starts_action, starts_definition
from umop_frontends.nadl.syntax import QUANTIFIERS, Node, Range

_ITE, _IFF, _IMPLIES, _OR, _AND, _NOT, _COMPARISON, _SUM, _PRODUCT, _FACTOR = range(10)
_LEVELS = {
    "->": _ITE, "<=>": _IFF, "=>": _IMPLIES, "\\/": _OR, "/\\": _AND, "COMPARE": _COMPARISON,
    "+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "mod": _PRODUCT,
}  # fmt: skip
_RUNS = {_OR: "or", _AND: "and", _SUM: "add"}
_LEFT_GROUPING = {"<=>": "iff", "*": "mul", "/": "div", "mod": "mod"}
_MAX_CALLS = 2 * MAX_DEPTH + 2  # one for each operator, and one for each parenthesis


class FormulaParser(Cursor):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.local: dict[str, str] = {}
        """The kind of each name that a range or a definition binds here."""
        self.abbreviations: set[str] = set()
        """The constants and definitions so far."""
        self.references: list[Node] = []
        self.listed: set[str] = set()
        self.has_ranges = False
        self.warnings: list[Notice] = []
        self._calls = self._awaited_colons = 0

    def formula(self, loosest: int = _ITE) -> Node:
        self._calls += 1
        if self._calls > _MAX_CALLS:
            raise too_deep(self.token.place(self.source))
        too_tight = _FACTOR
        if self.token.type == "~" and loosest <= _NOT:
            left, too_tight = self._prefixed("not", _NOT), _NOT
        elif self.token.type == "-":
            left = self._prefixed("neg", _FACTOR)
        else:
            left = self._operand(loosest)
        while loosest <= (level := self._operator_level()) < too_tight:
            too_tight = level + (self.token.type in _LEFT_GROUPING)
            left = self._operation(left, level)
        self.could_be("/\\")
        self._calls -= 1
        return left

    def ranges(self) -> list[Range]:
        """Their names stay bound until the caller restores `local`."""
        self.has_ranges = True
        self.opened.append(self.token._replace(type="RANGES"))
        ranges: list[Range] = []
        while not ranges or self.accept(","):
            name = self.expect("NAME")
            if any(name.text == earlier.name.text for earlier in ranges):
                raise InputError(f"{name.text} has two ranges in this list", name.place(self.source))
            if not self.accept_word("in"):
                self.fail()
            values = self._values()
            if values.kind == "set":
                self.listed.update(one.value for one in values.args if one.kind == "name" and not one.args)
            self.local = {**self.local, name.text: "bound"}
            ranges.append(Range(name, values, self.formula() if self.accept_word("if") else None))
        self.opened.pop()
        return ranges

    def indices(self) -> list[Node]:
        indices = []
        while self.token.type == "[":
            self.open("[")
            indices.append(self.formula())
            if self.token.type == ",":
                message = "each index has brackets of its own"
                raise InputError(message, self.token.place(self.source), "write x[i][j]")
            self.close("]")
        return indices

    def listing(self, opening: str, closing: str) -> list[Node]:
        self.open(opening)
        members = [] if self.token.type == closing else [self.formula()]
        while members and self.accept(","):
            members.append(self.formula())
        self.close(closing)
        return members

    def reference(self, name: Token) -> Node:
        if kind := self.local.get(name.text):
            if self.token.type == "[":
                message = f"{name.text} stands for one value here, so it takes no index"
                raise InputError(message, name.place(self.source))
            return Node(kind, name.text, (), name.offset, name.end, False)
        if self.token.type == "[":
            node = self.finished("name", name.text, self.indices(), name.offset, False)
        else:
            node = Node("name", name.text, (), name.offset, name.end, name.text not in self.abbreviations)
        self.references.append(node)
        return node

    def finished(self, kind: str, value: Any, args: list[Node], start: int, is_plain: bool = True) -> Node:
        """The node that ends with the token just read."""
        node = Node(kind, value, args, start, self.previous.end, is_plain)
        if node.depth > MAX_DEPTH:
            raise too_deep(node.place(self.source))
        return node

    def _operator_level(self) -> int:
        if self.token.type != "NAME":
            return _LEVELS.get(self.token.type, -1)
        return _COMPARISON if self.at_word("in") and not self._starts_entry() else -1

    def _starts_entry(self) -> bool:
        """Whether this word is the name of the next action, definition or constant."""
        if self.brackets:
            return False
        source, word = self.source, self.token
        return self.peek().text == "=" or starts_action(source, word) or starts_definition(source, word)

    def _operation(self, left: Node, level: int) -> Node:
        if level in _RUNS:
            operands = [left]
            while _LEVELS.get(self.token.type) == level:
                if self.token.type == "-":
                    operands.append(self._prefixed("neg", _PRODUCT))
                else:
                    self.advance()
                    operands.append(self.formula(level + 1))
            return self.finished(_RUNS[level], None, operands, left.start)
        sign = self.advance()
        if level == _ITE:
            self.opened.append(sign)
            then = self.formula()
            self.expect(",")
            self.opened.pop()
            return self.finished("ite", None, [left, then, self.formula()], left.start)
        if level == _IMPLIES:
            return self.finished("implies", None, [left, self.formula(_IMPLIES)], left.start)
        if sign.type == "NAME":
            self.opened.append(sign._replace(type="in"))
            values = self._values()
            self.opened.pop()
            return self.finished("in", None, [left, values], left.start, False)
        right = self.formula(level + 1)
        kind = _LEFT_GROUPING.get(sign.type) or COMPARISONS[sign.text]
        if kind in ("div", "mod") and right.kind == "number" and right.value == 0:
            hint = "a comparison that divides by zero is always false"
            self.warnings.append(Notice("division by zero", right.place(self.source), hint))
        return self.finished(kind, None, [left, right], left.start)

    def _prefixed(self, kind: str, level: int) -> Node:
        sign = self.advance()
        return self.finished(kind, None, [self.formula(level)], sign.offset)

    def _operand(self, loosest: int) -> Node:
        token = self.token
        if self._awaited_colons and token.type.removesuffix(":") in FIELDS:  # forall(i in 0..pre: ...)
            self.reread_as(token := Token("NAME", token.text[:-1], token.offset))
        if token.type == "NAME":
            self.advance()
            if self.token.type == "(":
                return self._call(token)
            node = self.reference(token)
            if self.token.type != "'":
                return node
            primed = Node("prime", None, (node,), node.start, self.advance().end)
            primed.depth = node.depth
            return primed
        if token.type == "NUMBER":
            return Node("number", integer(token, self.source), (), token.offset, self.advance().end)
        if token.type == "(":
            self.open("(")
            inner = self.formula()
            closing = self.close(")")
            if inner.args and inner.kind not in ("name", "prime", "does"):
                inner.start, inner.end = token.offset, closing.end
            return inner
        if token.type in ("true", "false"):
            return Node("truth", token.type == "true", (), token.offset, self.advance().end)
        if token.type == "does":
            return self._does()
        self.could_be("NAME", "NUMBER", "(", "does", *["~"] * (loosest <= _NOT))
        self.fail()

    def _call(self, name: Token) -> Node:
        word = name.text.lower()
        if word not in QUANTIFIERS or (name.text in self.abbreviations and not self._ranges_follow()):
            call = self.finished("call", name.text, self.listing("(", ")"), name.offset, False)
            self.references.append(call)
            return call
        outer = self.local
        self.opened.append(name._replace(type="QUANTIFIER"))
        self.open("(")
        self._awaited_colons += 1
        ranges = self.ranges()
        self._awaited_colons -= 1
        self.expect(":")
        body = self.formula()
        self.close(")")
        self.opened.pop()
        self.local = outer
        return self.finished(word, ranges, [body], name.offset, False)

    def _ranges_follow(self) -> bool:
        """Tells a quantifier from a definition of the same name, by the colon in its parentheses."""
        token, previous, depth = self.token, self.previous, 0
        while self.token.text and not (depth == 1 and self.token.text.endswith(":")):
            depth += {"(": 1, ")": -1}.get(self.advance().type, 0)
            if not depth:
                break
        self.reread_as(token)
        self.previous = previous
        return depth > 0

    def _does(self) -> Node:
        self.opened.append(keyword := self.advance())
        self.open("(")
        agent = self._indexed_label()
        self.expect(",")
        action = self._indexed_label()
        self.close(")")
        self.opened.pop()
        node = self.finished("does", None, [agent, action], keyword.offset)
        node.depth -= 1
        return node

    def _indexed_label(self) -> Node:
        name = self.label()
        indices = self.listing("[", "]") if self.token.type == "[" else []
        if self.token.type == "[":
            message = "the indices of an agent or an action share one pair of brackets"
            raise InputError(message, self.token.place(self.source), f"write {name.text}[i, j]")
        return self.finished("label", name.text, indices, name.offset, not indices)

    def _values(self) -> Node:
        start = self.token.offset
        if self.token.type == "{":
            return self.finished("set", None, self.listing("{", "}"), start)
        if self.token.type == "[":
            message = "square brackets give no range"
            raise InputError(message, self.token.place(self.source), "write 1..5 or {a, b}")
        low = self.formula(_SUM)
        self.expect("..")
        return self.finished("interval", None, [low, self.formula(_SUM)], start)
