"""Writes ChordPro 6: the words with their chords, or a grid of bars where there are no words."""

from collections.abc import Iterator

from cnconvert.analysis.keys.centres import main_centre
from cnconvert.diagnostics import Log
from cnconvert.losses import features, keeps
from cnconvert.model import Mode, Movement, Score, Words
from cnconvert.model.pitch import spelling_name
from cnconvert.options import Options
from cnconvert.transforms.unfold import unfold
from cnconvert.writers.chordpro.chords import Chords
from cnconvert.writers.chordpro.grid import grids
from cnconvert.writers.chordpro.song import song_blocks
from cnconvert.writers.chordpro.text import directives, plain
from cnconvert.writers.lyrics import sheet_keeping
from cnconvert.writers.lyrics.stanzas import section_names, stanzas
from cnconvert.writers.lyrics.syllables import singers
from cnconvert.writers.page_texts import PageTexts, movement_texts

_MINOR_MODES = (Mode.MINOR, Mode.DORIAN, Mode.PHRYGIAN, Mode.LOCRIAN)


@keeps(sheet_keeping("ChordPro", features("CHORD_SYMBOL ALTERNATE_CHORD CHORD_DIAGRAM")))
def write(score: Score, options: Options, log: Log) -> str:
    blocks: list[list[str]] = []
    is_empty = True
    for movement, texts in movement_texts(score):
        body = list(_body(movement, options, log))
        body += [[plain(line, log) for line in credit.text.splitlines()] for credit in texts.below]
        is_empty = is_empty and not body
        opening = ["{new_song}"] if blocks else []
        blocks += [[*opening, *_credits(texts, log), *_settings(movement, log)], *body]
    if is_empty:
        log.warn("no-lyrics", "the score has neither lyrics nor chord symbols")
    return "\n".join("\n".join(block) + "\n" for block in blocks)


def _credits(texts: PageTexts, log: Log) -> Iterator[str]:
    metadata = texts.metadata
    # With no title, ChordPro takes the first line of words for one.
    yield f"{{title: {plain(metadata.title, log) or 'Untitled'}}}"
    for text in (metadata.subtitle, metadata.work, *(credit.text for credit in texts.above)):
        yield from directives("subtitle", text, log)
    roles = {"composer": metadata.composer, "lyricist": metadata.lyricist, "arranger": metadata.arranger}
    for name, text in {**roles, "artist": metadata.performer, "copyright": metadata.rights}.items():
        yield from directives(name, " ".join(text.split()), log)


def _settings(movement: Movement, log: Log) -> Iterator[str]:
    if not movement.bars:
        return
    chords, first = Chords(movement, Log()), movement.bars[0]
    if centre := main_centre(movement):
        yield f"{{key: {spelling_name(centre.tonic - chords.fifths)}{'m' * (centre.mode in _MINOR_MODES)}}}"
    beat = 1.0  # in quarters
    if meter := first.meter:
        beat = 4 * meter.beat_groups()[0] / meter.unit
        yield f"{{time: {meter.beats}/{meter.unit}}}"
    if speed := next(filter(None, (tempo.quarters_per_minute for tempo in first.tempos)), None):
        yield f"{{tempo: {round(speed / beat)}}}"
    if chords.part and chords.part.instrument.capo:
        yield f"{{capo: {chords.part.instrument.capo}}}"
    yield from chords.definitions(log)


def _body(movement: Movement, options: Options, log: Log) -> Iterator[list[str]]:
    played, voices = singers(movement, options.limits, log)
    if not voices:
        # A grid has repeat signs, so it is written out only for an order that no signs can give.
        written = unfold(movement, options.limits, log) if any(bar.routes for bar in movement.bars) else movement
        chords = Chords(written, log)
        if chords.all:
            yield from grids(written, range(len(written.bars)), chords, _grid_texts(written, chords), log)
        return
    chords = Chords(played, log)
    for number, singer in enumerate(voices, 1):
        if len(voices) > 1:
            yield directives("comment", singer.name or f"Voice {number}", log)
        yield from song_blocks(stanzas(singer, played), played, chords, section_names(played), log)


def _grid_texts(movement: Movement, chords: Chords) -> dict[int, str]:
    """The names of sections, and what the players of the chords are told."""
    texts = {tick: [name] for tick, name in section_names(movement).items()}
    for part in movement.parts:
        for found in part.directions:
            if isinstance(found, Words) and (found.system or part is chords.part):
                texts.setdefault(found.onset, []).append(found.text)
    return {tick: "\n".join(dict.fromkeys(lines)) for tick, lines in sorted(texts.items())}
