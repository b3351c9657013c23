"""Imports, variables, macros and conditionals: tokens in, and tokens with none of these out."""

from dataclasses import dataclass

from cnconvert.readers.tenuto import conditions
from cnconvert.readers.tenuto.cursor import Cursor
from cnconvert.readers.tenuto.files import Files
from cnconvert.readers.tenuto.lexer import string_value, tokenize
from cnconvert.readers.tenuto.reporter import Reporter
from cnconvert.readers.tenuto.tokens import CALL, CLOSERS, END, NUMBER, STRING, WORD, File, Token, size_of
from cnconvert.readers.typed_bars import quoted

Bindings = dict[str, list[Token]]

_DIRECTIVES = frozenset({"import", "var", "macro", "if"})


@dataclass(slots=True)
class _Macro:
    token: Token
    parameters: dict[str, list[Token] | None]  # with their defaults
    body: list[Token]
    # Known before any expansion, which lets a runaway be refused at once
    weight: int | None = None  # tokens walked in expanding it
    depth: int = 0
    plain: list[Token] | None = None  # its expansion with no arguments


class Preprocessor:
    def __init__(self, files: Files, target: str, reporter: Reporter) -> None:
        self._files = files
        self._reporter = reporter
        self._names = conditions.environment(target)
        self._variables: Bindings = {}
        self._macros: dict[str, _Macro] = {}
        self._importing: list[File] = []
        self._imported: set[File] = set()
        self._calling: list[_Macro] = []
        self._weighed: list[_Macro] = []
        self._depth = 0
        self._walked = 0
        self._copied = 0

    def run(self) -> list[Token]:
        tokens = self._file(self._files.root)
        for macro in self._macros.values():
            self._weigh(macro, [], macro.token)
        return tokens

    def _file(self, file: File) -> list[Token]:
        self._importing.append(file)
        self._imported.add(file)
        tokens = self._expand(tokenize(file, self._reporter), {}, Token(END, "", 0, file))
        self._importing.pop()
        return tokens

    def _expand(self, tokens: list[Token], arguments: Bindings, origin: Token) -> list[Token]:
        self._depth += 1
        # Macros have a limit of their own, and each of them may hold a conditional.
        self._reporter.check("nesting", (self._depth - len(self._calling)) // 2, origin)
        cursor = Cursor(tokens, origin, self._reporter)
        output: list[Token] = []
        while (token := cursor.token).kind != END:
            if token.kind == CALL:
                more = self._call(cursor, arguments)
            elif token.kind == WORD and token.text.lower() in _DIRECTIVES and cursor.peek().kind != ":":
                more = self._directive(cursor, arguments)
            else:
                output.append(cursor.take())
                continue
            self._reporter.check("expansion", len(output) + len(more), token)
            output += more
        self._depth -= 1
        return output

    def _directive(self, cursor: Cursor, arguments: Bindings) -> list[Token]:
        word = cursor.take()
        if word.keyword == "if":
            return self._conditional(cursor, arguments, word)
        if word.keyword == "import":
            return self._import(cursor.expect(STRING, "a file's name in quotes"))
        name = cursor.expect(WORD, "a name")
        if name.text in self._variables or name.text in self._macros:
            self._reporter.fail("E2002", f"{quoted(name.text)} is defined already", name)
        if word.keyword == "var":
            cursor.expect("=")
            self._variables[name.text] = self._expand(_value_tokens(cursor), arguments, name)
        else:
            if self._calling:
                self._reporter.fail("E1001", "a macro cannot be defined inside another", word)
            self._macros[name.text] = self._macro(cursor, name)
            # Those weighed so far may call the new one.
            while self._weighed:
                self._weighed.pop().weight = None
        return []

    def _import(self, name: Token) -> list[Token]:
        file = self._files.open(string_value(name), name)
        if file in self._importing:
            circle = " -> ".join(link.name for link in [*self._importing[self._importing.index(file) :], file])
            self._reporter.fail("E2004", f"the imports go round in a circle: {circle}", name)
        return [] if file in self._imported else self._file(file)

    def _conditional(self, cursor: Cursor, arguments: Bindings, word: Token) -> list[Token]:
        chosen = None
        while True:
            condition = self._expand(cursor.enclosed("("), arguments, word)
            true = conditions.holds(Cursor(condition, word, self._reporter), self._names)
            body = cursor.enclosed("{")
            if true and chosen is None:
                chosen = body
            if cursor.token.keyword != "else":
                break
            cursor.take()
            if cursor.token.keyword != "if":
                body = cursor.enclosed("{")
                chosen = body if chosen is None else chosen
                break
            word = cursor.take()
        return self._expand(chosen or [], arguments, word)

    def _macro(self, cursor: Cursor, name: Token) -> _Macro:
        parameters: dict[str, list[Token] | None] = {}
        for tokens in _split(cursor.enclosed("(")) if cursor.token.kind == "(" else []:
            parameter = Cursor(tokens, name, self._reporter)
            word = parameter.accept(CALL) or parameter.expect(WORD, "a parameter's name")
            if word.text.lstrip("$") in parameters:
                self._reporter.fail("E2002", f"the parameter {quoted(word.text)} is named twice", word)
            if parameter.token.kind != END:
                parameter.expect("=", "`=` or `,`")
            parameters[word.text.lstrip("$")] = tokens[2:] if len(tokens) > 1 else None
        cursor.expect("=")
        return _Macro(name, parameters, cursor.enclosed("{"))

    def _call(self, cursor: Cursor, arguments: Bindings) -> list[Token]:
        call = cursor.take()
        name = call.text[1:]
        tokens = arguments.get(name, self._variables.get(name))
        if tokens is not None:
            self._copy(size_of(tokens), call)
            if len(tokens) == 1 and (tokens[0].kind == NUMBER or tokens[0].keyword == "x"):
                return tokens  # `$fret-6` is a place on a string
        elif macro := self._macros.get(name):
            needs_some = None in macro.parameters.values()
            has_some = cursor.token.kind == "(" and (needs_some or call.touches(cursor.token))
            given = [self._expand(part, arguments, call) for part in _split(cursor.enclosed("("))] if has_some else []
            tokens = self._expansion(macro, given, call)
        else:
            self._reporter.fail("E2001", f"no variable or macro is called {quoted(name)}", call)
        if cursor.token.kind in ("+", "-") and cursor.peek().kind in (NUMBER, CALL):
            return self._transposed(tokens, cursor, arguments)
        return tokens

    def _transposed(self, tokens: list[Token], cursor: Cursor, arguments: Bindings) -> list[Token]:
        sign = cursor.take()
        amount = Cursor(self._expand([cursor.take()], arguments, sign), sign, self._reporter)
        negative = (sign.kind == "-") != bool(amount.accept("-"))
        shift = amount.integer("a whole number of semitones") * (-1 if negative else 1)
        self._walk(len(tokens), sign)
        return [Token(token.kind, token.text, token.offset, token.file, token.shift + shift) for token in tokens]

    def _expansion(self, macro: _Macro, given: list[list[Token]], call: Token) -> list[Token]:
        weight = self._weigh(macro, [], call)
        if not self._calling:
            self._walk(weight, call)
        if not given and macro.plain is not None:
            return macro.plain
        if len(given) > len(macro.parameters):
            self._refuse_arguments(macro, given, call)
        bound = dict(zip(macro.parameters, given, strict=False))
        self._calling.append(macro)
        for name, default in macro.parameters.items():
            if name not in bound:
                if default is None:
                    self._refuse_arguments(macro, given, call)
                bound[name] = self._expand(default or [], bound, call)
        tokens = self._expand(macro.body, bound, call)
        self._calling.pop()
        if not given:
            macro.plain = tokens
        return tokens

    def _refuse_arguments(self, macro: _Macro, given: list[list[Token]], call: Token) -> None:
        most, least = len(macro.parameters), sum(default is None for default in macro.parameters.values())
        takes = f"{least} to {most} arguments" if least < most else f"{most} argument{'' if most == 1 else 's'}"
        self._reporter.fail("E5003", f"{quoted(macro.token.text)} takes {takes}, not {len(given)}", call)

    def _weigh(self, macro: _Macro, callers: list[_Macro], call: Token) -> int:
        """Also finds circles and chains that are too deep."""
        if any(caller is macro for caller in callers):
            circle = " -> ".join(link.token.text for link in [*callers, macro])
            self._reporter.fail("E5001", f"the macro calls itself: {circle}", call)
        most = self._reporter.limits.nesting
        if len(callers) + max(macro.depth, 1) > most:
            message = f"macros call each other more than {most} deep; raise the limit with --limit nesting=N"
            self._reporter.fail("E5002", message, call)
        if macro.weight is not None:
            return macro.weight
        tokens = macro.body + [token for default in macro.parameters.values() for token in default or ()]
        weight, depth = size_of(tokens), 1
        for token in tokens:
            name = token.text[1:]
            if token.kind == CALL and name not in macro.parameters and (called := self._macros.get(name)):
                weight += self._weigh(called, [*callers, macro], token)
                depth = max(depth, called.depth + 1)
        macro.weight, macro.depth = weight, depth
        self._weighed.append(macro)
        return weight

    def _walk(self, count: int, token: Token) -> None:
        self._walked += count
        self._reporter.check("expansion", self._walked, token)

    def _copy(self, count: int, token: Token) -> None:
        self._copied += count
        self._reporter.check("expansion", self._copied, token)


def _value_tokens(cursor: Cursor) -> list[Token]:
    """A bracket with its contents, or a run of tokens with no space between them: `0-6`, `3/4`, `c4:8`."""
    if cursor.token.kind == END:
        cursor.unexpected("a value")
    first = cursor.token
    if first.kind in CLOSERS:
        return [first, *cursor.enclosed(first.kind), cursor.peek(-1)]
    tokens = [cursor.take()]
    while cursor.token.kind not in (END, "}") and tokens[-1].touches(cursor.token):
        tokens.append(cursor.take())
    return tokens


def _split(tokens: list[Token]) -> list[list[Token]]:
    """At the commas that no bracket holds."""
    parts: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token.kind in CLOSERS) - (token.kind in CLOSERS.values())
        if token.kind == "," and not depth:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts if parts[-1] else parts[:-1]
