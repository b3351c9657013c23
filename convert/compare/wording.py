"""The topic and the value, as it is shown, of each thing that a bar, a direction, an event or a note says."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass, replace
from enum import Enum
from itertools import pairwise
from operator import attrgetter

from cnconvert import model
from cnconvert.analysis.ornaments import neighbour
from cnconvert.compare.items import quarters
from cnconvert.compare.topics import Topic
from cnconvert.harmony.chord_symbols import chord_name
from cnconvert.losses import Feature as F
from cnconvert.model import Bar, Barline, Direction, Event, Instrument, Key, Mark, Meter, Note, Swing
from cnconvert.model.pitch import spelling_name
from cnconvert.notations.general_midi import drum

Said = tuple[Topic, str]
NO_SIGNATURE = "no sharps or flats"

# Its place; a numeral's key, which only leads to the root; and what is compared apart.
_UNDESCRIBED = ("onset", "staff", "end", "key", "system")
_DESCRIBED: dict[type, F] = {
    model.DrawnLine: F.DRAWN_LINE,
    model.Symbol: F.SYMBOL,
    model.Shorthand: F.SHORTHAND,
    model.InnerBarline: F.INNER_BARLINE,
    model.FiguredBass: F.FIGURED_BASS,
    model.MultiRest: F.MULTI_REST,
}
_SILENT, _SYSTEM = {"silent": F.SILENT_DIRECTION}, {"system": F.SYSTEM_DIRECTION}
# The topic under which each of these fields is compared.
_DETAILS: dict[type, dict[str, F]] = {
    model.Dynamic: {"velocity": F.DYNAMIC_LEVEL, "scope": F.DYNAMIC_SCOPE, **_SILENT},
    model.Hairpin: {"niente": F.NIENTE, "scope": F.DYNAMIC_SCOPE, **_SILENT},
    model.Pedal: {"style": F.PEDAL_STYLE, **_SILENT},
    model.OctaveLine: _SILENT,
    **dict.fromkeys((model.Words, model.DrawnLine, model.Symbol), _SYSTEM),
    model.ClefChange: {"hidden": F.HIDDEN_CLEF},
    model.ChordSymbol: {
        "text": F.CHORD_TEXT,
        "numerals": F.NUMERAL,
        "diagram": F.CHORD_DIAGRAM,
        "hidden": F.HIDDEN_CHORD,
        "alternate": F.ALTERNATE_CHORD,
        **dict.fromkeys(("root_cents", "upper_cents"), F.CHORD_DETUNING),
    },
    model.Lyric: {"extend": F.MELISMA, "hidden": F.HIDDEN_LYRIC, "passes": F.LYRIC_PASSES, "label": F.VERSE_LABEL},
    model.GraceStyle: {"value": F.GRACE_VALUE, "slashed": F.GRACE_SLASH},
    model.Tempo: {
        "beat": F.METRONOME,
        "count": F.METRONOME_TEXT,
        "equals": F.METRONOME_TEXT,
        "passes": F.TEMPO_PASSES,
    },
    Instrument: {
        "capo": F.CAPO,
        **dict.fromkeys(("kit", "unpitched_on_program"), F.KIT),
    },
    Event: dict.fromkeys(("silent_marks", "silent_tremolo", "silent_glide"), F.SILENT_MARK),
    Note: {
        "name": F.SOUND_NAME,
        "silent": F.SILENT,
        "passes": F.NOTE_PASSES,
        "bracketed": F.BRACKETED_HEAD,
        "filled": F.HEAD_FILL,
        "position": F.POSITION,
        **dict.fromkeys(("tie_to_jump", "tie_from_jump"), F.HALF_TIE),
    },
}
# For each note that an ornament turns to, whether it lies above.
_NEIGHBOURS: dict[Mark, tuple[bool, ...]] = {
    **dict.fromkeys((Mark.TRILL, Mark.UPPER_MORDENT, Mark.SHAKE), (True,)),
    **dict.fromkeys((Mark.TURN, Mark.INVERTED_TURN, Mark.DELAYED_TURN), (True, False)),
    Mark.LOWER_MORDENT: (False,),
}
_MIXER = {7: (F.MIX, "volume"), 10: (F.MIX, "pan"), 0: (F.BANK, "bank"), 32: (F.BANK, "fine bank")}  # by controller
_note_details = attrgetter(*_DETAILS[Note])
_NO_DETAILS = _note_details(Note(0))


def bar_values(bar: Bar, is_last: bool, has_jump: bool) -> Iterator[Said]:
    """`has_jump` is whether the bar's movement has one. Routes say nothing but the play order."""
    yield F.METER, _meter(bar.meter) if bar.meter else "unmetered"
    yield F.METER_SYMBOL, bar.meter.symbol.value if bar.meter and bar.meter.symbol else ""
    if bar.key:
        yield F.KEY, _signature(bar.key.fifths)
        yield F.KEY_MODE, described(bar.key.mode or "")
    yield F.CENTRE, f"{spelling_name(bar.centre.tonic)} {described(bar.centre.mode or '')}" if bar.centre else ""
    yield F.SWING, _swing(bar.swing)
    yield F.SWING_MARK, bar.swing.mark.value if bar.swing and bar.swing.mark is not model.SwingMark.WORD else ""
    if bar.section:
        yield F.SECTION, plain(bar.section)
    yield from ((F.REMARK, plain(remark)) for remark in bar.remarks)
    if bar.barline and not bar.repeat_times and not (is_last and bar.barline is Barline.FINAL):
        yield F.BARLINE, bar.barline.value
    signs = {"segno": bar.segno, "coda": bar.coda, "to coda": bar.to_coda, "fine": bar.fine}
    yield from ((F.JUMP if has_jump else F.JUMP_SIGN, sign) for sign, there in signs.items() if there)
    if bar.jump:
        yield F.JUMP, bar.jump.value.replace("-", " ")
    for detail in bar.details:
        if detail.text is not None:
            yield F.SIGN_TEXT, described(model.SignDetail(detail.sign, detail.text))
        if detail.passes or detail.until:  # its name is never printed, and shows only in the play order
            yield F.JUMP_RULE, described(replace(detail, text=None, name=""))
    if bar.repeat_after_jump and has_jump:
        yield F.REPEAT_AFTER_JUMP, "repeated after a jump"
    if bar.fermata:
        yield F.BARLINE_FERMATA, ""
    if bar.meter_hidden:
        yield F.HIDDEN_METER, "meter"


