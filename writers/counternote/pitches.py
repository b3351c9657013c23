"""Writes what a sound's notes are: its word, and the nodes, ornaments and bends that name further pitches."""

from math import log2

from cnconvert.analysis.ornaments import neighbour
from cnconvert.diagnostics import Place
from cnconvert.model import Event, Mark, Note
from cnconvert.notations.counternote.dialects import TIE
from cnconvert.notations.counternote.naming import can_be_lone, nearest_drifts
from cnconvert.notations.counternote.raps import Rap
from cnconvert.notations.counternote.words import WordForm, read_word
from cnconvert.writers.counternote.note_tweaks import column
from cnconvert.writers.counternote.written import Scene, Written

_ORNAMENTS = {Mark.TRILL: "^^", Mark.UPPER_MORDENT: "^", Mark.LOWER_MORDENT: "^"}
_OCTAVE_PARTIAL, _HIGHEST_NODE = 2, 64
_MIDDLE_C = 60
_ORNAMENTED_PITCHES = range(13, 108)
_FLATTEST_BEND = 42  # cents below a pitch at which a bend's goal is still named from that pitch


def write_notes(scene: Scene, event: Event, written: Written, marks: list[Mark], is_grace: bool) -> None:
    """Takes from `marks` those that it writes."""
    notes = event.notes
    is_detailed = any(note.partial or note.bend for note in notes)
    raps = [scene.raps[Rap(note.pitch, note.name)] for note in notes if note.unpitched]
    may_be_node = is_detailed or Mark.HARMONIC in marks
    if notes[0].tie_stop:
        written.word = TIE
    elif raps:
        _write_raps(scene, raps, notes, written)
    elif not (may_be_node and _write_node(scene, notes, written, marks)):
        _write_pitches(scene, notes, written)
    has_lick = bool(marks) and not is_grace and not raps and _write_ornament(scene, event, written, marks)
    if event.neighbour and not has_lick:
        written.tweaks.append(f"neighbour {event.neighbour}")
    if event.second_neighbour:
        written.tweaks.append(f"lower-neighbour {event.second_neighbour}")
    if is_detailed:
        _write_details(scene, event, written, can_bend=not has_lick and not is_grace)


def _write_raps(scene: Scene, raps: list[str], notes: list[Note], written: Written) -> None:
    """Drums, in a sync with any pitches that sound with them."""
    if pitched := [note for note in notes if not note.unpitched]:
        _write_pitches(scene, pitched, written)
        raps = [*raps, written.word]
    written.word = scene.dialect.sync.join(raps)


def _write_details(scene: Scene, event: Event, written: Written, can_bend: bool) -> None:
    notes = event.notes
    has_node = written.arts.startswith("*")
    if not has_node and not notes[0].tie_stop:
        written.tweaks += column("partial", notes, lambda note: note.partial or None)
    if any(note.bend for note in notes) and not (can_bend and _write_bend(scene, notes, written)):
        written.tweaks += column("bend", notes, lambda note: f"{note.bend:g}" if note.bend else None)


def _write_pitches(scene: Scene, notes: list[Note], written: Written) -> None:
    namer, note = scene.namer, notes[0]
    word = None
    if len(notes) == 1 and note.cents:
        for pitch, drift in nearest_drifts(note.pitch, note.cents):
            if word := namer.drifted(pitch, drift):
                cents = round(note.cents + 100 * (note.pitch - pitch), 2)
                written.tweaks += [] if cents == drift else [f"cents {cents:g}"]
                break
    else:
        word = namer.words[tuple([note.pitch for note in notes])]
    written.word = word or _within_reach(scene, note.pitch)


def _within_reach(scene: Scene, pitch: int) -> str:
    message = f"notes beyond the range of Counternote {scene.dialect.version} are moved by octaves"
    scene.log.tally("out-of-range", message, Place(bar=scene.bar_number))
    words = (scene.namer.word((near,)) for near in range(pitch, _MIDDLE_C, 12 if pitch < _MIDDLE_C else -12))
    return next(filter(None, words))


def _write_node(scene: Scene, notes: list[Note], written: Written, marks: list[Mark]) -> bool:
    """A harmonic whose number is not known is written as the octave's."""
    partial = notes[0].partial or (_OCTAVE_PARTIAL if Mark.HARMONIC in marks else 0)
    if len(notes) > 1 or notes[0].cents or not 0 < partial <= _HIGHEST_NODE:
        return False
    played = notes[0].pitch - round(12 * log2(partial))
    word = scene.namer.word((played,)) if played >= 0 else None
    if word:
        written.word, written.arts = word, f"*{partial}"
        marks[:] = [mark for mark in marks if mark is not Mark.HARMONIC]
    return bool(word)


def _write_ornament(scene: Scene, event: Event, written: Written, marks: list[Mark]) -> bool:
    mark = next((mark for mark in marks if mark in _ORNAMENTS), None)
    if mark is None:
        return False
    step = neighbour(event, scene.key, upward=mark is not Mark.LOWER_MORDENT)
    if mark is Mark.TRILL and event.neighbour:
        step = event.neighbour
    if not can_be_lone(step) or event.notes[-1].cents or event.notes[-1].pitch not in _ORNAMENTED_PITCHES:
        return False
    marks.remove(mark)
    written.arts += _ORNAMENTS[mark] + scene.namer.letter(event.notes[-1].pitch + step)
    return True


def _write_bend(scene: Scene, notes: list[Note], written: Written) -> bool:
    namer, note = scene.namer, notes[0]
    reading = read_word(written.word, namer.setting)
    if len(notes) > 1 or note.cents or written.arts or note.tie_stop or note.unpitched or reading is None:
        return False
    bend_cents = round(note.bend * 100)
    semitones, cents = divmod(bend_cents + _FLATTEST_BEND, 100)
    pitch, drift = next(nearest_drifts(note.pitch + semitones, cents - _FLATTEST_BEND))
    is_exact = 100 * (pitch - note.pitch) + drift == bend_cents
    target = namer.drifted(pitch, drift) if is_exact else None
    goal = read_word(target, namer.setting) if target and 0 <= pitch < 128 else None
    # After a tone, a span would be read as an interval.
    if goal is None or (reading.form, goal.form) == (WordForm.TONE, WordForm.SPAN):
        return False
    written.arts += ("/" if note.bend > 0 else "\\") + str(target)
    return True
