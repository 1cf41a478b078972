"""What each name means throughout a file."""

from umop import InputError, did_you_mean
from umop_frontends.nadl.mistakes import FOREIGN
from umop_frontends.nadl.scope import Scope
from umop_frontends.nadl.syntax import QUANTIFIERS, Constant, Declaration, Definition, Model, Node

Entry = Constant | Declaration | Definition
_FUNCTIONS = {"abs": 1, "min": None, "max": None, "previously": 1, "once": 1, "historically": 1, "since": 2}
_NOUNS = {Constant: "constant", Declaration: "variable", Definition: "definition"}


class Names:
    def __init__(self, model: Model) -> None:
        self.entries: dict[str, Entry] = {}
        entries: list[Entry] = [*model.constants, *model.declarations, *model.definitions]
        for entry in entries:
            first = self.entries.setdefault(entry.name.text, entry)
            if first is not entry:
                message = f"{_NOUNS[type(entry)]} {entry.name.text} is declared twice"
                hint = f"it was first declared on line {first.name.place(model.source).line}"
                raise InputError(message, entry.name.place(model.source), hint)
        self.enum_values = {
            value for values in {one.values for one in model.declarations} for value in values
        }
        self.symbols = self.enum_values | (model.listed - self.entries.keys())
        self.table_depths: dict[str, int | None] = {}
        """How many indices each constant takes. None for a table without a number in it."""

    def resolve(self, node: Node, scope: Scope) -> Entry | str:
        """What a `name` or a `call` refers to: an entry, a symbol or a function. It has the right `args`."""
        name = node.value
        entry = self.entries.get(name)
        is_known = entry is not None and (isinstance(entry, Declaration) or entry.body.end <= node.start)
        if node.kind == "call" and name.lower() in _FUNCTIONS:
            if not (is_known and isinstance(entry, Definition) and entry.parameters):
                _check_count(node, scope, _FUNCTIONS[name.lower()], "argument")
                return str(name.lower())
        elif not is_known and node.kind == "name" and name in self.symbols:
            _check_count(node, scope, 0, "index")
            return str(name)
        if entry is None:
            raise self._unknown(node, scope)
        if not is_known:
            raise _too_early(entry, node, scope)
        if node.args or node.kind == "call":
            _check_brackets(entry, node, scope)
        if isinstance(entry, Declaration):
            _check_count(node, scope, len(entry.sizes), "index")
        elif isinstance(entry, Definition):
            _check_count(node, scope, len(entry.parameters), "argument")
        else:
            _check_count(node, scope, self.table_depths[name], "index")
        return entry

    def reject_self_use(self, definition: Definition, scope: Scope) -> None:
        for node in definition.references:
            if node.value == definition.name.text:
                self.resolve(node, scope)

    def _unknown(self, node: Node, scope: Scope) -> InputError:
        name = node.value
        if node.kind == "call":
            definitions = [known for known, entry in self.entries.items() if isinstance(entry, Definition)]
            hint = FOREIGN.get(name.lower()) or did_you_mean(name, [*definitions, *_FUNCTIONS, *QUANTIFIERS])
            return scope.error(node, f"unknown definition {name}", hint)
        hint = did_you_mean(name, [*self.entries, *sorted(self.symbols), *scope.values])
        if self.table_depths or scope.values:
            return scope.error(node, f"unknown name {name}", hint)
        return scope.error(
            node, f"unknown {'variable or value' if self.symbols else 'variable'} {name}", hint
        )


def _too_early(entry: Entry, node: Node, scope: Scope) -> InputError:
    noun = _NOUNS[type(entry)]
    if entry.name.offset < node.start:
        return scope.error(node, f"{noun} {node.value} uses itself", f"a {noun} may use only earlier ones")
    hint = f"it is defined on line {entry.name.place(scope.source).line}, and known only from there on"
    return scope.error(node, f"{noun} {node.value} is used before it is defined", hint)


def _check_brackets(entry: Entry, node: Node, scope: Scope) -> None:
    name, is_definition = node.value, isinstance(entry, Definition)
    if is_definition and node.kind != "call":
        raise scope.error(
            node, f"{name} is a definition, so it takes no index", "arguments go in parentheses"
        )
    if not is_definition and node.kind == "call":
        hint = "an index goes in square brackets, and a product needs *"
        raise scope.error(node, f"{name} is a {_NOUNS[type(entry)]}, so it takes no arguments", hint)


def _check_count(node: Node, scope: Scope, wanted: int | None, noun: str) -> None:
    """`wanted` is None for one or more."""
    given = len(node.args)
    if given != wanted and not (wanted is None and given):
        count = "at least 1" if wanted is None else wanted or "no"
        nouns = noun if wanted in (1, None) else {"index": "indices", "argument": "arguments"}[noun]
        raise scope.error(node, f"{node.value} takes {count} {nouns}, but has {given or 'none'} here")
