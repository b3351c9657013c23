"""A movement as it is printed, and each part's measures."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace

from cnconvert.analysis.keys.centres import signatures
from cnconvert.analysis.spelling.speller import spell
from cnconvert.diagnostics import Log
from cnconvert.losses import place_of
from cnconvert.model import Bar, Metadata, Meter, Movement, Part, Score
from cnconvert.options import Options
from cnconvert.transforms.join import join
from cnconvert.transforms.unfold import unfold
from cnconvert.writers.measures.layout import BarVoice, lay_out
from cnconvert.writers.measures.pitches import BarHeads
from cnconvert.writers.measures.rhythm import Frame, frames_of
from cnconvert.writers.measures.settings import BarSetting, bar_settings
from cnconvert.writers.measures.stems import set_stems


@dataclass(slots=True)
class Measure:
    """One part in one bar."""

    frame: Frame
    setting: BarSetting
    voices: list[BarVoice]  # by staff. Every staff has at least one, and each fills the bar
    spellings: Mapping[int, int]

    def heads(self) -> BarHeads:
        """Works out the written pitches and accidentals. They take room, so the measure does not keep them."""
        return BarHeads(self.voices, self.setting, self.spellings)


class PrintedMovement:
    """Infers what the movement leaves open: signatures, spellings, clefs, values, beams and stems."""

    def __init__(self, movement: Movement) -> None:
        self.movement = movement
        self.keys = signatures(movement)  # of each bar, at sounding pitch
        self.spellings = spell(movement)  # under the `id` of each note that states none
        self.frames = frames_of(movement)

    def measures(self, part: Part) -> list[Measure]:
        settings = bar_settings(part, self.movement, self.keys)
        measures = []
        for frame, setting, voices in zip(self.frames, settings, lay_out(part, self.frames, settings), strict=True):
            set_stems(voices, frame.bar.start, setting)
            measures.append(Measure(frame, setting, voices, self.spellings))
        return measures


def printable(score: Score, options: Options, log: Log) -> Movement:
    """The score as the one movement that is printed: it has a bar and a part, no routes, and all the metadata."""
    movement = join(score)
    if routed := next((bar for bar in movement.bars if bar.routes), None):
        movement = written_out(movement, routed, options, log)
    return replace(
        movement,
        bars=movement.bars or [Bar(0, 4 * movement.resolution, 1, Meter(4, 4))],
        parts=movement.parts or [Part()],
        metadata=merged_metadata(score.metadata, movement.metadata if len(score.movements) == 1 else _shared(score)),
    )


def written_out(movement: Movement, cause: Bar, options: Options, log: Log) -> Movement:
    """The movement unfolded, with a warning at the bar whose play order a format's signs cannot give."""
    message = "repeat signs cannot give this order of play, so it is written out in full"
    log.tally("unfolded", message, place_of(movement, cause.start))
    return unfold(movement, options.limits, log)


def _shared(score: Score) -> Metadata:
    """What the first of several movements says about the whole."""
    return replace(score.movements[0].metadata, title="", subtitle="") if score.movements else Metadata()


def merged_metadata(whole: Metadata, own: Metadata) -> Metadata:
    """A score's metadata with that of its only movement, whose title then names the piece within the work."""
    if whole.title and own.title and whole.title != own.title:
        work = ", ".join(filter(None, (whole.title, whole.work or own.work)))
        whole = replace(whole, work=work, title=own.title)
    texts = {slot.name: getattr(whole, slot.name) or getattr(own, slot.name) for slot in fields(Metadata)}
    return replace(Metadata(**texts), other=tuple(dict.fromkeys(whole.other + own.other)))