def direction_value(direction: Direction) -> Said | None:
    """None for a class of a program's own."""
    match direction:
        case model.Dynamic(mark=mark):
            return F.DYNAMIC, plain(mark)
        case model.Words(text=text):
            return F.WORDS, plain(text)
        case model.Hairpin(louder=louder):
            return F.HAIRPIN, "crescendo" if louder else "diminuendo"
        case model.Pedal(kind=pedal):
            return F.PEDAL, "" if pedal is model.PedalKind.SUSTAIN else pedal.value
        case model.OctaveLine(octaves=octaves):
            return F.OCTAVE_LINE, f"{octaves:+} octaves"
        case model.ClefChange(clef=clef):
            return F.CLEF, f"{clef.sign.value}{clef.line}" + (f" {clef.octaves:+} octaves" if clef.octaves else "")
        case model.StaffKey(key=key):
            return F.STAFF_KEY, _signature(key.fifths) if key else ""
        case model.Transposition(semitones=semitones):
            return F.TRANSPOSITION, f"{semitones:+} semitones" if semitones else ""
        case model.ChordSymbol():
            degrees = sorted(direction.degrees, key=lambda degree: (degree.number, degree.alter))
            return F.CHORD_SYMBOL, chord_name(replace(direction, degrees=tuple(degrees)))
        case model.Control(kind=model.ControlKind.PROGRAM, value=value):
            return F.INSTRUMENT_CHANGE, f"program {round(value) + 1}"
        case model.Control(0, kind=model.ControlKind.CONTROLLER, target=None) if direction.number in _MIXER:
            return _mix_value(direction.number, direction.value)
        case model.Control(kind=kind, number=number, value=value, target=target):
            return F.CONTROL, f"{kind.value} {number} at {value:g}" + ("" if target is None else f" to {target:g}")
        case model.InstrumentChange(instrument=instrument):
            return F.DOUBLING, "" if instrument.program is None else f"program {instrument.program + 1}"
        case model.StaffMeter(meter=meter):
            return F.STAFF_METER, _meter(meter) if meter else ""
        case model.StaffSwing(swing=swing):
            return F.STAFF_SWING, _swing(swing)
        case model.StaffLines(lines=lines):
            return F.STAFF_LINES, str(lines)
    topic = _DESCRIBED.get(type(direction))
    return (topic, described(direction)) if topic else None


