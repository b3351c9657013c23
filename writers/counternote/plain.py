"""Text to sing from: readies a movement to be written with no tweak in its bars, and says what that leaves out."""

from bisect import bisect_left, bisect_right
from dataclasses import replace
from itertools import pairwise

from cnconvert.diagnostics import Log
from cnconvert.losses import Feature, Inventory, Keeping, Kind
from cnconvert.losses.kinds import label_of, whole_of
from cnconvert.model import ELISION, Direction, Event, Lyric, Mark, Movement, Part, Pedal, PedalKind, Score, Voice
from cnconvert.model.walk import part_events
from cnconvert.notations.counternote.tweaks import usual_grace
from cnconvert.transforms.copying import moved_event
from cnconvert.writers.counternote.chants import takes_syllable
from cnconvert.writers.counternote.engraving import needed_directions
from cnconvert.writers.counternote.slurs import named_slurs, written_order
from cnconvert.writers.counternote.stage import belongs_on_stage
from cnconvert.writers.sounding import as_sounding


def note_what_is_left_out(score: Score, keeping: Keeping, goes_unsaid: frozenset[Kind], log: Log) -> None:
    inventory = Inventory(score)
    kinds: list[Kind] = [*Feature, *Mark]
    lost = [kind for kind in kinds if kind not in keeping.kept and kind not in goes_unsaid]
    labels = [label_of(kind) for kind in lost if whole_of(kind) in (None, *keeping.kept) and inventory.find(kind)]
    parts = [part for movement in score.movements for part in movement.parts]
    if any(named_slurs(list(map(written_order, part.voices))) for part in parts):
        labels.append("slurs that cross or change voice")
    lone_graces = (event.graces[0] for part in parts for event in part_events(part) if len(event.graces) == 1)
    if any(grace.grace != usual_grace(1) for grace in lone_graces):
        labels.append("which grace notes are long")
    if labels:
        log.note("plain", f"plain text leaves out {', '.join(labels)}")


def made_plain(movement: Movement) -> Movement:
    """Without its silent notes, and with each syllable and grace note where it needs no tweak."""
    movement = as_sounding(movement, "", Log())
    parts = [replace(part, voices=list(map(_plain_voice, part.voices))) for part in movement.parts]
    return replace(movement, parts=parts)


def plain_directions(part: Part, movement: Movement) -> list[Direction]:
    """What the stage can have, and each pedal from the nearest sound before it to the nearest after."""
    kept = [direction for direction in needed_directions(part, movement, False, Log()) if belongs_on_stage(direction)]
    onsets = sorted({event.onset for voice in part.voices for event in voice.events})
    ends = sorted({event.end for voice in part.voices for event in voice.events}.union(onsets))
    lifted = 0
    for pedal in part.directions:
        if isinstance(pedal, Pedal) and pedal.kind is PedalKind.SUSTAIN:
            first = max(bisect_right(onsets, pedal.onset) - 1, bisect_left(onsets, lifted))
            end = ends[min(bisect_left(ends, pedal.end), len(ends) - 1)] if ends else 0
            if first < len(onsets) and onsets[first] < end:
                kept.append(Pedal(onsets[first], pedal.staff, end))
                lifted = end
    return kept


def _plain_voice(voice: Voice) -> Voice:
    events = [moved_event(event, 0) for event in voice.events]
    for event, following in pairwise(events):
        if event.after_graces and following.onset == event.end:
            following.graces, event.after_graces = event.after_graces + following.graces, ()
    sung: Event | None = None  # the last sound that a chant counts
    early: tuple[Lyric, ...] = ()  # syllables that wait for such a sound
    for event in events:
        graces = event.graces + event.after_graces
        lyrics = (*early, *(lyric for grace in graces for lyric in grace.lyrics), *event.lyrics)
        for sound in (*graces, event):
            sound.lyrics = ()
        sung = event if takes_syllable(event) else sung
        early = () if sung else lyrics
        if sung and lyrics:
            sung.lyrics = _joined((*sung.lyrics, *lyrics))
    return replace(voice, events=events)


def _joined(lyrics: tuple[Lyric, ...]) -> tuple[Lyric, ...]:
    """One for each verse, with no label."""
    by_verse: dict[int, Lyric] = {}
    for lyric in filter(lambda lyric: lyric.text, lyrics):
        if before := by_verse.get(lyric.verse):
            text = before.text + ELISION * before.syllabic.ends_word + lyric.text
            syllabic = lyric.syllabic.of(starts_word=before.syllabic.starts_word, ends_word=lyric.syllabic.ends_word)
            lyric = replace(lyric, text=text, syllabic=syllabic)
        by_verse[lyric.verse] = replace(lyric, label="")
    return tuple(by_verse.values())
