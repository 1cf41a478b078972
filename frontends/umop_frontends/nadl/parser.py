"""Parses NADL's sections, by recursive descent.

Whether a word such as `in` or `always` is a keyword depends on where it stands, and sometimes on what follows
a whole group in brackets. A table-driven parser would need a second one in its lexer to tell.
"""

from umop import InputError, Source
from umop_frontends.lexing import END, Token
from umop_frontends.nadl.formulas import FormulaParser
from umop_frontends.nadl.syntax import (
    ActionTemplate,
    AgentTemplate,
    Constant,
    Declaration,
    Definition,
    Model,
    Node,
    Range,
    Section,
)


def parse(source: Source) -> Model:
    return _Parser(source).model()


class _Parser(FormulaParser):
    def model(self) -> Model:
        constants = self._constants() if self.accept_word("constants") else []
        self.opened = [self.expect("variables")]
        declarations = self._declarations()
        definitions = self._definitions() if self.accept_word("definitions") else []
        self.opened = [self.expect("system")]
        system = self._agents(may_cost=True) or self.fail()
        environment = self._agents(may_cost=False) if self.accept("environment") else []
        self.opened = [self.expect("initially")]
        sections = [Section(self.previous, (), self.formula()), *self._objective()]
        return Model(
            self.source,
            constants,
            declarations,
            definitions,
            system,
            environment,
            sections,
            self.references,
            self.listed,
            self.has_ranges,
            self.warnings,
        )

    def _constants(self) -> list[Constant]:
        self.opened = [self.previous]
        constants = []
        while name := self.accept("NAME"):
            if self.token.text != "=":
                self.expect("=")
            self.advance()
            constants.append(Constant(name, self._table()))
            self.abbreviations.add(name.text)
            self.accept(",")
        return constants

    def _table(self) -> Node:
        if self.token.type != "[":
            return self.formula()
        start = self.open("[").offset
        entries = [] if self.token.type == "]" else [self._table()]
        while entries and self.accept(","):
            entries.append(self._table())
        self.close("]")
        return self.finished("table", None, entries, start)

    def _declarations(self) -> list[Declaration]:
        declarations = []
        while kind := self.accept("bool") or self.accept("nat") or self.accept("enum") or self._int():
            bounds: list[Node] = []
            values: tuple[str, ...] = ()
            if kind.type != "bool":
                self.open("(")
                if kind.type == "enum":
                    values = tuple(value.text for value in self.names())
                else:
                    bounds.append(self.formula())
                if kind.type == "int":
                    self.expect(",")
                    bounds.append(self.formula())
                self.close(")")
            while True:
                declarations.append(
                    Declaration(self.expect("NAME"), kind.type, bounds, values, self.indices())
                )
                if not self.accept(","):
                    break
        return declarations

    def _int(self) -> Token | None:
        if self.at_word("int") and self.peek().type != "(":
            hint = "write int(-5, 5) t for the whole numbers from -5 to 5"
            raise InputError("an int needs its least and greatest value", self.token.place(self.source), hint)
        return self.accept_word("int")

    def _definitions(self) -> list[Definition]:
        self.opened = [self.previous]
        definitions, elsewhere = [], self.references
        while name := self.accept("NAME"):
            parameters = self._parameters(name) if self.token.type == "(" else ()
            self.expect(":=")
            self.local, self.references = dict.fromkeys(parameters, "parameter"), []
            definitions.append(Definition(name, parameters, self.formula(), self.references))
            self.abbreviations.add(name.text)
        self.local, self.references = {}, elsewhere
        return definitions

    def _parameters(self, definition: Token) -> tuple[str, ...]:
        self.open("(")
        parameters: dict[str, None] = {}
        for name in [] if self.token.type == ")" else self.names():
            if name.text in parameters:
                message = f"{definition.text} has two parameters called {name.text}"
                raise InputError(message, name.place(self.source))
            parameters[name.text] = None
        self.close(")")
        return tuple(parameters)

    def _agents(self, may_cost: bool) -> list[AgentTemplate]:
        agents = []
        while self.accept("agt:"):
            del self.opened[1:]
            agent = AgentTemplate(self.label(), self._bracketed_ranges(), [])
            while name := self.accept_label():
                agent.actions.append(self._action(name, may_cost))
            agents.append(agent)
            self.local = {}
        return agents

    def _action(self, name: Token, may_cost: bool) -> ActionTemplate:
        outer = self.local
        ranges = self._bracketed_ranges()
        self.opened[1:] = [self.expect("con:")]
        constrains = [self.reference(first)] if (first := self.accept("NAME")) else []
        while constrains and self.accept(","):
            constrains.append(self.reference(self.expect("NAME")))
        self.opened.append(self.expect("pre:"))
        precondition = self.formula()
        self.opened.append(self.expect("eff:"))
        effect, cost = self.formula(), None
        if self.at_word("cost") and self.peek().type == ":":
            if not may_cost:
                message = f"{name.text} is an action of the environment, so it has no cost"
                raise InputError(
                    message, self.token.place(self.source), "only the system's actions have costs"
                )
            self.advance()
            self.advance()
            cost = self.formula()
        self.local = outer
        return ActionTemplate(name, ranges, constrains, precondition, effect, cost)

    def _bracketed_ranges(self) -> list[Range]:
        if self.token.type != "[":
            return []
        self.open("[")
        ranges = self.ranges()
        self.close("]")
        return ranges

    def _objective(self) -> list[Section]:
        sections: list[Section] = []
        seen: dict[str, Token] = {}
        while keyword := self._section_keyword(may_be_goal="goal" not in seen):
            seen.setdefault(keyword.type, keyword)
            ranges = [] if keyword.type == "goal" else self._bracketed_ranges()
            sections.append(Section(keyword, ranges, self.formula()))
            self.local = {}
        if seen.keys() <= {"assume"}:
            self.fail()
        if self.token.type != END:
            self.expect(END)
        if "goal" in seen and "repeatedly" in seen:
            message = "`repeatedly` does not go with `goal`: a run ends at the goal"
            raise InputError(message, seen["repeatedly"].place(self.source), "keep one of the two")
        return sections

    def _section_keyword(self, may_be_goal: bool) -> Token | None:
        if assume := self.accept_word("assume"):
            self.opened.append(assume)
            if not self.accept_word("repeatedly"):
                self.fail()
            return self.opened.pop()
        goal = self.accept("goal") if may_be_goal else None
        return goal or self.accept_word("always") or self.accept_word("repeatedly")
