"""One disjunct of the transition relation."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from umop.base.lazy import lazy
from umop.symbolic.layout import Layout
from umop.symbolic.manager import Manager, Node
from umop.symbolic.product import Product

Bits = frozenset[int]
NO_BITS: Bits = frozenset()


_USES_BEFORE_SHORTCUT = 3


class Side(NamedTuple):
    """The conjuncts that decide the next values of the `changed` variables."""

    changed: frozenset[int] = frozenset()
    parts: Sequence[Node] = ()


class Branch:
    """The conjunction of the `environment` and `system` parts. Other variables keep their values.

    The two sides are applied one after the other, so the `environment` parts and the `system` parts must
    not name each other's action bits. Where they would, all parts are passed as `system`.

    `functional` says that the system parts allow at most one next value for each action. Then the outcome
    stands for the action, and no preimage of states needs the system's action bits. `system` may already
    be rid of them, if `labelled` can build the parts that have them.
    """

    def __init__(
        self,
        manager: Manager,
        layout: Layout,
        environment: Side,
        system: Side,
        functional: bool,
        labelled: Callable[[], Sequence[Node]] | None = None,
    ) -> None:
        self.functional = functional
        self._manager = manager
        self._layout = layout
        self._environment = environment.parts
        self._system = system.parts
        self._build_labelled = labelled
        changed = environment.changed | system.changed
        self.changed_bits = frozenset(bit for variable in changed for bit in layout.current[variable])
        self._prime = manager.renamer({bit: bit + 1 for bit in self.changed_bits})
        self._next_bits = frozenset(bit + 1 for bit in self.changed_bits)
        self._environment_next = frozenset(
            bit for variable in environment.changed for bit in layout.next[variable]
        )
        self._products: dict[tuple[str, Bits, Bits], Product] = {}
        self._last_safe_relation: tuple[Node, int, Product | None] = None, 0, None
        self._last_safe: tuple[Node, Node] | None = None

    @property
    def deterministic(self) -> bool:
        """True if it is so by construction. False does not rule it out."""
        return self.functional and not self._environment

    def preimage(self, towards: Node, within: Node | None, keep: Bits = NO_BITS) -> Node:
        """States with an action that may lead into `towards`, and must lead into `within`.

        `keep` is the action bits of one side, which then stay in the result.
        """
        if within is None:
            return self._act(self._react(self._prime(towards), keep), keep)
        safe = self._safe(within)
        surely = towards == within and not keep & self._layout.environment_bits
        if self.functional:
            progress = self._can_react if surely else self._react(self._prime(towards), keep)
            return self._act(progress & safe, keep)
        system_bits = self._layout.system_bits
        if not surely and not keep and (shortcut := self._safe_relation(safe)):
            return shortcut(self._prime(towards))
        progress = self._manager.true if surely else self.preimage(towards, None, keep | system_bits)
        return self._manager.and_exists(progress, safe, system_bits - keep)

    def rules_among(self, rules: Node, towards: Node) -> Node:
        """Those of `rules` that may lead into `towards`. Only their own actions are looked at."""
        system_bits = self._layout.system_bits
        return self._act(self._react(self._prime(towards), system_bits) & rules, system_bits)

    def image(self, source: Node, labelled: bool) -> Node:
        """The successors of states or, if `labelled`, of state-action rules."""
        layout = self._layout
        private = layout.environment_bits | (NO_BITS if labelled else layout.system_bits)
        bits = self.changed_bits | layout.environment_bits | layout.system_bits
        parts = [*(self._labelled if labelled else self._system), *self._environment]
        return self._unprime(self._product("image", parts, bits, private)(source))

    def _safe(self, within: Node) -> Node:
        """The system's outcomes (if functional) or its actions (if not) that cannot leave `within`."""
        if self._last_safe is None or self._last_safe[0] != within:
            escapes = self._react(~self._prime(within), NO_BITS)
            if not self.functional:
                escapes = ~self._applicable | self._act(escapes, self._layout.system_bits)
            self._last_safe = within, ~escapes
        return self._last_safe[1]

    def _safe_relation(self, safe: Node) -> Product | None:
        """The safe actions' transitions without their bits, once a long search has shown that it may pay."""
        manager, (known, uses, relation) = self._manager, self._last_safe_relation
        if known is not safe:
            uses, relation = 0, None
        if uses == _USES_BEFORE_SHORTCUT and len(self._system) == 1 and not self._environment:
            (labelled,) = self._labelled
            if manager.size(safe) <= manager.size(labelled):
                choices = self._layout.system_bits | self._layout.environment_bits
                relation = Product(
                    manager, [manager.and_exists(labelled, safe, choices)], self._next_bits, NO_BITS
                )
        self._last_safe_relation = safe, uses + 1, relation
        return relation

    def _react(self, target: Node, keep: Bits) -> Node:
        """Step back through the environment's parts."""
        if not self._environment:
            return target
        choices = self._layout.environment_bits - keep
        return self._product("environment", self._environment, self._environment_next | choices, choices)(
            target
        )

    def _act(self, target: Node, keep: Bits) -> Node:
        """Step back through the system's parts."""
        if not keep:
            return self._act_on_states(target)
        return self._system_product(keep)(target)

    @lazy
    def _act_on_states(self) -> Product:
        return self._system_product(NO_BITS)

    def _system_product(self, keep: Bits) -> Product:
        layout = self._layout
        choices = (layout.system_bits | layout.environment_bits) - keep
        parts = self._labelled if keep & layout.system_bits else self._system
        return self._product("system", parts, (self._next_bits - self._environment_next) | choices, choices)

    def _product(self, use: str, parts: Sequence[Node], bits: Bits, private: Bits) -> Product:
        if (use, bits, private) not in self._products:
            self._products[use, bits, private] = Product(self._manager, parts, bits, private)
        return self._products[use, bits, private]

    @lazy
    def _labelled(self) -> Sequence[Node]:
        return self._build_labelled() if self._build_labelled else self._system

    @lazy
    def _unprime(self) -> Callable[[Node], Node]:
        return self._manager.renamer({bit + 1: bit for bit in self.changed_bits})

    @lazy
    def _can_react(self) -> Node:
        return self._react(self._manager.true, NO_BITS)

    @lazy
    def _applicable(self) -> Node:
        return self._act(self._can_react, self._layout.system_bits)