def mix_values(instrument: Instrument) -> list[Said]:
    """An instrument's settings are the same as controllers at the start."""
    banks = (None, None) if instrument.bank is None else divmod(instrument.bank, 128)
    values = zip(_MIXER, (instrument.volume, instrument.pan, *banks), strict=True)
    return [_mix_value(number, value) for number, value in values if value is not None]


def _mix_value(controller: int, value: float) -> Said:
    topic, name = _MIXER[controller]
    return topic, f"{name} {value:g}"


def details(owner: object) -> Iterator[Said]:
    """What qualifies a thing is compared apart, so that a format which lacks it still keeps the thing."""
    topics = _DETAILS.get(type(owner))
    if topics and is_dataclass(owner):
        for field in fields(owner):
            if field.name in topics and (value := getattr(owner, field.name)) != field.default:
                yield topics[field.name], _field_text(field.name, value)


def qualities(owner: object, topic: Topic | None = None) -> tuple[Topic, ...]:
    """What is unusual about a thing, so that a format which lacks that may change the thing or leave it out."""
    match owner:
        case Note():
            if not (owner.unpitched or owner.cents or owner.silent):
                return ()
            unusual = {F.UNPITCHED: owner.unpitched, F.MICROTONE: bool(owner.cents), F.SILENT: owner.silent}
            return tuple(feature for feature, is_so in unusual.items() if is_so)
        case Meter(groups=groups) if groups and topic is F.METER:
            return (F.METER_GROUPS,)
        case model.Tempo(passes=passes) if passes:
            return (F.TEMPO_PASSES,)
        case model.Tempo() if topic is F.METRONOME and (owner.count is not None or owner.equals):
            return (F.METRONOME_TEXT,)
        case model.Pedal(kind=kind) if kind is not model.PedalKind.SUSTAIN:
            return (F.PEDAL_KIND,)
        case model.Transposition(staff_only=True):
            return (F.STAFF_TRANSPOSITION,)
        case model.Control():
            return (F.CONTROL,)
    return ()


def ornament_values(mark: Mark, event: Event, key: Key | None) -> Iterator[Said]:
    """The notes that an ornament turns to, where they are stated, or follow from a key and a spelling that are."""
    stated = [step for step in (event.neighbour, event.second_neighbour) if step]
    follows = key is not None and bool(event.notes) and event.notes[-1].spelling is not None
    if mark is Mark.TRILL and event.neighbour:
        yield F.ORNAMENT_ACCIDENTAL, f"{event.neighbour:+} semitones"
        return
    for upward in _NEIGHBOURS.get(mark, ()):
        if follows or any((step > 0) == upward for step in stated):
            topic = F.ORNAMENT_ACCIDENTAL if upward or mark is Mark.LOWER_MORDENT else F.TURN_ACCIDENTAL
            yield topic, f"{neighbour(event, key, upward):+} semitones"


