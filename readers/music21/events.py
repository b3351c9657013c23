"""One music21 note, chord or rest as an event."""

from collections.abc import Callable
from typing import Any

from cnconvert.model import Event, GraceStyle, Lyric, Mark, Note, Notehead, Syllabic
from cnconvert.model.checks import HIGHEST_PITCH, LOWEST_PITCH
from cnconvert.model.pitch import nearest_spelling, spelling_of
from cnconvert.notations.general_midi import drum_at
from cnconvert.readers.builder import add_mark

Skip = Callable[[str], None]

# By music21's class. The most derived class that is listed counts.
_SAME_NAMES = (
    "Accent Staccato Staccatissimo Spiccato Tenuto Stress Unstress Caesura Fermata Scoop Plop Doit Trill Turn Shake "
    "Schleifer Harmonic Stopped"
)
_MARKS = {name: Mark(name.lower()) for name in _SAME_NAMES.split()} | {
    "StrongAccent": Mark.MARCATO,
    "DetachedLegato": Mark.PORTATO,
    "BreathMark": Mark.BREATH,
    "Falloff": Mark.FALL,
    "InvertedMordent": Mark.UPPER_MORDENT,
    "Mordent": Mark.LOWER_MORDENT,
    "InvertedTurn": Mark.INVERTED_TURN,
    "UpBow": Mark.UP_BOW,
    "DownBow": Mark.DOWN_BOW,
    "OpenString": Mark.OPEN,
    "SnapPizzicato": Mark.SNAP_PIZZICATO,
    "StringThumbPosition": Mark.THUMB,
    "FretTap": Mark.TAP,
    "DoubleTongue": Mark.DOUBLE_TONGUE,
    "TripleTongue": Mark.TRIPLE_TONGUE,
    "OrganHeel": Mark.HEEL,
    "OrganToe": Mark.TOE,
    "HarpFingerNails": Mark.FINGERNAILS,
}
_ROLLS = {"down": Mark.ROLL_DOWN, "non-arpeggio": Mark.NO_ROLL}
_HEADS = {head.value: head for head in Notehead} | {"x": Notehead.CROSS, "circle-x": Notehead.CIRCLE_CROSS}
_SYLLABICS = {syllabic.value: syllabic for syllabic in Syllabic}
_GRACE_VALUES = {"whole": 1, "half": 2, "quarter": 4, "16th": 16, "32nd": 32, "64th": 64}


def roll_of(arpeggio: Any) -> Mark:
    return _ROLLS.get(arpeggio.type, Mark.ROLL)


def event_of(thing: Any, onset: int, length: int, skip: Skip) -> Event:
    """With no length it is a grace note."""
    members = [] if thing.isRest else list(thing.notes) if "ChordBase" in thing.classSet else [thing]
    notes = [_note(member, thing, skip) for member in members]
    event = Event(onset, length, sorted(notes, key=lambda note: note.pitch))
    if not length:
        event.grace = GraceStyle(_GRACE_VALUES.get(thing.duration.type, 8), bool(getattr(thing.duration, "slash", 0)))
    if any(member.tie and member.tie.type == "let-ring" for member in members):
        add_mark(event, Mark.LET_RING)
    fingered = 0
    for sign in thing.articulations + thing.expressions:
        if "Fingering" in sign.classSet and notes:
            note = notes[min(fingered, len(notes) - 1)]
            note.fingering = f"{note.fingering} {sign.fingerNumber or ''}".strip()
            fingered += 1
        else:
            _read_sign(sign, event, skip)
    if thing.lyrics:
        event.lyrics = _lyrics(thing.lyrics)
    event.cue = bool(notes) and thing.hasStyleInformation and getattr(thing.style, "noteSize", None) == "cue"
    return event


def _note(member: Any, whole: Any, skip: Skip) -> Note:
    head = _HEADS.get(member.notehead) or (Notehead.GHOST if member.noteheadParenthesis else None)
    if "Unpitched" in member.classSet:
        key = getattr(member.storedInstrument, "percMapPitch", None)
        note = Note(key or drum_at(member.displayStep, member.displayOctave, head), unpitched=True)
    else:
        note = _pitched(member.pitch, skip)
        note.head = head
    if member.tie:
        note.tie_start = member.tie.type in ("start", "continue")
        note.tie_stop = member.tie.type in ("stop", "continue")
    note.hidden = whole.hasStyleInformation and bool(whole.style.hideObjectOnPrint)
    for holder in (whole, member):
        if holder.hasVolumeInformation() and holder.volume.velocity:
            note.velocity = max(1, min(127, holder.volume.velocity))
    return note


def _pitched(pitch: Any, skip: Skip) -> Note:
    alter = pitch.alter  # with any microtone
    key = round(pitch.ps - alter) + int(alter)
    if not LOWEST_PITCH <= key <= HIGHEST_PITCH:
        skip("the octaves of pitches beyond hearing")
        key = key % 12 + (0 if key < LOWEST_PITCH else 120)
    spelling = spelling_of(pitch.step, int(alter)) if abs(alter) < 4 else nearest_spelling(key, 2)
    cents = max(-99.99, min(99.99, round((alter - int(alter)) * 100, 4)))
    return Note(key, None if pitch.spellingIsInferred else spelling, cents=float(cents))


def _read_sign(sign: Any, event: Event, skip: Skip) -> None:
    names = sign.classes
    if mark := next((_MARKS[name] for name in names if name in _MARKS), None):
        add_mark(event, Mark.DELAYED_TURN if mark is Mark.TURN and getattr(sign, "isDelayed", False) else mark)
    elif "ArpeggioMark" in names:
        add_mark(event, roll_of(sign))
    elif "Tremolo" in names:
        event.tremolo = sign.numberOfMarks
    elif "StringIndication" in names and event.notes:
        event.notes[-1].string = sign.number or None
    elif "FretIndication" in names and event.notes:
        event.notes[-1].fret = sign.number
    elif "TextExpression" not in names:
        skip(f"{names[0]} signs")


def _lyrics(lyrics: list[Any]) -> tuple[Lyric, ...]:
    found: dict[int, Lyric] = {}
    for lyric in lyrics:
        if text := (lyric.text or "").strip():
            verse = lyric.number if isinstance(lyric.number, int) and 0 < lyric.number < 100 else 1
            while verse in found:
                verse += 1
            found[verse] = Lyric(text, verse, _SYLLABICS.get(lyric.syllabic, Syllabic.SINGLE))
    return tuple(found[verse] for verse in sorted(found))
