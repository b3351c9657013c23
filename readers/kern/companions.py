"""The spines that go with a **kern spine: dynamics, lyrics, fingerings and chord symbols."""

import re

from cnconvert.harmony.chord_symbols import parse_chord_name
from cnconvert.model import ChordKind, Dynamic, Event, Hairpin, Lyric, Syllabic, Words
from cnconvert.model.events import ELISION
from cnconvert.notations.kern import DYNAMIC, unescaped
from cnconvert.readers.builder.chords import chords_in_text
from cnconvert.readers.kern.context import Context, Record, Track

KINDS = frozenset(("kern", "dynam", "dyn", "text", "silbe", "lyrics", "fing", "mxhm", "recip"))
_DYNAMIC_SIGN = re.compile(r"\[\[|\]\]|[<>()\[\]]|[^\s<>()\[\]]+")
_UMLAUT = re.compile(r"\\([aouAOU])3")
_OWNER = re.compile(r"LO:LY:note=([1-9][0-9]{0,3}):verse=([1-9][0-9]{0,2})")
_CHORD = re.compile(r"([A-G][-#]{0,2}) ([a-z0-9-]+)(?:/([A-G][-#]{0,2}))?")
_CHORD_KINDS = {kind.value: kind for kind in ChordKind}


def read_companion(record: Record, index: int, events: list[Event], wording: str, context: Context) -> None:
    """`events` start on this line in the spine that it goes with. `wording` is what a layout comment prints."""
    track, text = record.spines[index].track, record.fields[index]
    if track.verse:
        # Where several voices start a note, a comment may say which of them sings, and in which verse.
        owner = _OWNER.fullmatch(wording)
        singers = (owner and events[int(owner[1]) - 1 :][:1]) or events
        _read_lyric(text, int(owner[2]) if owner else track.verse, singers, record, index, context)
    elif track.kind in ("dynam", "dyn"):
        _read_dynamics(text, track, record, wording)
    elif track.kind == "mxhm":
        _read_chord(text, track, record, index, context)
    elif track.kind == "fing":
        notes = sorted((note for event in events for note in event.notes), key=lambda note: note.pitch)
        fingers = text.split()
        if len(fingers) == len(notes):
            for note, finger in zip(notes, fingers, strict=True):
                note.fingering = unescaped(finger)
        else:
            context.skip("a fingering that does not have a finger for each note", (record, index))


def _read_lyric(text: str, verse: int, events: list[Event], record: Record, index: int, context: Context) -> None:
    word = text.removeprefix("-").removesuffix("_").removesuffix("-")
    if not word.strip("|_-"):
        return
    if not events:
        context.skip("a syllable on a line where its staff starts no note", (record, index))
        return
    syllabic = Syllabic.of(starts_word=not text.startswith("-"), ends_word=not text.removesuffix("_").endswith("-"))
    word = unescaped(_UMLAUT.sub(r"&\1uml;", word).replace(" ", ELISION)).replace("\u00a0", " ")
    event = next((event for event in events if event.notes), events[0])
    event.lyrics += (Lyric(word, verse, syllabic, extend=text.endswith("_")),)


def _read_dynamics(text: str, track: Track, record: Record, wording: str) -> None:
    for sign in _DYNAMIC_SIGN.findall(text):
        hairpin = track.open_lines.get("hairpin")
        if sign in "<>":
            end_hairpin(track, wording="")
            track.open_lines["hairpin"] = Hairpin(record.time, 0, record.time, louder=sign == "<")
            if wording and "%s" not in wording:
                end_hairpin(track, wording)
        elif sign[0] in "()[]":
            if hairpin:
                hairpin.end = record.until if len(sign) > 1 else record.time
                if sign[0] in "[]":
                    track.directions.append(track.open_lines.pop("hairpin"))
        elif DYNAMIC.fullmatch(mark := sign.rstrip("XxYy")):
            track.directions.append(Dynamic(record.time, 0, wording.replace("%s", mark) if "%s" in wording else mark))
        elif mark.strip(".;"):
            track.directions.append(Words(record.time, 0, unescaped(sign), below=True))


def end_hairpin(track: Track, wording: str = "") -> None:
    """A `<` or `>` that nothing continues or ends stands for a word."""
    hairpin = track.open_lines.pop("hairpin", None)
    if isinstance(hairpin, Hairpin):
        word = Words(hairpin.onset, 0, wording or ("cresc." if hairpin.louder else "dim."), below=True)
        track.directions.append(hairpin if hairpin.end > hairpin.onset else word)


def _read_chord(text: str, track: Track, record: Record, index: int, context: Context) -> None:
    found = _CHORD.fullmatch(text)
    if found and found[2] in _CHORD_KINDS:
        name = found[1] + (f"/{found[3]}" if found[3] else "")
        if symbol := parse_chord_name(name.replace("-", "b"), record.time, 0):
            symbol.kind = _CHORD_KINDS[found[2]]
        symbols = [symbol] if symbol else []
    else:
        symbols = (
            []
            if found
            else chords_in_text(unescaped(text), lambda name: parse_chord_name(name, record.time, 0, any_suffix=True))
        )
    if symbols:
        track.directions += symbols
    else:
        context.skip("a chord symbol of an unknown kind", (record, index))