def event_values(event: Event, resolution: int, ends_tremolo: bool) -> list[Said]:
    """A tremolo between two events belongs to the first: sources differ in whether the second has strokes too."""
    values: list[Said] = []
    if event.tremolo and not ends_tremolo:
        values.append((F.TREMOLO, f"{event.tremolo} strokes"))
    if event.tremolo_to_next:
        values.append((F.TREMOLO, "alternating with the next"))
    if event.glyphs:
        values += [(F.GLYPH, described(glyph)) for glyph in event.glyphs]
    if event.stemless and event.notes:
        values.append((F.STEMLESS, ""))
    if event.fermata_extra:
        values.append((F.FERMATA_LENGTH, f"{quarters(event.fermata_extra / resolution)} more"))
    if event.fermata_stretch is not None:
        values.append((F.FERMATA_STRETCH, f"{event.fermata_stretch:g} times"))
    if event.silent_marks or event.silent_tremolo or event.silent_glide:
        values += details(event)
    return values


def note_values(note: Note, event: Event) -> Iterator[Said]:
    if note.hidden:
        yield F.HIDDEN, ""
    if note.velocity is not None:
        yield F.VELOCITY, str(note.velocity)
    if note.fingering:
        yield F.FINGERING, note.fingering
    if note.string is not None or note.fret is not None:
        places = {"string": note.string, "fret": note.fret}
        yield F.STRING, ", ".join(f"{name} {number}" for name, number in places.items() if number is not None)
    if note.partial:
        yield F.PARTIAL, str(note.partial)
    if note.bend:
        yield F.BEND, f"{note.bend:+g} semitones"
    if note.bend_path and not event.grace:  # which has no time for a course
        yield F.BEND_PATH, _bend_path(note.bend_path)
    if note.small or event.cue:
        yield F.CUE if event.cue else F.SMALL_NOTE, ""
    if note.glide:
        yield F.GLIDE, note.glide.value
    if note.head and not (note.unpitched and drum(note.pitch).head is note.head):
        yield F.NOTEHEAD, note.head.value
    if note.accidental:
        is_plain = note.accidental is model.AccidentalStyle.PLAIN
        yield F.COURTESY_ACCIDENTAL if is_plain else F.BRACKETED_ACCIDENTAL, note.accidental.value
    if _note_details(note) != _NO_DETAILS:
        yield from details(note)


def described(value: object) -> str:
    """`stroke dotted, below`: the fields that are off their defaults."""
    if isinstance(value, tuple):
        return "; ".join(map(described, value))
    if isinstance(value, float):
        return f"{round(value, 2) + 0:g}"
    if not is_dataclass(value):
        return plain(str(value.value if isinstance(value, Enum) else value))
    said = [(each.name, getattr(value, each.name), each.default) for each in fields(value)]
    return ", ".join(_field_text(name, own) for name, own, usual in said if own != usual and name not in _UNDESCRIBED)


def _field_text(name: str, value: object) -> str:
    return name.replace("_", " ") + ("" if value is True else f" {described(value)}")


def _bend_path(path: tuple[model.BendPoint, ...]) -> str:
    """`0 semitones, to 2 from 0.5 to 1`: its first height and its moves. It is level between them."""
    moves = [
        f"to {described(after.semitones)} from {described(before.time)} to {described(after.time)}"
        for before, after in pairwise(path)
        if before.semitones != after.semitones
    ]
    return ", ".join((f"{described(path[0].semitones)} semitones", *moves))


def _meter(meter: Meter) -> str:
    return f"{'+'.join(map(str, meter.groups)) or meter.beats}/{meter.unit}"


def _swing(swing: Swing | None) -> str:
    return f"{swing.share:.2f} on 1/{swing.unit}" if swing else ""


def _signature(fifths: int) -> str:
    if not fifths:
        return NO_SIGNATURE
    return f"{abs(fifths)} {'sharp' if fifths > 0 else 'flat'}{'s' if abs(fifths) > 1 else ''}"


def plain(text: str) -> str:
    return " ".join(text.split())
