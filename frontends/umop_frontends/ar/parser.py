"""The grammar of AR's statements."""

from typing import Any

from umop import Place, Source
from umop.formula import TRUE, Formula
from umop_frontends.ar.connectives import ConnectiveBuilder, Parts
from umop_frontends.ar.domain import Domain
from umop_frontends.ar.lexer import tokens
from umop_frontends.ar.mistakes import explain
from umop_frontends.ar.names import Resolver, Statement
from umop_frontends.lalr import rule, run


def parse(source: Source) -> Domain:
    # Reading all tokens first refuses `C after A` as unsupported before its `C` fails as a statement.
    read = list(tokens(source))
    resolver = Resolver(source)
    statements = run(_StatementBuilder(resolver), source, read, explain)
    return resolver.finish(statements, Place(source, read[-1].offset, 0))


class _StatementBuilder(ConnectiveBuilder):
    """Declarations take effect at once. Other statements wait, as they may use names declared later."""

    def __init__(self, resolver: Resolver) -> None:
        super().__init__(resolver.source)
        self.resolver = resolver

    @rule("start: statements", "statements: statements declaration ;", "negation: factor")
    def first(self, parts: Parts) -> Any:
        return parts[0]

    @rule("statements:", "domain:", "names: NAME", "values: VALUE")
    def start_list(self, parts: Parts) -> Parts:
        return parts

    @rule("names: names , NAME", "values: values , VALUE")
    def extend_list(self, parts: Parts) -> Any:
        return self.append(parts)

    @rule("statements: statements statement ;")
    def statement(self, parts: Parts) -> Any:
        return self.append(parts[:2])

    @rule("domain: : { values }")
    def domain(self, parts: Parts) -> Any:
        return parts[2]

    @rule("declaration: fluent names domain", "declaration: noninertial fluent names domain")
    def fluents(self, parts: Parts) -> None:
        for name in parts[-2]:
            self.resolver.declare_fluent(name, parts[-1], inertial=parts[0].type == "fluent")

    @rule("declaration: action names")
    def actions(self, parts: Parts) -> None:
        for name in parts[1]:
            self.resolver.declare_action(name)

    @rule("statement: always formula", "statement: initially formula", "statement: goal formula")
    def fact(self, parts: Parts) -> Statement:
        return Statement(parts[0].type, [], parts[1:])

    @rule("statement: NAME causes formula condition")
    def causes(self, parts: Parts) -> Statement:
        return Statement("causes", parts[:1], parts[2:])

    @rule("statement: NAME possibly changes NAME condition")
    def releases(self, parts: Parts) -> Statement:
        return Statement("releases", [parts[0], parts[3]], parts[4:])

    @rule("statement: impossible NAME condition")
    def impossible(self, parts: Parts) -> Statement:
        return Statement("requires", [parts[1]], [~parts[2]])

    @rule("statement: NAME has preconditions formula")
    def preconditions(self, parts: Parts) -> Statement:
        return Statement("requires", parts[:1], parts[3:])

    @rule("condition:", "condition: if formula")
    def condition(self, parts: Parts) -> Any:
        return parts[1] if parts else TRUE

    @rule("factor: NAME")
    def fluent(self, parts: Parts) -> Formula:
        return Formula("var", (), parts[0].text, parts[0].place(self.source))

    @rule("factor: NAME is VALUE", "factor: NAME = VALUE", "factor: NAME != VALUE")
    def has_value(self, parts: Parts) -> Formula:
        value = Formula("symbol", (), parts[2].text, parts[2].place(self.source))
        return self.join("ne" if parts[1].type == "!=" else "eq", [self.fluent(parts), value])
