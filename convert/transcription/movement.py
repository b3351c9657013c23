"""From a recording to a movement.

Does the steps that concern all players at once, and reports what was guessed. `drafts` does those for each player.
"""

from math import gcd

from cnconvert.diagnostics import Log, Place
from cnconvert.model import Bar, Movement
from cnconvert.model.walk import bar_index
from cnconvert.notations.general_midi import STRUMMED
from cnconvert.options import Options
from cnconvert.registry.entries.midi import PICKUP
from cnconvert.transcription.beat_tracking.placing import on_true_beats
from cnconvert.transcription.beats import Beats
from cnconvert.transcription.broken_chords import join_strums
from cnconvert.transcription.drafts import Draft, Drafter
from cnconvert.transcription.drums import find_flams, mark_ghosts
from cnconvert.transcription.events import Ruler, count_pieces, overlaps
from cnconvert.transcription.headings import add_headings
from cnconvert.transcription.keeping import keep_takes
from cnconvert.transcription.parts import make_part
from cnconvert.transcription.pickup import mark_short_first_bar, start_after_silence, with_unstated_pickup
from cnconvert.transcription.recording import Clock, Fidelity, Recording
from cnconvert.transcription.swing import SwungStretch, may_swing, straighten_swing
from cnconvert.transcription.timing import Manner, Timing, measure_timing


