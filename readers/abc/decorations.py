"""What stands before a note: decorations, chord symbols and annotations."""

import re
from functools import lru_cache

from cnconvert.harmony.chord_symbols import parse_chord_name
from cnconvert.harmony.suffixes import is_surely_a_chord
from cnconvert.model import (
    AccidentalStyle,
    ChordSymbol,
    Dynamic,
    Event,
    Hairpin,
    Line,
    Mark,
    Note,
    OctaveLine,
    Pedal,
    Words,
)
from cnconvert.notations.abc import DYNAMIC, GLIDES, MARK_NAMES, OCTAVE_LINES
from cnconvert.notations.abc_text import decoded
from cnconvert.notations.jump_words import goal_in_words, sign_in_words
from cnconvert.readers.abc.draft import TuneDraft
from cnconvert.readers.abc.voices import Decoration, VoiceDraft
from cnconvert.readers.builder import Sign, SignKind, add_articulation, add_mark
from cnconvert.readers.builder.chords import chords_in_text
from cnconvert.readers.typed_bars import quoted

_MARKS = {name: mark for mark, names in MARK_NAMES.items() for name in names.split()}
_DYNAMIC = re.compile(DYNAMIC)
_HAIRPINS = {"<": "<", "crescendo": "<", ">": ">", "diminuendo": ">", "decrescendo": ">"}
_TREMOLOS = {"/": 1, "//": 2, "///": 3}
_ALTERNATIONS = {f"trem{strokes}": strokes for strokes in range(1, 5)}
_ACCIDENTAL_STYLES = {"courtesy": AccidentalStyle.PARENTHESES, "editorial": AccidentalStyle.EDITORIAL}
_WORDS = {"cresc": "cresc.", "decresc": "decresc.", "dim": "dim.", "dimin": "dim.", "rit": "rit.", "riten": "riten."}
_LAYOUT = frozenset({"beamon", "beambr1", "beambr2", "xstem", "rbstop", "rbend"})
_SIGN_NAMES = ("segno", "coda", "dacoda", "alcoda")
_ESCAPED = "\\u00"  # words that start so are no more than words, whatever they say
_PLACED = re.compile(r"[_^<>]|@(?:-?[\d.]+,-?[\d.]+ ?)?")
# The Nottingham collection's way: a bass in lower case, with + and - for its sharp and flat, and `d` and `a` chords
_LOWER_BASS = re.compile(r"/([a-g])([-+#b]?)$")
_SHORT_KIND = re.compile(r"^([A-G][#b]?)([ad])(7?)(?=$|/)")
_LONGEST_CHORD = 60


def is_decoration(name: str) -> bool:
    return name in _MARKS or name in _SIGN_NAMES or bool(_DYNAMIC.fullmatch(name))


def decorate(
    tune: TuneDraft, voice: VoiceDraft, event: Event | None, time: int, notes: list[Note] | None = None
) -> None:
    """Applies the voice's waiting decorations to an event or some of its `notes`, or with no event to a time."""
    waiting, voice.decorations = voice.decorations, []
    for decoration in waiting:
        name = decoration.text
        if decoration.quoted:
            _add_text(tune, voice, name, time, event.end if event else time)
        elif event and _add_to_event(voice, event, event.notes if notes is None else notes, name):
            continue
        elif not _add_at_time(tune, voice, decoration, time, event):
            _add_loose(tune, voice, decoration, event)


def _add_to_event(voice: VoiceDraft, event: Event, notes: list[Note], name: str) -> bool:
    layer = voice.layer
    if name in _MARKS:
        add_articulation(event, _MARKS[name])
    elif not notes:
        return name == "invisible"
    elif name in ("0", "1", "2", "3", "4", "5"):
        note = next((note for note in reversed(notes) if not note.fingering), notes[-1])
        note.fingering = f"{note.fingering[:20]} {name}".strip()
    elif name in ("trill(", "trill)"):
        layer.trilling = name == "trill("
        if layer.trilling:
            add_mark(event, Mark.TRILL)
        add_mark(event, Mark.TRILL_LINE)
    elif name in _TREMOLOS:
        event.tremolo = _TREMOLOS[name]
    elif name in _ALTERNATIONS and layer.last and layer.last.notes and layer.last.end == event.onset:
        layer.last.tremolo, layer.last.tremolo_to_next = _ALTERNATIONS[name], True
    elif name[:-1] in GLIDES and name[-1] in "()":
        for note in notes if name[-1] == "(" else ():
            note.glide = GLIDES[name[0]]
    elif name in _ACCIDENTAL_STYLES:
        for note in notes:
            note.accidental = _ACCIDENTAL_STYLES[name]
    elif name == "invisible":
        for note in notes:
            note.hidden = True
    elif name == "stemless":
        event.stemless = True
    else:
        return False
    return True


