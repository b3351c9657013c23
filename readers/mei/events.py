"""The notes, chords and rests of one layer, and what is written on them."""

from cnconvert.model import TREBLE, AccidentalStyle, Clef, ClefSign, Event, GraceStyle, InnerBarline, Note, Notehead
from cnconvert.notations.general_midi import drum_at
from cnconvert.notations.mei import ACCIDENTALS, BARLINES, BOTTOM_LINE, ENCLOSURES, HEADS, LETTERS, VALUES
from cnconvert.readers.builder.vocabulary import CLEF_PLACES
from cnconvert.readers.mei.definitions import define, read_sign
from cnconvert.readers.mei.lyrics import lyrics_of
from cnconvert.readers.mei.marks import read_marks
from cnconvert.readers.mei.reading import Anchor, Head, Reading, Staff
from cnconvert.readers.mei.rhythm import SOUNDS, Item, written_length
from cnconvert.readers.mei.values import Element, whole

_MOST_STROKES = 8
_EIGHTH = 3
_MIDDLE_OCTAVE = 4
_PLAIN_HEADS = (None, "quarter", "half", "whole")


class LayerReader:
    def __init__(self, reading: Reading, staff: Staff, name: str) -> None:
        self._reading, self._document = reading, reading.document
        self._staff, self._name = staff, name
        self._events = staff.voices.setdefault(name, [])
        self._graces: list[Anchor] = []  # that wait for their host
        self._octave = _MIDDLE_OCTAVE
        self._is_hidden = False
        self._open_words: set[int] = set()  # the verses in which a word goes on

    def read(self, items: list[Item]) -> None:
        """Into the latest bar."""
        reading, staff = self._reading, self._staff
        bar = reading.bars[-1]
        tick, count = bar.start, len(self._events)
        owners = items[0].element.iterancestors("layer", "staff") if items else ()
        self._is_hidden = any(owner.get("visible") == "false" for owner in owners)
        for item in items:
            element, tag = item.element, item.element.tag
            if item.grace is not None:
                self._grace(item, item.grace, tick)
            elif item.length:
                if tag != "space" or self._graces:
                    self._event(item, tick, min(item.length, bar.end - tick))
                tick += item.length
            elif tag in ("mRest", "multiRest") and not any(other.length for other in items) and tick < bar.end:
                self._event(item, tick, bar.length)
                tick = bar.end
            elif tag in ("clef", "keySig"):
                read_sign(reading, staff, element, tick)
            elif tag == "staffDef":
                define(reading, element, staff.source, tick, staff)
            elif tag == "barLine" and bar.start < tick < bar.end:
                staff.barlines.append(tick)
                staff.say(InnerBarline(tick, 0, BARLINES.get(element.get("form", ""))))
            elif tag in SOUNDS:
                self._document.skip("notes too short to have a length", element)
            if tag == "barLine" and element.get("form", "").startswith("rpt"):
                self._document.skip("repeat signs inside a measure", element)
        if len(self._events) > count and self._events[-1].notes:
            self._attach_after()

    def close(self) -> None:
        if self._events:
            self._attach_after()
        self._events += [grace.event for grace in self._graces]

    def _attach_after(self) -> None:
        if self._graces:
            self._events[-1].after_graces += tuple(grace.event for grace in self._graces)
            self._graces = []

    def _grace(self, item: Item, owner: Element, tick: int) -> None:
        element = item.element
        value = VALUES.get(next(filter(None, (own.get("dur") for own in element.iter())), ""), _EIGHTH)
        slashed = "slash" in element.get("stem.mod", "") or owner.get("grace") == "unacc"
        anchor = self._anchor(item, Event(tick, 0, grace=GraceStyle(1 << max(0, value), slashed)))
        if not anchor.event.notes:
            self._reading.anchors.pop(element, None)
            self._staff.anchors.pop()
            return
        self._graces.append(anchor)
        if self._events and any(group.get("attach") == "pre" for group in element.iterancestors("graceGrp")):
            self._attach_after()

    def _event(self, item: Item, tick: int, length: int) -> None:
        if length <= 0:
            return
        event = Event(tick, length)
        self._anchor(item, event)
        for num, numbase, members in item.tuplets:
            self._staff.builder.add_tuplet(event, num, numbase, tick + sum(member.length for member in members))
        if self._graces:
            event.graces, self._graces = tuple(grace.event for grace in self._graces), []
        if event.notes and (item.tremolo is not None or item.element.get("stem.mod")):
            self._tremolo(item, event)
        self._events.append(event)

    def _anchor(self, item: Item, event: Event) -> Anchor:
        reading, element = self._reading, item.element
        anchor = Anchor(event, element, self._staff, self._name, len(reading.bars) - 1, event.onset)
        self._staff.anchors.append(anchor)
        notes = [element] if element.tag == "note" else list(element.iter("note"))
        self._document.spend("notes", len(notes), element)
        for note in notes:
            self._note(note, anchor, item)
        owners = notes if element.tag == "note" else [element, *notes]
        for owner in owners:
            read_marks(self._document, owner, event)
            if not item.is_copy:
                reading.anchors[owner] = anchor
                if len(owner) or owner.get("syl"):
                    sung = {lyric.verse for lyric in event.lyrics}
                    found = lyrics_of(self._document, owner, self._open_words)
                    event.lyrics += tuple(lyric for lyric in found if lyric.verse not in sung)
        small = [_is_small(owner) for owner in owners]
        if any(small) and (not event.grace or element.get("cue") == "true"):
            event.cue = small[0] if len(small) == 1 else (small[0] or all(small[1:]))
            for head in () if event.cue else anchor.heads:
                head.note.small = _is_small(head.element)
        event.stemless = element.get("stem.visible") == "false" or element.get("stem.len") == "0"
        return anchor

    def _note(self, element: Element, anchor: Anchor, item: Item) -> None:
        chord, home = anchor.element, self._staff
        note = Note(0, hidden=self._is_hidden or "false" in (element.get("visible"), chord.get("visible")))
        staff = home
        if name := element.get("staff") or chord.get("staff"):
            staff = self._reading.staff_named(home.source, name) or home
            if staff.part is not home.part:
                self._document.skip("moves of notes to the staff of another part", element)
            elif staff is not home:
                note.staff = staff.place
        self._read_look(element, note)
        written, gestural = self._accidentals(element, note)
        letter = (element.get("pname") or element.get("pname.ges") or "").lower()
        on_drums = staff.clef is not None and staff.clef.sign is ClefSign.PERCUSSION
        if letter and letter != "none":
            if len(letter) != 1 or letter not in LETTERS:
                self._document.refuse(element, "pname", "a letter from a to g")
            octave = self._read_octave(element)
            note.unpitched = on_drums and written is None and gestural is None
        elif element.get("loc") is not None and element.get("pnum") is None and (clef := _pitched_clef(staff)):
            bottom_line = CLEF_PLACES[clef.sign] + 7 * clef.octaves - 2 * (clef.line - 1)
            octave, step = divmod(bottom_line + whole(element.get("loc")), 7)
            letter = LETTERS[step]
        elif element.get("loc") is not None or element.get("pnum") is not None:
            octave, step = divmod(BOTTOM_LINE + whole(element.get("loc"), 4), 7)
            letter, note.unpitched = LETTERS[step], element.get("loc") is not None or on_drums
        else:
            self._document.skip("notes with no pitch, such as those of a tablature,", element)
            return
        if note.unpitched:
            key = whole(element.get("pnum"), -1)
            note.pitch = key if 0 <= key < 128 else drum_at(letter.upper(), octave, note.head)
            note.position = max(0, min(69, 7 * octave + LETTERS.index(letter)))
        if element is not chord and element.get("dur") and item.grace is None and chord.get("dur"):
            self._check_length(element, chord)
        ties = element.get("tie") or chord.get("tie") or ""
        head = Head(
            note, element, anchor, staff, letter, octave, written, gestural, (staff.semitones, staff.fifths), ties
        )
        anchor.event.notes.append(note)
        anchor.heads.append(head)
        self._reading.heads.append(head)

    def _check_length(self, note: Element, chord: Element) -> None:
        own, shared = (written_length(self._document, owner, self._reading.quarter) for owner in (note, chord))
        if own != shared and (note.get("dur") != chord.get("dur") or note.get("dots")):
            self._document.warn("mei-duration", "a note has another value than its chord, and takes the chord's", note)

    def _read_octave(self, element: Element) -> int:
        text = element.get("oct") or element.get("oct.ges") or self._staff.defaults.get("oct")
        if text is None:
            self._document.warn("mei-pitch", "a note has no octave, and takes that of the note before", element)
        else:
            self._octave = whole(text, -99)
            if not -2 <= self._octave <= 11:
                self._document.refuse(element, "oct", "an octave")
        return self._octave

    def _accidentals(self, element: Element, note: Note) -> tuple[int | None, int | None]:
        found: dict[str, int] = {}
        for owner in (element, *element.iterchildren("accid")) if len(element) else (element,):
            for name in ("accid", "accid.ges"):
                if (text := owner.get(name)) in ACCIDENTALS:
                    found[name] = ACCIDENTALS[text]
                elif text:
                    self._document.skip_value(owner, name)
            if owner is not element and owner.get("accid"):
                functions = {"edit": AccidentalStyle.EDITORIAL, "caution": AccidentalStyle.PLAIN}
                note.accidental = ENCLOSURES.get(owner.get("enclose", "")) or functions.get(owner.get("func", ""))
        return found.get("accid"), found.get("accid.ges")

    def _read_look(self, element: Element, note: Note) -> None:
        if (shape := element.get("head.shape")) not in _PLAIN_HEADS:
            note.head = HEADS.get(shape or "")
            if note.head is None:
                self._document.skip_value(element, "head.shape")
        if element.get("head.visible") == "false":
            note.head = Notehead.NONE
        if element.get("head.mod") == "paren" or element.get("enclose"):
            note.head, note.bracketed = note.head or Notehead.GHOST, note.head is not None
        elif element.get("head.mod"):
            self._document.skip_value(element, "head.mod")
        note.filled = {"solid": True, "void": False}.get(element.get("head.fill", ""))
        if velocity := element.get("vel"):
            note.silent = whole(velocity, 1) == 0
            note.velocity = whole(velocity) if 0 < whole(velocity) < 128 else None

    def _tremolo(self, item: Item, event: Event) -> None:
        element, tremolo = item.element, item.tremolo
        marked = next(filter(None, (own.get("stem.mod") for own in element.iter())), "")
        strokes = whole(marked.removesuffix("slash"))
        if tremolo is not None:
            unit = VALUES.get(tremolo.get("unitdur") or tremolo.get("measperf") or "")
            flags = max(0, VALUES.get(element.get("dur", ""), 0) - 2) if tremolo.tag == "bTrem" else 0
            stated = whole(tremolo.get("beams") or tremolo.get("slash"))
            strokes = stated or strokes or (max(1, unit - 2 - flags) if unit else 3)
            event.tremolo_to_next = tremolo.tag == "fTrem" and next(tremolo.iter("note", "chord")) is element
        elif not strokes:
            self._document.skip_value(element, "stem.mod")
        event.tremolo = max(0, min(_MOST_STROKES, strokes))


def _pitched_clef(staff: Staff) -> Clef | None:
    clef = staff.clef or TREBLE
    return clef if clef.sign in CLEF_PLACES else None


def _is_small(element: Element) -> bool:
    return element.get("cue") == "true" or (element.get("fontsize") or element.get("size")) in ("small", "cue")
