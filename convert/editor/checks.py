"""A checked text as the page needs it: each line's words and keyboard, and the faults with their mends."""

from cnconvert.assist.checking import Checked, lines_of
from cnconvert.assist.keyboard import Playing, playing_by_line, word_for
from cnconvert.editor.requests import Answer
from cnconvert.notations.counternote.raps import rap_name
from cnconvert.readers.counternote.markup.meanings import explained
from cnconvert.readers.counternote.markup.words import Line, Markup
from cnconvert.writers.html.timeline import SHARES

_PITCHES = range(128)


def described(checked: Checked) -> Answer:
    lines, meanings = lines_of(checked.text), {"": 0}
    marked = checked.markup.lines if checked.markup else []
    return {
        "isMusic": checked.outcome is not None,
        "version": marked[0].setting.dialect.version if marked else None,
        "lines": [_row(line, meanings) for line in marked],
        "meanings": list(meanings),
        **(_keyboards(checked.markup) if checked.markup else {"keyboards": [], "keyboardOfLine": {}}),
        "faults": [
            [line, *(units(lines[line], at) for at in (start, stop)), severity.value, message, mends]
            for line, start, stop, severity, _, message, mends in checked.faults
            if line < len(lines)
        ],
    }


def units(line: str, index: int) -> int:
    """A browser counts in UTF-16."""
    return index if line.isascii() else len(line[:index].encode("utf-16-le", errors="surrogatepass")) // 2


def _row(line: Line, meanings: dict[str, int]) -> list[object]:
    """[bar, word...], where a word is [start, stop, kind, meaning] and, if it sounds, [..., from, to, voice, grace]."""
    row: list[object] = [line.bar]
    for word, meaning in explained(line):
        place = (units(line.text, word.start), units(line.text, word.stop))
        timing = (*word.timing.shares(SHARES), word.timing.voice, word.timing.grace) if word.timing else ()
        row.append((*place, word.kind.value, meanings.setdefault(meaning, len(meanings)), *timing))
    return row


def _keyboards(markup: Markup) -> Answer:
    """Each has a word for every MIDI pitch. Only the lines of voices have one; with none, the first line does."""
    indexes: dict[object, int] = {}
    keyboards: list[Answer] = []
    of_line = {}
    for number, playing in (playing_by_line(markup) or {0: Playing.NOTES}).items():
        line = markup.lines[number]
        key = playing, line.setting, id(line.raps)
        if key not in indexes:
            indexes[key] = len(keyboards)
            words = [word_for([pitch], playing, line.setting, line.raps) for pitch in _PITCHES]
            drums = {word: rap_name(rap) for word, rap in line.raps.items()} if playing is Playing.DRUMS else {}
            keyboards.append({"playing": playing.value, "words": words, "drums": drums})
        of_line[number] = indexes[key]
    return {"keyboards": keyboards, "keyboardOfLine": of_line}
