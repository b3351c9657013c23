"""What the server says of a text, in the protocol's terms."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from lsprotocol import types

from cnconvert.assist.checking import Fault, faults_in, lines_of, source_of
from cnconvert.diagnostics import Edit, Severity
from cnconvert.job import Job, attempt
from cnconvert.options import Options
from cnconvert.readers.counternote.markup.meanings import explained
from cnconvert.readers.counternote.markup.vocabulary import usages
from cnconvert.readers.counternote.markup.words import Line, WordKind
from cnconvert.registry import Format

Units = Callable[[str], int]  # a text's length, as the client counts columns

# The protocol's own types, which every theme colours.
TOKEN_TYPES = {
    WordKind.PITCH: "function",
    WordKind.KNIT: "class",
    WordKind.RAP: "enumMember",
    WordKind.TIE: "variable",
    WordKind.BREATH: "variable",
    WordKind.COMP: "class",
    WordKind.HOLD: "operator",
    WordKind.ART: "decorator",
    WordKind.TWEAK: "macro",
    WordKind.CHANT: "string",
    WordKind.CUE: "keyword",
    WordKind.REMARK: "comment",
    WordKind.FORM: "number",
    WordKind.LABEL: "parameter",
    WordKind.STAGE: "property",
    WordKind.TEXT: "string",
}
LEGEND = list(dict.fromkeys(TOKEN_TYPES.values()))
_SEVERITIES = {
    Severity.ERROR: types.DiagnosticSeverity.Error,
    Severity.WARNING: types.DiagnosticSeverity.Warning,
    Severity.NOTE: types.DiagnosticSeverity.Information,
}
_OPEN_ITEM = re.compile(r'#\[(?:(?:"(?:[^"\\]|\\.)*"|[^"\],])*,)*\s*([^"\],]*)$')
_CUE_LINE = re.compile(r"\s*[\d']*\s*[#@]")
_STAGE_LINE = re.compile(r"[\s']*[^\s:|]+:")


def span(line: str, number: int, start: int, stop: int, units: Units) -> types.Range:
    return types.Range(types.Position(number, units(line[:start])), types.Position(number, units(line[:stop])))


def faults_of_other_format(
    text: str, path: Path | None, name: str, entry: Format | None, options: Options
) -> list[Fault]:
    """Nothing for a file that is no music, since an editor may send every JSON or XML file."""
    result, _ = attempt(replace(source_of(text, name), path=path), Job(entry, None, options))
    return faults_in(text, [found for found in result.diagnostics if found.code != "unknown-format"], name)


def diagnostics(text: str, faults: list[Fault], units: Units) -> list[types.Diagnostic]:
    lines = lines_of(text)
    return [
        types.Diagnostic(
            span(lines[fault.line], fault.line, fault.start, fault.stop, units),
            fault.message,
            _SEVERITIES[fault.severity],
            fault.code,
            source="cnconvert",
        )
        for fault in faults
    ]


def quick_fixes(uri: str, text: str, faults: list[Fault], units: Units) -> list[types.CodeAction]:
    lines, actions = lines_of(text), []
    for fault, diagnostic in zip(faults, diagnostics(text, faults, units), strict=True):
        for mend in fault.mends:
            edits = [_text_edit(lines, edit, units) for edit in mend.edits]
            kind, change = types.CodeActionKind.QuickFix, types.WorkspaceEdit({uri: edits})
            actions.append(types.CodeAction(mend.title, kind, [diagnostic], mend is fault.mends[0], edit=change))
    return actions


def _text_edit(lines: list[str], edit: Edit, units: Units) -> types.TextEdit:
    line = lines[edit.line - 1]
    replaced = span(line, edit.line - 1, edit.start, edit.stop, units)
    if edit.stop > len(line):
        replaced = types.Range(replaced.start, types.Position(edit.line, 0))
    return types.TextEdit(replaced, edit.text)


def hover(line: Line, number: int, index: int, units: Units) -> types.Hover | None:
    for word, meaning in explained(line):
        if meaning and word.start <= index < word.stop:
            content = types.MarkupContent(types.MarkupKind.PlainText, f"{word.text}: {meaning}")
            return types.Hover(content, span(line.text, number, word.start, word.stop, units))
    return None


def semantic_tokens(lines: list[Line], units: Units) -> list[int]:
    """Five numbers for each, and each place counted from the one before."""
    data: list[int] = []
    last_line = last_start = 0
    for number, line in enumerate(lines):
        for word in (word for word in line.words if word.kind in TOKEN_TYPES):
            start = word.start if line.text.isascii() else units(line.text[: word.start])
            step = start - last_start if number == last_line else start
            data += (number - last_line, step, units(word.text), LEGEND.index(TOKEN_TYPES[word.kind]), 0)
            last_line, last_start = number, start
    return data


def completions(line: str, number: int, index: int, units: Units) -> list[types.CompletionItem]:
    """Inside a tweak, the items that can stand on this kind of line, its own kind first."""
    item = _OPEN_ITEM.search(line, 0, index)
    if item is None:
        return []
    place = "cue" if _CUE_LINE.match(line) else "stage" if _STAGE_LINE.match(line) else "voice"
    fitting = sorted((use for use in usages() if use.place in (place, "voice")), key=lambda use: use.place != place)
    typed = span(line, number, *item.span(1), units)
    return [
        types.CompletionItem(
            usage.example,
            kind=types.CompletionItemKind.Keyword,
            detail=usage.meaning,
            sort_text=f"{rank:04}",
            text_edit=types.TextEdit(typed, usage.example),
        )
        for rank, usage in enumerate(fitting)
    ]
