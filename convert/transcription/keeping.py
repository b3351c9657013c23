"""Keeps a recording's performance beside its notation, so that MIDI and audio can sound as it did."""

from cnconvert.analysis.takes import bars_seal, first_pitch, part_seal, tempo_seal
from cnconvert.model import Movement
from cnconvert.model.takes import PartTake, Take
from cnconvert.transcription.events import Ruler
from cnconvert.transcription.recording import Recording


def keep_takes(movement: Movement, recording: Recording, ruler: Ruler, is_quantised: bool) -> None:
    """If the user asked for a grid, `is_quantised`, the parts' takes are unsealed and give only their mix."""
    if recording.take is None or not movement.parts:
        return
    source = recording.take
    ticks = recording.origins or [(0, 0), (source.resolution, source.resolution)]
    origin = ruler.origin / ruler.quarter
    anchors = tuple((float(old), new / recording.resolution - origin) for old, new in ticks)
    seals = bars_seal(movement), tempo_seal(movement)
    movement.take = Take(source.resolution, source.tempos, anchors, source.exclusives, *seals, source.signature)
    for part, player in zip(movement.parts, recording.players, strict=True):
        part.take = PartTake(player.played, 0 if is_quantised else part_seal(part), first_pitch(part))
