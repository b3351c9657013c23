"""A place in a list of tokens."""

from typing import NoReturn

from cnconvert.readers.tenuto.reporter import Reporter
from cnconvert.readers.tenuto.tokens import CLOSERS, END, NUMBER, Token
from cnconvert.readers.typed_bars import quoted

_ALL_CLOSERS = frozenset(CLOSERS.values())


class Cursor:
    def __init__(self, tokens: list[Token], after: Token, reporter: Reporter) -> None:
        """`after` gives the place of the end, if there are no tokens."""
        last = tokens[-1] if tokens else after
        self._end = Token(END, "", last.offset + len(last.text), last.file)
        self._tokens = tokens
        self._index = 0
        self._opened: list[Token] = []
        self.reporter = reporter
        self.token = self.peek(0)

    def peek(self, ahead: int = 1) -> Token:
        index = self._index + ahead
        return self._tokens[index] if index < len(self._tokens) else self._end

    @property
    def taken(self) -> int:
        return self._index

    def since(self, start: int) -> list[Token]:
        return self._tokens[start : self._index]

    def take(self) -> Token:
        taken = self.token
        index = self._index = self._index + 1
        self.token = self._tokens[index] if index < len(self._tokens) else self._end
        return taken

    def accept(self, kind: str) -> Token | None:
        return self.take() if self.token.kind == kind else None

    def expect(self, kind: str, what: str = "") -> Token:
        if self.token.kind != kind:
            self.unexpected(what or f"`{kind}`")
        return self.take()

    def integer(self, what: str) -> int:
        if self.token.kind != NUMBER or "." in self.token.text:
            self.unexpected(what)
        return int(self.take().text)

    def open(self, kind: str) -> Token:
        self._opened.append(self.expect(kind))
        self.reporter.check("nesting", len(self._opened), self._opened[-1])
        return self._opened[-1]

    def close(self, what: str = "") -> None:
        closer = CLOSERS[self._opened[-1].kind]
        self.expect(closer, what and f"{what} or `{closer}`")
        self._opened.pop()

    def abandon(self) -> None:
        """For a bracket whose closer was part of another token."""
        self._opened.pop()

    def enclosed(self, kind: str) -> list[Token]:
        """Takes a bracket and all up to its partner, and returns what lies between them."""
        opener, closer = self.open(kind), CLOSERS[kind]
        depth, tokens = 1, self._tokens
        for index in range(self._index, len(tokens)):
            found = tokens[index].kind
            if found == kind:
                depth += 1
                self.reporter.check("nesting", depth, tokens[index])
            elif found == closer and not (depth := depth - 1):
                inside = tokens[self._index : index]
                self._index, self.token = index, tokens[index]
                self.close()
                return inside
        self.reporter.fail("E1002", f"this `{opener.kind}` is never closed", opener)

    def unexpected(self, what: str) -> NoReturn:
        token = self.token
        if token.kind == END or token.kind in _ALL_CLOSERS:
            if self._opened and token.kind != CLOSERS[self._opened[-1].kind]:
                self.reporter.fail("E1002", f"this `{self._opened[-1].kind}` is never closed", self._opened[-1])
            if not self._opened and token.kind != END:
                self.reporter.fail("E1002", f"this `{token.kind}` closes nothing", token)
        found = "the end" if token.kind == END else quoted(token.text)
        self.reporter.fail("E1001", f"expected {what}, found {found}", token)
