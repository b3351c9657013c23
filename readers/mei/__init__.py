"""MEI 3 to 5, in common notation.

`editorial` and `copies` first make one plain text of the tree. For each movement, `flow` lists the measures and `bars`
reads them: `definitions` keeps what is in force, `rhythm` times each layer and `events` makes its notes. What points at
notes waits for `controls`, `ties` and `pitches`. `audit` reports all that none of them reads.
"""

from operator import attrgetter

from cnconvert.diagnostics import Log
from cnconvert.model import Metadata, Movement, Score, Voice
from cnconvert.options import Options
from cnconvert.readers.builder import MovementBuilder, build_score
from cnconvert.readers.mei.audit import audit
from cnconvert.readers.mei.bars import read_bars
from cnconvert.readers.mei.controls import read_controls
from cnconvert.readers.mei.copies import fill_copies
from cnconvert.readers.mei.editorial import choose_readings
from cnconvert.readers.mei.flow import measures_of, read_expansion
from cnconvert.readers.mei.header import page_texts, read_header
from cnconvert.readers.mei.pitches import settle_pitches
from cnconvert.readers.mei.places import DIRECTION_GRID
from cnconvert.readers.mei.reading import Document, Reading
from cnconvert.readers.mei.rhythm import fine_resolution
from cnconvert.readers.mei.staves import lay_out_parts
from cnconvert.readers.mei.ties import make_ties, pair_ties
from cnconvert.readers.mei.values import Element, label_of, place_of
from cnconvert.readers.xml_documents import parse_document, strip_namespaces
from cnconvert.source import Source

_ROOTS = ("mei", "meiCorpus", "music")
_NEWEST = 5


def read(source: Source, options: Options, log: Log) -> Score:
    root = parse_document(source, "mei", options.limits, log)
    strip_namespaces(root)
    if root.tag not in _ROOTS:
        log.fail("mei-structure", "this is no MEI score: it does not start with <mei>", place_of(root))
    version = root.get("meiversion", "").partition(".")[0]
    if version in map(str, range(_NEWEST + 1, 10)):
        log.note("mei-version", f"this file is newer than MEI {_NEWEST}, and is read as that", place_of(root))
    document = Document(root, options.limits, log)
    fill_copies(document)
    choose_readings(document)
    document.index()
    score = Score(metadata=read_header(document))
    for division, sources in _divisions(document):
        movement = _movement(document, sources, score.metadata, label_of(division))
        if movement.bars:
            score.movements.append(movement)
    if not score.movements:
        log.fail("mei-structure", "the file has no measures in a <score> or in <parts>", place_of(root))
    return build_score(score.movements, score.metadata, document)


def _divisions(document: Document) -> list[tuple[Element, list[Element]]]:
    """Each movement's element, with its score or else its parts. An incipit in the header is none."""
    found = []
    for music in document.musics():
        for owner in music.iter("mdiv", "body"):
            scores, parts = owner.findall("score"), owner.findall("parts/part")
            if scores and parts:
                document.skip("parts that stand beside a score", parts[0])
            found += [(owner, [score]) for score in scores] or [(owner, parts)] * bool(parts)
        for other in music.iterchildren("front", "back"):
            document.skip("the texts before and after the music", other)
    return found


def _movement(document: Document, sources: list[Element], metadata: Metadata, title: str) -> Movement:
    for source in sources:
        audit(document, source)
    reading = Reading(document, MovementBuilder(document, fine_resolution(document, sources)))
    reading.builder.direction_grid = DIRECTION_GRID
    reading.movement.metadata.title = title
    reading.movement.credits = page_texts(sources[0], metadata)
    for index, source in enumerate(sources):
        lay_out_parts(reading, source, index)
    flows = [measures_of(document, source) for source in sources]
    read_bars(reading, flows)
    if not reading.bars:
        return reading.movement
    read_controls(reading)
    ties = pair_ties(reading)
    settle_pitches(reading, ties)
    make_ties(reading, ties)
    _hand_over_voices(reading)
    read_expansion(reading, sources[0], flows[0])
    reading.movement.groups.sort(key=lambda group: (group.first, -group.last))
    return reading.builder.finish()


def _hand_over_voices(reading: Reading) -> None:
    for first, last in reading.slurs:
        if first is not last:
            first.staff.builder.add_slur(first.event, last.event)
    for staff in reading.staves.values():
        for anchor in staff.anchors:
            anchor.event.notes.sort(key=attrgetter("pitch"))
        for name in sorted(staff.voices, key=lambda name: (len(name), name)):
            staff.builder.add_voice(Voice(staff.voices[name], staff.place))
