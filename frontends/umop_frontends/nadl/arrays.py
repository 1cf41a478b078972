"""The variables and constants of a model, and their elements."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import Any, NamedTuple

from umop import Family, Variable
from umop.formula import Formula, subterms
from umop_frontends.nadl.lowering import Lowering
from umop_frontends.nadl.tables import levels
from umop_frontends.nadl.terms import Sort, Terms

_SORTS: dict[str, Sort] = {"bool": "truth", "nat": "number", "int": "number", "enum": "name"}


class Array(NamedTuple):
    """A variable or a constant by itself is an array without indices."""

    cells: Any
    """Nested lists of formulas."""
    sort: Sort
    sizes: Sequence[int]
    """For a table, those of its longest rows."""


class Arrays:
    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self.variables: dict[str, Variable] = {}
        self.families: list[Family] = []
        self.lowering = Lowering(terms, self.variables)
        self.declared: dict[str, Array] = {}
        self.enums: dict[Formula, tuple[str, tuple[str, ...]]] = {}
        """For a term that is an enum variable or an element of an enum array, its name and its values."""
        self._next_cells: dict[str, Any] = {}
        self._elements: dict[object, tuple[Formula, list[str]]] = {}
        self._values: dict[str, tuple[str, ...]] = {}

    def add_constant(self, name: str, value: Any) -> None:
        sizes = [max(map(len, rows)) for rows in levels(value)[:-1]]
        self.declared[name] = Array(_mapped(value, self._terms.number), "number", sizes)

    def add_variables(self, like: Variable, sizes: Sequence[int]) -> None:
        name = like.name
        self._values[name] = like.names
        self.declared[name] = Array(self._cells(name, like, sizes), _SORTS[like.kind], sizes)
        if sizes:
            indices = tuple(product(*map(range, sizes))) if all(sizes) else ()
            members = tuple(name + "".join([f"[{at}]" for at in index]) for index in indices)
            self.families.append(Family(name, "variables", members, indices))

    def element(self, name: str, indices: Sequence[Formula], is_next: bool) -> tuple[Formula, list[str]]:
        """Also the variables whose next values that may be."""
        key = name, is_next, *indices
        if key not in self._elements:
            cells, sort, _ = self.declared[name]
            if is_next:
                if name not in self._next_cells:
                    self._next_cells[name] = _mapped(cells, self.next_of)
                cells = self._next_cells[name]
            term = self.lowering.element(cells, indices, self._terms.nothing[sort])
            if sort == "name" and term.args:
                self.enums[term] = name, self._values[name]
            inside = (
                subterms(term, known=[index for index in indices if index is not term]) if is_next else ()
            )
            self._elements[key] = term, [node.value for node in inside if node.op == "next"]
        return self._elements[key]

    def next_of(self, variable: Formula) -> Formula:
        term = self._terms.leaf("next", variable.value, self._terms.sorts[variable])
        if variable in self.enums:
            self.enums[term] = self.enums[variable]
        return term

    def is_outside(self, name: str, indices: Sequence[Formula]) -> bool:
        """Whether a constant among the indices is out of range."""
        cells, _, sizes = self.declared[name]
        for index, size in zip(indices, sizes, strict=False):
            if index.op != "const":
                cells = None
            elif not 0 <= index.value < (size if cells is None else len(cells)):
                return True
            elif cells is not None:
                cells = cells[index.value]
        return False

    def extent(self, name: str) -> str:
        """For a hint."""
        cells, _, sizes = self.declared[name]
        if not all(sizes):
            return f"{name} is empty"
        last = ""
        while isinstance(cells, list) and cells:
            last, cells = f"{last}[{len(cells) - 1}]", cells[-1]
        return f"{name} runs from {name}{'[0]' * len(sizes)} to {name}{last}"

    def _cells(self, name: str, like: Variable, sizes: Sequence[int]) -> Any:
        if sizes:
            return [self._cells(f"{name}[{at}]", like, sizes[1:]) for at in range(sizes[0])]
        self.variables[name] = Variable(name, like.kind, like.size, like.names, like.place, like.low)
        term = self._terms.leaf("var", name, _SORTS[like.kind])
        if like.names:
            self.enums[term] = name, like.names
        return term


def _mapped(cells: Any, change: Callable[[Any], Formula]) -> Any:
    return [_mapped(cell, change) for cell in cells] if isinstance(cells, list) else change(cells)
