"""The three engines: a pitch, a fret or a drum's key as a note."""

from cnconvert.model import Note, Notehead
from cnconvert.notations.tenuto import Style
from cnconvert.readers.tenuto.pitches import detune, literal, note_at, transpose
from cnconvert.readers.tenuto.reporter import Reporter
from cnconvert.readers.tenuto.settings import Settings
from cnconvert.readers.tenuto.staves import Staff, Sticky
from cnconvert.readers.tenuto.syntax import EventSyntax, Head
from cnconvert.readers.tenuto.tokens import NUMBER
from cnconvert.readers.typed_bars import quoted

REST, SPACE = "r", "s"


def silence_of(syntax: EventSyntax, staff: Staff) -> str | None:
    """REST or SPACE, if the sound is one of them on this staff."""
    word = syntax.token.text
    if word[0] not in "rRsS":
        return None
    if staff.style is Style.GRID:
        return REST if word in "rR" and (word not in staff.drums or not staff.r_is_drum) else None
    return word.lower() if len(word) == 1 else None


class Engines:
    def __init__(self, settings: Settings, reporter: Reporter) -> None:
        self._settings = settings
        self._reporter = reporter

    def note(self, head: Head, staff: Staff, sticky: Sticky, measure: int) -> Note | None:
        """None after an error."""
        if staff.style is Style.GRID:
            return self._drum(head, staff)
        if head.hertz is not None:
            note = self._frequency(head)
        elif staff.style is Style.TAB:
            note = self._fretted(head, staff)
        else:
            note = self._pitched(head, sticky, measure)
        if note and head.cents:
            detune(note, head.cents)
        return note

    def _pitched(self, head: Head, sticky: Sticky, measure: int) -> Note | None:
        token, settings = head.token, self._settings
        found = literal(token.text)
        if found is None:
            hint = "; frets need `style=tab` in the staff's `def`" if head.string is not None else ""
            self._reporter.error("E1001", f"{quoted(token.text)} is no pitch such as `c4` or `f#5`{hint}", token)
            return None
        if found.octave is not None:
            sticky.octave = found.octave
        elif sticky.octave_from != measure and self._reporter.scope.strict:
            self._reporter.error("strict", "in strict mode a measure's first pitch needs its octave", token)
        sticky.octave_from = measure
        note = found.note(sticky.octave, settings.key.fifths)
        if token.shift:
            transpose(note, token.shift, settings.key.fifths)
        if settings.tuning:
            settings.tuning.retune(note)
        return note

    def _frequency(self, head: Head) -> Note | None:
        if not head.hertz:
            self._reporter.error("E4002", "a frequency must be more than 0", head.token)
            return None
        note = note_at(head.hertz)
        note.pitch += head.token.shift
        return note

    def _fretted(self, head: Head, staff: Staff) -> Note | None:
        token, tuning = head.token, staff.instrument.tuning
        if head.string is None or "." in token.text:
            self._reporter.error("E1001", f"{quoted(token.text)} is no fret and string such as `5-6`", token)
            return None
        if not 1 <= head.string <= len(tuning):
            self._reporter.error("E801", f"there is no string {head.string}: the tuning has {len(tuning)}", token)
            return None
        unstopped = tuning[-head.string] + staff.instrument.capo
        if token.kind != NUMBER:
            return Note(unstopped, string=head.string, head=Notehead.CROSS)
        fret = int(token.text) + token.shift
        if token.shift:
            self._reporter.tally("tab-transposed", "a transposed macro's frets move along their strings", token)
        if fret < 0:
            return Note(unstopped + fret)
        return Note(unstopped + fret, string=head.string, fret=fret)

    def _drum(self, head: Head, staff: Staff) -> Note | None:
        key = staff.drums.get(head.token.text)
        if key is None or head.string is not None or head.cents or head.hertz is not None:
            message = f"{quoted(head.token.text)} is no key in the map of `{staff.token.text}`"
            self._reporter.error("E4004", message, head.token)
            return None
        return Note(key, unpitched=True)