def transcribe(recording: Recording, options: Options, log: Log) -> Movement:
    """What a copyist would write. Every player must have notes; their strikes are used up."""
    recording = on_true_beats(recording, options, log)
    swung = _undo_manners(recording, options, log)
    strikes = [strike for player in recording.players for staff in player.staves for strike in staff]
    timings = _timings(recording)
    meters, pickup = None, options.get(PICKUP)
    is_in_doubt = recording.fidelity is Fidelity.UNKNOWN and not recording.beats_found and pickup is None
    if is_in_doubt and all(timing.manner is not Manner.FREE for timing in timings):
        meters = with_unstated_pickup(recording, strikes)
    last_tick = max([strike.stop for strike in strikes], default=0)
    beats = Beats(recording.resolution, meters or recording.meters, last_tick, options.limits, log)
    # A note is written again in every bar that it is held through.
    held = sum([strike.stop - strike.start for strike in strikes]) * beats.scale
    options.limits.check("notes", len(strikes) + held * len(beats.bars) // beats.end, log)
    drafter = Drafter(recording, beats, options, bool(swung))
    drafts = [drafter.draft(player, timing) for player, timing in zip(recording.players, timings, strict=True)]
    voices = [chords for draft in drafts for _, chords in draft.voices]
    options.limits.check("notes", sum(count_pieces(chords) for chords in voices if overlaps(chords)), log)

    bars = _bars(beats, drafts, recording.fidelity, bool(pickup))
    _mark_swing(bars, swung, beats.scale)
    ruler = _ruler(beats, bars, drafts)
    for bar in bars:
        bar.start, bar.length = ruler(bar.start), bar.length // ruler.unit
    movement = Movement(beats.quarter // ruler.unit, bars)
    movement.parts = [make_part(draft, movement, ruler, options, log) for draft in drafts]
    add_headings(movement, recording, ruler, every_tempo=options.target == "audio")
    keep_takes(movement, recording, ruler, options.grid is not None)
    if swung:
        message = "swung notes are written even, under a swing mark (--grid 12 or 24 writes triplets)"
        log.note("swing", message, Place(bar=next((bar.number for bar in bars if bar.swing), None)))
    if meters:
        log.note("pickup", "the accents fall after the file's bar lines, so the first notes are read as a pickup")
    for draft in drafts:
        _report(draft, bars, ruler, log)
    return movement


def _undo_manners(recording: Recording, options: Options, log: Log) -> list[SwungStretch]:
    """Strums, flams and swing put notes off the beat on purpose, so they are undone before the timing is judged."""
    if recording.fidelity is Fidelity.LITERAL:
        return []
    is_foreign = recording.fidelity is Fidelity.UNKNOWN
    clock = Clock(recording)
    for player in recording.players if is_foreign else ():
        if player.drums:
            player.staves = [find_flams(player.staves[0], clock)]
            mark_ghosts(player.staves[0], recording.resolution)
        elif player.instrument.program in STRUMMED:
            join_strums(player.staves[0], clock)
    if (options.grid and options.grid % 3 == 0) or not may_swing(recording):
        return []
    last_tick = max(strike.stop for player in recording.players for staff in player.staves for strike in staff)
    beats = Beats(recording.resolution, recording.meters, last_tick, options.limits, log)
    return straighten_swing(recording, beats, allows_triplet_feel=is_foreign)


def _mark_swing(bars: list[Bar], swung: list[SwungStretch], scale: int) -> None:
    for start, end, swing in swung:
        for bar in bars[bar_index(bars, start * scale) : bar_index(bars, end * scale - 1) + 1]:
            bar.swing = swing


def _timings(recording: Recording) -> list[Timing]:
    if recording.fidelity is not Fidelity.UNKNOWN:
        return [Timing(Manner.EXACT)] * len(recording.players)
    starts = [{strike.start for staff in player.staves for strike in staff} for player in recording.players]
    timings = [measure_timing(sorted(ticks), recording.resolution) for ticks in starts]
    if recording.beats_found:
        return [timing if timing.manner is Manner.EXACT else Timing(Manner.LOOSE, timing.spread) for timing in timings]
    return timings


def _bars(beats: Beats, drafts: list[Draft], fidelity: Fidelity, has_pickup: bool) -> list[Bar]:
    """The bars that the notes need, numbered, and the first a pickup if it is one."""
    voices = [chords for draft in drafts for _, chords in draft.voices]
    end = max([chord.end for chords in voices for chord in chords], default=1)
    bars = [
        Bar(bar.start, bar.length, bar.number, bar.meter) for bar in beats.bars[: bar_index(beats.bars, end - 1) + 1]
    ]
    is_pickup = mark_short_first_bar(bars, beats.quarter)
    if voices and not is_pickup and (has_pickup or fidelity is Fidelity.UNKNOWN):
        start = start_after_silence(bars, beats, min(chords[0].onset for chords in voices), has_pickup)
        bars[0].start, bars[0].length, is_pickup = start, bars[0].length - start, start > 0
    for number, bar in enumerate(bars, 0 if is_pickup else 1):
        bar.number = number
    return bars


def _ruler(beats: Beats, bars: list[Bar], drafts: list[Draft]) -> Ruler:
    """The coarsest ticks in which every time is whole."""
    chords = [chord for draft in drafts for _, voice in draft.voices for chord in voice]
    meters = {bar.meter.ticks(beats.quarter) for bar in bars if bar.meter}
    step = beats.quarter // 4
    unit = gcd(step, *meters, *{bar.end for bar in bars}, bars[0].start)
    unit = gcd(unit, *[chord.onset for chord in chords], *[chord.end for chord in chords])
    return Ruler(bars[0].start, unit, beats.scale, beats.quarter)


def _report(draft: Draft, bars: list[Bar], ruler: Ruler, log: Log) -> None:
    def place(tick: int) -> Place:
        return Place(bar=bars[bar_index(bars, tick)].number, part=draft.player.name)

    if draft.timing.manner is Manner.FREE:
        message = "the notes do not follow the file's beat; all are kept, but bar lines and note values mean little"
        log.tally("free-performance", message, Place(part=draft.player.name))
    if draft.folded:
        message = "a note of a trill, mordent or turn is written as its sign"
        log.note("ornament", message, place(ruler.near(min(draft.folded)[0])), sum(count for _, count in draft.folded))
    if draft.is_by_hand and not draft.player.drums:
        log.note("played-lengths", "played notes are given plain lengths, in at most two voices on a staff")
    if draft.doubled:
        message = "a drum that is struck twice at once is written once"
        log.note("doubled-stroke", message, Place(part=draft.player.name), draft.doubled)
    if draft.crowded:
        message = "more notes sound than --voices allows, so one joins a chord"
        log.tally("voices", message, place(ruler(min(draft.crowded))), len(draft.crowded))
