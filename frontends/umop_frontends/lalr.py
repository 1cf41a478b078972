"""Runs lark's LALR(1) parser over a language's own tokens, and builds values with no parse tree.

This uses lark's internals, hence the pin: the messages read the parser's stack, which no public call gives.
Nor do the public ways start better. With lark 1.3.1, a process reads robot-baby.nadl in 146 ms of CPU time
(median of 21). `Lark(text)` takes 185 ms. `Lark.load` takes 147 ms, from a pickle of the same internals, and
`cache=` writes one at run time. A stand-alone parser takes 110 ms, but is 3,500 generated lines under the MPL.
"""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, TypeVar

from lark.common import ParserConf
from lark.exceptions import UnexpectedToken
from lark.grammar import NonTerminal, Rule, Terminal
from lark.parsers.lalr_analysis import LALR_Analyzer
from lark.parsers.lalr_parser_state import ParseConf, ParserState

from umop import InputError, Source
from umop.formula import MAX_DEPTH
from umop_frontends.lexing import END, Token, too_deep
from umop_frontends.mistakes import Stuck

_Method = TypeVar("_Method", bound=Callable[..., Any])
_START = "start"
# A level of nesting holds at most four stack entries (`c -> a ,`), and may sit in a parenthesis.
_MAX_STACK = 5 * MAX_DEPTH + 100


def rule(*productions: str) -> Callable[[_Method], _Method]:
    """Mark a builder's method as the action of productions such as `sum: sum + term`.

    The method gets the list of the parts' values. A symbol that no production defines is a token type.
    """

    def mark(method: _Method) -> _Method:
        vars(method)["productions"] = productions
        return method

    return mark


def run(
    builder: object, source: Source, tokens: Iterable[Token], explain: Callable[[Stuck], InputError]
) -> Any:
    """The value that `builder` gives to the symbol `start`. `tokens` ends with one of type END."""
    table, actions = _compile(type(builder))  # type: ignore[arg-type]
    callbacks: Any = {production: getattr(builder, name) for production, name in actions.items()}
    state: Any = ParserState(ParseConf(table, callbacks, _START), None)  # type: ignore[arg-type]
    previous = value = None
    for token in tokens:
        try:
            value = state.feed_token(token, token.type == END)
        except UnexpectedToken:
            raise explain(Stuck(source, token, previous, _accepted(state), state.value_stack)) from None
        if len(state.state_stack) > _MAX_STACK:
            raise too_deep(token.place(source))
        previous = token
    return value


@cache
def _compile(builder: type) -> tuple[Any, dict[Rule, str]]:
    productions = [
        (*production.split(":", 1), name)
        for name in dir(builder)
        for production in getattr(getattr(builder, name), "productions", ())
    ]
    defined = {origin for origin, _, _ in productions}
    actions = {
        Rule(
            NonTerminal(origin),
            [NonTerminal(part) if part in defined else Terminal(part) for part in parts.split()],
        ): name
        for origin, parts, name in productions
    }
    analyzer = LALR_Analyzer(ParserConf(list(actions), {}, [_START]), strict=True)
    analyzer.compute_lalr()  # type: ignore[no-untyped-call]
    return analyzer.parse_table, actions


def _accepted(state: Any) -> frozenset[str]:
    """Try each lookahead, since an LALR state lists some that fail after a reduction."""
    table = state.parse_conf.parse_table
    nonterminals = {production.origin.name for production in state.parse_conf.callbacks}
    accepted = set()
    for kind in table.states[state.position].keys() - nonterminals:
        trial = state.copy(deepcopy_values=False)
        trial.parse_conf = ParseConf(table, {}, _START)
        try:
            trial.feed_token(Token(kind, "", 0), kind == END)
        except UnexpectedToken:
            continue
        accepted.add(kind)
    return frozenset(accepted)
