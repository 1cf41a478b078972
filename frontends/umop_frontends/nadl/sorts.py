"""The errors for a term of the wrong sort, or one that should be constant."""

from umop import InputError
from umop.formula import MAX_DIGITS, Formula, subterms
from umop_frontends.nadl.scope import Scope
from umop_frontends.nadl.syntax import Node
from umop_frontends.nadl.terms import Sort

_NAMES = {"truth": "true or false", "number": "a number", "name": "a named value"}
_HINTS = {
    ("number", "truth"): "compare it with something, as in x > 0",
    ("name", "truth"): "compare it with something, using = or !=",
    ("truth", "number"): "only nat and int variables and numbers take part in arithmetic",
    ("name", "number"): "named values have no order or number: compare them with = or !=",
}
_MAX_SHOWN = 40


def wrong_sort(node: Node, scope: Scope, found: Sort, wanted: Sort) -> InputError:
    message = f"{_described(node, scope)} is {_NAMES[found]}, but here it must be {_NAMES[wanted]}"
    return scope.error(node, message, _HINTS.get((found, wanted)))


def compared_truth(node: Node, scope: Scope) -> InputError:
    message = f"{_described(node, scope)} is true or false, not a value to compare"
    return scope.error(node, message, "compare truth values with <=>, or write x or ~x")


def not_constant(node: Node, scope: Scope, term: Formula, role: str) -> InputError:
    if term.op == "undefined":
        return scope.error(
            node, f"{role} has no value", "it divides by zero, or an index in it is out of range"
        )
    for part in subterms(term):
        if part.op in ("var", "next", "does"):
            cause = "what an agent does" if part.op == "does" else f"the variable {part.value}"
            return scope.error(node, f"{role} must be constant, but this depends on {cause}")
    if any(part.op in ("add", "mul") for part in subterms(term)):
        return scope.error(node, f"this number is past the limit of {MAX_DIGITS:,} digits")
    return scope.error(node, f"{role} must be constant, but this depends on the past")


def _described(node: Node, scope: Scope) -> str:
    if node.kind == "prime":
        node = node.args[0]
    if node.kind == "truth":
        return str(node.value).lower()
    text = scope.source.text[node.start : node.end]
    is_short = len(text) <= _MAX_SHOWN and "\n" not in text
    return text if not node.args or (node.kind in ("name", "call") and is_short) else "this expression"
