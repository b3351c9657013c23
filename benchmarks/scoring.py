"""Notes read from MusicXML with no help from cnconvert, and how well two lists of them agree.

A note is its sounding pitch, its onset and its length, in quarters and in written order. Tied notes are one note,
cue notes count, and grace notes and unpitched notes do not.
"""

import io
import zipfile
from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path

from lxml import etree

ONSET_SLACK = 0.02  # quarters; exporters round the lengths of tuplets
LENGTH_SLACK = 0.04
_SEAM_SLACK = 0.05  # how far a bar may miss its meter, or a tie its next note, through that rounding
_SEMITONES = {"C": 0, "D": 2, "E": 4, "F": 5, "G": 7, "A": 9, "B": 11}


@dataclass(slots=True)
class ScoredNote:
    onset: float
    length: float
    pitch: float
    letter: str = ""  # as written; empty in a part that transposes by other than octaves
    part: int = 0
    staff: int = 1
    voice: str = ""
    bar: int = 0  # the index of its bar
    offset: float = 0.0  # from the start of that bar


@dataclass(slots=True)
class _Bar:
    filled: float = 0.0
    nominal: float = 0.0
    heads: list[tuple[ScoredNote, set[str]]] = field(default_factory=list)  # each with its kinds of tie

    @property
    def length(self) -> float:
        rounded = not self.filled or abs(self.filled - self.nominal) < _SEAM_SLACK
        return self.nominal if self.nominal and rounded else self.filled


def musicxml_root(source: Path | bytes | str) -> etree._Element:
    """Of a file, or of the bytes or text of one, plain or compressed."""
    data = source.read_bytes() if isinstance(source, Path) else source.encode() if isinstance(source, str) else source
    parser = etree.XMLParser(resolve_entities=False, recover=True, huge_tree=True)
    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            container = etree.fromstring(archive.read("META-INF/container.xml"), parser)
            data = archive.read(container.xpath("string(//*[local-name()='rootfile']/@full-path)"))
    return etree.fromstring(data, parser)


def musicxml_notes(source: Path | bytes | str) -> list[ScoredNote]:
    """The notes of a partwise score, by onset."""
    bars: defaultdict[int, _Bar] = defaultdict(_Bar)
    for index, part in enumerate(musicxml_root(source).iterchildren("part")):
        reader = _PartReader(index)
        for number, measure in enumerate(part.iterchildren("measure")):
            reader.read(measure, number, bars[number])
    start = 0.0
    heads = []
    for bar in bars.values():
        for note, _ in bar.heads:
            note.onset = start + note.offset
        heads += sorted(bar.heads, key=lambda head: round(head[0].offset, 6))
        start += bar.length
    return _merge_ties(heads)


class _PartReader:
    def __init__(self, index: int) -> None:
        self.index = index
        self.divisions = 1.0
        self.transposition = 0.0
        self.nominal = 0.0

    def read(self, measure: etree._Element, number: int, bar: _Bar) -> None:
        cursor = struck = 0.0
        for child in measure.iterchildren("attributes", "note", "backup", "forward"):
            if child.tag == "attributes":
                self._read_attributes(child)
                continue
            if child.find("grace") is not None:
                continue
            length = float(child.findtext("duration") or 0) / self.divisions
            if child.tag == "backup":
                cursor = max(0.0, cursor - length)
            elif child.find("chord") is None:
                struck = cursor
                cursor += length
            bar.filled = max(bar.filled, cursor)
            if length and child.find("pitch") is not None:
                ties = {tie.get("type", "") for tie in child.iter("tie", "tied")}
                bar.heads.append((self._note(child, number, struck, length), ties))
        bar.nominal = bar.nominal or self.nominal

    def _note(self, note: etree._Element, bar: int, offset: float, length: float) -> ScoredNote:
        letter = note.findtext("pitch/step", "C").strip()
        written = 12 * (int(note.findtext("pitch/octave", "4")) + 1) + _SEMITONES[letter]
        pitch = written + float(note.findtext("pitch/alter") or 0) + self.transposition
        staff, voice = int(note.findtext("staff") or 1), note.findtext("voice", "")
        shown = "" if self.transposition % 12 else letter
        return ScoredNote(0.0, length, pitch, shown, self.index, staff, voice, bar, offset)

    def _read_attributes(self, attributes: etree._Element) -> None:
        self.divisions = float(attributes.findtext("divisions") or self.divisions)
        if (shift := attributes.find("transpose")) is not None:
            octaves = int(shift.findtext("octave-change") or 0)
            self.transposition = float(shift.findtext("chromatic") or 0) + 12 * octaves
        if (time := attributes.find("time")) is not None:
            try:
                self.nominal = sum(
                    4 * int(count) / int(unit.text or "")
                    for beats, unit in zip(time.findall("beats"), time.findall("beat-type"), strict=False)
                    for count in (beats.text or "").split("+")
                )
            except (ValueError, ZeroDivisionError):
                self.nominal = 0.0