def _add_at_time(tune: TuneDraft, voice: VoiceDraft, decoration: Decoration, time: int, event: Event | None) -> bool:
    name = decoration.text
    end = event.end if event else time
    kind, opens = name[:-1], name.endswith("(")
    if _DYNAMIC.fullmatch(name):
        voice.directions.append(Dynamic(time, 0, name))
    elif name in ("ped", "ped(", "ped-up", "ped)"):
        _end_line(voice, "ped", time)
        if name in ("ped", "ped("):
            voice.lines["ped"] = (Pedal(time, 0, time), decoration.spot)
    elif name.endswith(("(", ")")) and (kind in _HAIRPINS or kind in OCTAVE_LINES):
        line: Line = (
            Hairpin(time, 0, time, _HAIRPINS[kind] == "<")
            if kind in _HAIRPINS
            else OctaveLine(time, 0, time, OCTAVE_LINES[kind])
        )
        kind = _HAIRPINS.get(kind, kind)
        # An octave line takes in the note that it ends on, and so does a hairpin that has no other.
        takes_note = not opens and (
            kind in OCTAVE_LINES or (kind in voice.lines and voice.lines[kind][0].onset == time)
        )
        if not _end_line(voice, kind, end if takes_note else time) and not opens:
            tune.context.warn("abc-line", "the end of a line that never started is left out", decoration.spot)
        if opens:
            voice.lines[kind] = (line, decoration.spot)
    elif named := sign_in_words(name):
        sign = Sign(SignKind.CODA_SYMBOL if name == "coda" else named.kind, time, until=goal_in_words(name))
        tune.signs.append((sign, end))
    elif name.rstrip(".") in _WORDS:
        voice.directions.append(Words(time, 0, _WORDS[name.rstrip(".")], below=True))
    else:
        return False
    return True


def _add_loose(tune: TuneDraft, voice: VoiceDraft, decoration: Decoration, event: Event | None) -> None:
    name, last = decoration.text, voice.layer.last
    if name in _LAYOUT:
        tune.context.note("abc-layout", "directives for the layout of the page are not read", decoration.spot)
    elif not event and _MARKS.get(name) is Mark.FERMATA:
        tune.fermatas.add(voice.time)
    elif not event and last and last.notes and (_MARKS.get(name) is Mark.BREATH or name == "trill)"):
        _add_to_event(voice, last, last.notes, name)
    elif name not in ("nil", "none"):
        tune.context.skip(f"the decoration {quoted(f'!{name}!')}{'' if event else ' with no note'}", decoration.spot)


def _end_line(voice: VoiceDraft, kind: str, time: int) -> bool:
    if kind not in voice.lines:
        return False
    line = voice.lines.pop(kind)[0]
    line.end = max(line.onset, time)
    voice.directions.append(line)
    return True


def _add_text(tune: TuneDraft, voice: VoiceDraft, typed: str, time: int, end: int) -> None:
    placed = _PLACED.match(typed)
    name = "N.C." if typed == "^N.C." else "" if placed else typed  # abc2midi takes "no chord" only as an annotation
    if name and len(name) <= _LONGEST_CHORD and (chords := _chords(name)):
        for chord in chords:
            root, bass = chord.root + voice.fifths, None if chord.bass is None else chord.bass + voice.fifths
            voice.directions.append(
                ChordSymbol(time, 0, root, chord.kind, bass, chord.degrees, text=chord.text, alternate=chord.alternate)
            )
        return
    unplaced = typed[placed.end() if placed else 0 :]
    words = Words(time, 0, decoded(unplaced).strip(), below=typed.startswith("_"))
    if words.text:
        voice.words.append((words, end, unplaced.startswith(_ESCAPED)))
        if not placed and not sign_in_words(words.text):
            tune.context.note("abc-chord", "text in quotes that names no chord is kept as words")


@lru_cache(maxsize=1024)
def _chords(typed: str) -> list[ChordSymbol]:
    return chords_in_text(typed.replace("\\n", "\n"), _chord)


def _chord(typed: str) -> ChordSymbol | None:
    text = _LOWER_BASS.sub(
        lambda found: "/" + found[1].upper() + {"+": "#", "-": "b"}.get(found[2], found[2]), typed.strip()
    )
    text = _SHORT_KIND.sub(lambda found: found[1] + {"a": "aug", "d": "dim"}[found[2]] + found[3], text)
    chord = parse_chord_name("N.C." if text in ("NC", "N.C", "n.c.") else decoded(text), 0, 0, any_suffix=True)
    return chord if chord and is_surely_a_chord(chord) else None
