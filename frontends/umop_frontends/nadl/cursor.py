"""A position among the tokens, which remembers enough to explain a syntax error."""

from typing import NoReturn

from umop import Source
from umop.formula import MAX_DEPTH
from umop_frontends.lexing import Token, too_deep
from umop_frontends.mistakes import Stuck
from umop_frontends.nadl.lexer import as_label, scan
from umop_frontends.nadl.mistakes import explain


class Cursor:
    """Most keywords are not reserved. They come as a NAME, and the parser asks for them where they can stand."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.token, self._position = scan(source, 0)
        self.previous = Token("", "", 0)
        self.opened: list[Token] = []
        """The first token of each unfinished construct, outermost first."""
        self.brackets = 0
        self._tried: list[str] = []

    def advance(self) -> Token:
        self.previous = self.token
        self.token, self._position = scan(self.source, self._position)
        self._tried = []
        return self.previous

    def reread_as(self, token: Token) -> None:
        self.token, self._position = token, token.end

    def could_be(self, *kinds: str) -> None:
        """Note what else could have stood here."""
        self._tried += kinds

    def accept(self, kind: str) -> Token | None:
        if self.token.type == kind:
            return self.advance()
        self._tried.append(kind)
        return None

    def expect(self, kind: str) -> Token:
        return self.accept(kind) or self.fail()

    def at_word(self, word: str) -> bool:
        return self.token.type == "NAME" and self.token.text.lower() == word

    def accept_word(self, word: str) -> Token | None:
        if self.at_word(word):
            self.token = self.token._replace(type=word)
        return self.accept(word)

    def peek(self) -> Token:
        return scan(self.source, self._position)[0]

    def accept_label(self) -> Token | None:
        if (label := as_label(self.source, self.token)) is not self.token:
            self.reread_as(label)
        return self.accept("NAME")

    def label(self) -> Token:
        return self.accept_label() or self.fail()

    def names(self) -> list[Token]:
        names = [self.expect("NAME")]
        while self.accept(","):
            names.append(self.expect("NAME"))
        return names

    def open(self, bracket: str) -> Token:
        self.brackets += 1
        if self.brackets > MAX_DEPTH:
            raise too_deep(self.token.place(self.source))
        self.opened.append(self.expect(bracket))
        return self.previous

    def close(self, bracket: str) -> Token:
        closing = self.expect(bracket)
        self.brackets -= 1
        self.opened.pop()
        return closing

    def fail(self) -> NoReturn:
        previous = self.previous if self.previous.type else None
        raise explain(Stuck(self.source, self.token, previous, frozenset(self._tried), self.opened))