def _merge_ties(heads: list[tuple[ScoredNote, set[str]]]) -> list[ScoredNote]:
    notes = []
    open_ties: defaultdict[tuple[int, float], list[tuple[ScoredNote, str]]] = defaultdict(list)
    for head, ties in heads:
        waiting = open_ties[head.part, head.pitch]
        waiting[:] = [tie for tie in waiting if tie[0].onset + tie[0].length > head.onset - _SEAM_SLACK]
        sound = head
        if "stop" in ties or "continue" in ties:
            due = [tie for tie in waiting if tie[0].onset + tie[0].length < head.onset + _SEAM_SLACK]
            if chosen := next((tie for tie in due if tie[1] == head.voice), due[0] if due else None):
                waiting[:] = [tie for tie in waiting if tie is not chosen]
                sound = chosen[0]
                sound.length = head.onset + head.length - sound.onset
        if sound is head:
            notes.append(head)
        if "start" in ties or "continue" in ties:
            waiting.append((sound, head.voice))
    return notes


def from_first_note(notes: list[ScoredNote]) -> list[ScoredNote]:
    """The notes, moved so that the first starts at 0."""
    first = min((note.onset for note in notes), default=0.0)
    return [replace(note, onset=note.onset - first) for note in notes]


def matches(
    wanted: list[ScoredNote], found: list[ScoredNote], *, lengths: bool = True
) -> list[tuple[ScoredNote, ScoredNote]]:
    """Pairs that agree in pitch (to a quarter of a semitone), onset and, if asked, length. A note pairs once."""
    by_pitch: defaultdict[int, list[ScoredNote]] = defaultdict(list)
    for note in sorted(found, key=lambda note: note.onset):
        by_pitch[round(4 * note.pitch)].append(note)
    pairs = []
    for note in wanted:
        free = by_pitch[round(4 * note.pitch)]
        index = bisect_left(free, note.onset - ONSET_SLACK, key=lambda other: other.onset)
        while index < len(free) and free[index].onset <= note.onset + ONSET_SLACK:
            if not lengths or abs(free[index].length - note.length) <= LENGTH_SLACK:
                pairs.append((note, free.pop(index)))
                break
            index += 1
    return pairs


def f1(wanted: list[ScoredNote], found: list[ScoredNote], *, lengths: bool = True) -> float:
    """1 if every note matches both ways, which makes a file exact."""
    total = len(wanted) + len(found)
    return 2 * len(matches(wanted, found, lengths=lengths)) / total if total else 1.0


def spelling_share(wanted: list[ScoredNote], found: list[ScoredNote]) -> float:
    """Of the notes that match in pitch and onset, the share written on the same letter."""
    pairs = [pair for pair in matches(wanted, found, lengths=False) if pair[0].letter]
    return sum(one.letter == other.letter for one, other in pairs) / len(pairs) if pairs else 0.0
