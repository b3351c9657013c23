"""One note, chord or rest as a field."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import count, pairwise

from cnconvert.analysis.ornaments import neighbour
from cnconvert.analysis.ties import tie_links
from cnconvert.losses import Kind
from cnconvert.model import AccidentalStyle, Bar, Event, Key, Mark, Note, Part
from cnconvert.model.pitch import alter_of, nearest_spelling, octave_of, step_of
from cnconvert.model.walk import with_graces
from cnconvert.writers.measures.report import Reporter

_SIGNS = {
    Mark.ACCENT: "^",
    Mark.MARCATO: "^^",
    Mark.STACCATO: "'",
    Mark.STACCATISSIMO: "`",
    Mark.TENUTO: "~",
    Mark.PORTATO: "'~",
    Mark.SPICCATO: "s",
    Mark.FERMATA: ";",
    Mark.BREATH: ",",
    Mark.HARMONIC: "o",
    Mark.DOWN_BOW: "u",
    Mark.UP_BOW: "v",
}
# For a semitone; the capital is for a tone.
_ORNAMENTS = {Mark.TRILL: "t", Mark.UPPER_MORDENT: "w", Mark.LOWER_MORDENT: "m"}
_TURNS = {Mark.TURN: "sS", Mark.DELAYED_TURN: "S", Mark.INVERTED_TURN: "s$"}
KEPT_MARKS: frozenset[Kind] = frozenset({*_SIGNS, *_ORNAMENTS, *_TURNS, Mark.TRILL_LINE, Mark.ROLL})
SIGNIFIERS = {">": "above", "<": "below", "j": "cue size", "N": "linked", "V": 'marked note, color="transparent"'}
_TIES = {(False, False): ("", ""), (True, False): ("[", ""), (True, True): ("", "_"), (False, True): ("", "]")}
_LONG_NOTES = {2: "0", 4: "00", 8: "000"}  # by whole notes


@lru_cache(maxsize=1024)
def duration_text(length: int, dots: int, whole: int) -> str:
    """How many of the undotted note fill a whole note."""
    share = Fraction(whole * ((2 << dots) - 1), length << dots)
    if share.denominator == 1:
        return f"{share}{'.' * dots}"
    long_note = _LONG_NOTES.get(share.denominator) if share.numerator == 1 else None
    return (long_note or f"{share.numerator}%{share.denominator}") + "." * dots


@lru_cache(maxsize=1024)
def _pitch_text(pitch: int, spelling: int) -> str:
    step, octave = step_of(spelling), octave_of(pitch, spelling)
    return (step.lower() * (octave - 3) if octave > 3 else step * (4 - octave)) + accidental_text(spelling)


def accidental_text(spelling: int) -> str:
    alter = alter_of(spelling)
    return "#" * alter + "-" * -alter


class TokenWriter:
    """Of one part, whose pitched notes all have spellings."""

    def __init__(self, part: Part, report: Reporter, signifiers: set[str]) -> None:
        self._part, self._report = part, report
        self._signifiers = signifiers  # those used so far
        self._slurs = _slur_prefixes(part)
        self._linked = _distant_ties(part, report.movement.bars)
        if self._linked or any("N" in prefix for prefix in self._slurs.values()):
            signifiers.add("N")

    def text(self, event: Event, duration: str, beam: str, staff: int, key: Key | None) -> str:
        opened = "".join(self._slurs[slur] + "(" for slur in event.slurs_opened) if event.slurs_opened else ""
        closed = "".join(self._slurs[slur] + ")" for slur in event.slurs_closed) if event.slurs_closed else ""
        marks = self._marks(event, key) if event.marks else ""
        each = "" if not event.grace else "q" if event.grace.slashed else "qq"
        if event.cue:
            each += "j"
            self._signifiers.add("j")
        if Mark.ROLL in event.marks:
            each += ":"
        notes = [self._note(note, duration, staff, event) + each for note in event.notes] or [f"{duration}r{each}"]
        # An ornament belongs to the top note, which is the last.
        return f"{opened}{' '.join(notes)}{marks}{beam}{closed}"

    def _note(self, note: Note, duration: str, staff: int, event: Event) -> str:
        onset = event.onset
        spelling = nearest_spelling(note.pitch, 2) if note.spelling is None else note.spelling
        text = _pitch_text(note.pitch, spelling)
        if note.accidental is AccidentalStyle.PLAIN:
            text += "X" if alter_of(spelling) else "nX"
        if note.staff is not None and abs(note.staff - staff) == 1:
            text += ">" if note.staff < staff else "<"
            self._signifiers.add(text[-1])
        elif note.staff is not None and note.staff != staff:
            self._report.note("lost-cross-staff", "in **kern a note moves only to the next staff", onset, self._part)
        before, after = _TIES[note.tie_start or note.tie_to_jump, note.tie_stop or note.tie_from_jump]
        if before and (event.end, note.pitch) in self._linked:
            before = "N" + before
        elif after and ((onset, note.pitch) in self._linked or (event.end, note.pitch) in self._linked):
            after = "N" + after
        if note.hidden and (note.tie_start or len(event.notes) > 1):
            # Verovio drops a `yy` note from a chord, and a tie that starts on one.
            self._signifiers.add("V")
            return f"{before}{duration}{text}V{after}"
        return f"{before}{duration}{text}{'yy' if note.hidden else ''}{after}"

    def _marks(self, event: Event, key: Key | None) -> str:
        marks = [mark for mark in _SIGNS if mark in event.marks]
        if Mark.MARCATO in marks and Mark.ACCENT in marks:
            self._report.warn(
                "lost-accent", "an accent beside a marcato is not kept in **kern", event.onset, self._part
            )
            marks.remove(Mark.ACCENT)
        if Mark.PORTATO in marks:  # which is written with the signs of both
            marks = [mark for mark in marks if mark not in (Mark.STACCATO, Mark.TENUTO)]
        text = ""
        for mark in event.marks:
            if mark in _ORNAMENTS or (mark is Mark.TRILL_LINE and Mark.TRILL not in event.marks):
                sign = _ORNAMENTS.get(mark, "t")
                sign = sign.upper() if self._is_tone(event, key, mark is not Mark.LOWER_MORDENT) else sign
                # Twice adds a wavy line to a trill, and three times is the line alone.
                has_line = sign in "tT" and Mark.TRILL_LINE in event.marks
                text += sign * (3 if mark is Mark.TRILL_LINE else 2 if has_line else 1)
            elif mark in _TURNS:
                text += _TURNS[mark] + "".join("sS"[self._is_tone(event, key, upward)] for upward in (True, False))
        return text + "".join(_SIGNS[mark] for mark in marks)

    def _is_tone(self, event: Event, key: Key | None, upward: bool) -> bool:
        semitones = abs(neighbour(event, key, upward))
        if semitones > 2:
            message = "an ornament wider than a tone becomes one of a tone in **kern"
            self._report.warn("lost-ornament-accidental", message, event.onset, self._part)
        return semitones > 1


def _distant_ties(part: Part, bars: Sequence[Bar]) -> set[tuple[int, int]]:
    """The tick and pitch of each tie to another staff or ending. Verovio joins those only if they are linked."""
    between_endings = {bar.end for bar, after in pairwise(bars) if bar.ending and after.ending not in ((), bar.ending)}
    if part.staves < 2 and not between_endings:
        return set()
    homes = {id(event): voice.staff for voice in part.voices for event in voice.events}
    links = tie_links(part)
    return {
        (event.end, note.pitch)
        for voice in part.voices
        for event in voice.events
        for note in event.notes
        if id(note) in links and (homes[id(links[id(note)][0])] != voice.staff or event.end in between_endings)
    }


def _slur_prefixes(part: Part) -> dict[int, str]:
    """What stands before each slur's brackets: `&` tells apart those that overlap, and `N` links two staves."""
    starts: dict[int, tuple[Event, int]] = {}
    ends: dict[int, tuple[Event, int]] = {}
    for voice in part.voices:
        for event in with_graces(voice):
            if event.slurs_opened or event.slurs_closed:
                starts.update(dict.fromkeys(event.slurs_opened, (event, voice.staff)))
                ends.update(dict.fromkeys(event.slurs_closed, (event, voice.staff)))

    def staves(slur: int) -> set[int]:
        """A slur between staves could be taken for one of any staff."""
        return {starts[slur][1]} if starts[slur][1] == ends[slur][1] else set(range(part.staves))

    levels: dict[int, int] = {}
    sounding: list[int] = []
    for slur, (first, _) in sorted(starts.items(), key=lambda item: item[1][0].onset):
        sounding = [other for other in sounding if ends[other][0].onset >= first.onset]
        # Slurs on the same two notes share a level: Verovio aborts on a pile of levels.
        rivals = (other for other in sounding if starts[other][0] is not first or ends[other][0] is not ends[slur][0])
        taken = {levels[other] for other in rivals if ends[other][0] is not first and staves(other) & staves(slur)}
        levels[slur] = next(level for level in count() if level not in taken)
        sounding.append(slur)
    return {slur: "&" * level + "N" * (len(staves(slur)) > 1) for slur, level in levels.items()}
