"""Reading the numbers of a task: the metric, the `increase` effects and the values in `:init`.

A number that cannot be read is a warning, not an error. Saved plans read their sources again, and some
were made when umop did not look at numbers.
"""

from __future__ import annotations

import re
from fractions import Fraction

from umop import InputError, Notice, UnsupportedError, did_you_mean
from umop_frontends.pddl.amounts import OPERATORS, Amount, FunctionTerm, Values
from umop_frontends.pddl.expressions import Expression
from umop_frontends.pddl.lifted import Lifted, Parameters, show
from umop_frontends.pddl.names import Names

_TOTAL_COST, _REWARD = "total-cost", "reward"
_NUMBER = re.compile(r"[-+]?(\d{1,100}\.?\d{0,100}|\.\d{1,100})(e[-+]?\d{1,2})?", re.ASCII)


class CostReader:
    """The cost is the function that the metric minimises or, without one, `total-cost`."""

    def __init__(self, names: Names, actions: list[Expression], metrics: list[Expression]) -> None:
        self._names = names
        self._increased = _increased_functions(actions, names)
        self._first_cost: Expression | None = None
        self._first_reads: dict[str, Expression] = {}
        self._has_rewards = False
        self.values: Values = {}
        self.metric: str | None = None
        for metric in metrics:
            self._read_metric(metric)

    def increase(self, expression: Expression, scope: Parameters) -> Lifted:
        """Only the cost is kept: nothing reads the other functions."""
        keyword, *parts = expression.items
        if not parts or not _name_of(parts[0]):
            raise keyword.error("expected a function and an amount, such as (increase (total-cost) 1)")
        try:
            if len(parts) != 2:
                raise keyword.error(f"increase takes 2 parts, not {len(parts)}")
            reads: dict[str, Expression] = {}
            amount = self._amount(parts[1], scope, reads)
        except InputError as error:
            self._forgive(error, "this increase")
            return Lifted("and")
        if _name_of(parts[0]) != (self.metric or _TOTAL_COST):
            return Lifted("and")
        self._first_cost = self._first_cost or keyword
        self._first_reads = reads | self._first_reads
        return Lifted("increase", amount=amount)

    def is_reward(self, change: Expression) -> bool:
        """Whether an `increase` or a `decrease` is of PPDDL's reward, which is then ignored."""
        if not change.items[1:] or _name_of(change.items[1]) != _REWARD or self.metric == _REWARD:
            return False
        self.ignore_rewards(change.items[0])
        return True

    def ignore_rewards(self, where: Expression) -> None:
        if not self._has_rewards:
            self._warn("rewards are ignored", where)
        self._has_rewards = True

    def initial_value(self, expression: Expression) -> None:
        _, target, written = expression.items
        if target.word == written.word and target.word in self._names.objects:
            return
        try:
            function, value = _function_term(target), _number(written)
        except InputError as error:
            self._forgive(error, "this value")
            return
        if self.values.setdefault(function, value) != value:
            self._warn(f"{show(function)} is given two values, and the first counts", written)

    def warn_of_costs(self) -> None:
        """Call this once the actions and `:init` are read."""
        if self._first_cost and not self.metric:
            remedy = "to count them, add (:metric minimize (total-cost)) to the problem"
            self._warn("action costs are ignored, as no metric names them", self._first_cost, remedy)
        valued = {(function[0], len(function)) for function in self.values}
        for name, use in self._first_reads.items():
            if (name, len(_function_term(use))) not in valued:
                hint = did_you_mean(name, sorted({other for other, _ in valued} - {name}))
                message = f":init has no value for any {show(_function_term(use))}"
                self._warn(f"{message}, so an action that would cost that does not apply", use, hint)

    def _read_metric(self, metric: Expression) -> None:
        keyword, *parts = metric.items
        is_plain = len(parts) == 2 and parts[0].word == "minimize" and len(parts[1].items) <= 1
        name = _name_of(parts[1]) if is_plain else ""
        if self.metric:
            self._warn("this second metric is ignored", keyword)
        elif len(parts) == 2 and parts[0].word == "maximize" and _name_of(parts[1]) == _REWARD:
            self.ignore_rewards(keyword)
        elif not name:
            self._warn(
                "this metric is ignored", keyword, "costs take the form (:metric minimize (total-cost))"
            )
        elif name not in self._increased:
            hint = did_you_mean(name, sorted(self._increased))
            self._warn(f"this metric is ignored: no action increases {name}", parts[1], hint)
        else:
            self.metric = name

    def _amount(self, expression: Expression, scope: Parameters, reads: dict[str, Expression]) -> Amount:
        if expression.head in OPERATORS:
            parts = [self._amount(part, scope, reads) for part in expression.items[1:]]
            if expression.head == "-" and len(parts) == 1:
                parts.insert(0, Amount())
            if len(parts) < 2:
                raise expression.items[0].error(f"{expression.head} needs two numbers")
            return Amount(operator=expression.head, parts=tuple(parts))
        if expression.word and not expression.word[0].isalpha():
            return Amount(_number(expression))
        name, *_ = function = _function_term(expression)
        if name == _TOTAL_COST and name in self._increased:
            raise expression.error(f"an amount cannot depend on {name}")
        if name in self._increased:
            message = f"numeric fluents are not supported ({name} is both increased and read)"
            raise UnsupportedError(message, expression.place)
        for argument in expression.items[1:]:
            if argument.word.startswith("?") and argument.word not in scope:
                raise argument.error(
                    f"undeclared variable {argument.word}", did_you_mean(argument.word, scope)
                )
        reads.setdefault(name, expression)
        return Amount(function=function)

    def _forgive(self, error: InputError, what: str) -> None:
        self._names.warnings.append(Notice(f"{what} is ignored: {error.message}", error.place, error.hint))

    def _warn(self, message: str, expression: Expression, hint: str | None = None) -> None:
        self._names.warnings.append(Notice(message, expression.place, hint))


def chance_in(expression: Expression) -> Fraction:
    """A decimal, or a fraction such as 1/3."""
    above, slash, below = expression.word.partition("/")
    if not _NUMBER.fullmatch(above) or (slash and not (_NUMBER.fullmatch(below) and Fraction(below))):
        raise expression.error("expected a chance, such as 0.25 or 1/4")
    if (chance := Fraction(above) / Fraction(below or 1)) < 0:
        raise expression.error("a chance cannot be below 0")
    return chance


def _increased_functions(actions: list[Expression], names: Names) -> set[str]:
    if "increase" in names.predicates:
        return set()
    lists = list(actions)
    for outer in lists:
        lists += [inner for inner in outer.items if inner.items]
    return {_name_of(found.items[1]) for found in lists if found.head == "increase" and found.items[1:]}


def _name_of(function: Expression) -> str:
    """A function with no arguments may go without parentheses."""
    return function.word or function.head


def _function_term(expression: Expression) -> FunctionTerm:
    words = tuple([item.word for item in expression.items or [expression]])
    if not all(words):
        raise expression.error("expected a function and names, such as (fare a b)")
    return words


def _number(expression: Expression) -> Fraction:
    if not _NUMBER.fullmatch(expression.word):
        raise expression.error("expected a number")
    return Fraction(expression.word)
