"""What each `.attribute` does to its event."""

from dataclasses import replace
from fractions import Fraction

from cnconvert.model import ControlKind, Dynamic, Event, GraceStyle, Mark, Note, Notehead, OctaveLine, Pedal, Words
from cnconvert.model.pitch import nearest_spelling, pitch_name
from cnconvert.notations import tenuto as names
from cnconvert.notations.tenuto import Style
from cnconvert.performance.dynamics import VELOCITIES
from cnconvert.readers.tenuto import extensions, playback
from cnconvert.readers.tenuto.form import CLOSING_SIGNS, OPENING_SIGNS, Sign
from cnconvert.readers.tenuto.pitches import detune
from cnconvert.readers.tenuto.site import Handler, Site
from cnconvert.readers.tenuto.syntax import Attribute
from cnconvert.readers.typed_bars import quoted

_LAYOUT = (
    "bmb stemlet auto stem_len tie_above tie_below null color red blue green orange purple black white grey up down"
)
_COMMAS = {"arrow_up": 21.51, "arrow_down": -21.51, "slash_sharp": 22.22}  # cents
_RUDIMENTS = {"flam": 1, "drag": 2, "ruff": 3}
_HELD = {"harm": Mark.HARMONIC, "harm_art": Mark.HARMONIC, "letring": Mark.LET_RING}
_HEADS: dict[str, Notehead | None] = {**names.NOTEHEADS, "normal": None, "none": None}
_SNARES, _SIDE_STICK = (38, 40), 37
_UNMEASURED = 3
_TRACE_RESOLUTION = 1920


def apply(site: Site) -> None:
    handlers = _TAB_HANDLERS if site.staff.style is Style.TAB else _HANDLERS
    site.context.reporter.check("expansion", len(site.attributes) * len(site.notes), site.attributes[0].token)
    for attribute in site.attributes:
        switch = site.staff.keyswitches.get(attribute.name)
        if switch is not None:
            site.staff.control(site.tick, ControlKind.KEYSWITCH, switch)
        if not attribute.name.islower():
            attribute = Attribute(attribute.token, attribute.name.lower(), attribute.arguments)
        if handler := handlers.get(attribute.name):
            handler(site, attribute)
        elif switch is None and not attribute.name.startswith("x_"):
            message = f"the attribute {quoted(attribute.token.text)} is ignored"
            site.context.reporter.tally("unknown-attribute", message, attribute.token)


def _dynamic(site: Site, attribute: Attribute) -> None:
    if attribute.name in VELOCITIES:
        site.staff.dynamic = attribute.name
    site.say(Dynamic(site.tick, 0, attribute.name), attribute.name)


def _text(site: Site, attribute: Attribute) -> None:
    text = site.values.text(site.argument(attribute))
    site.say(Words(site.tick, 0, text, below=attribute.name == "text_below"), text)


def _technique(site: Site, attribute: Attribute) -> None:
    if attribute.arguments and not site.values.flag(site.argument(attribute)):
        return
    site.say(Words(site.tick, 0, names.TECHNIQUES[attribute.name]), attribute.name)
    if attribute.name in ("arco", "open"):
        site.staff.held_marks.clear()


def _held(site: Site, attribute: Attribute) -> None:
    if attribute.arguments and not site.values.flag(site.argument(attribute)):
        site.staff.held_marks.pop(_HELD[attribute.name], None)
    else:
        site.staff.held_marks[_HELD[attribute.name]] = None


def _ornament(site: Site, attribute: Attribute) -> None:
    mark = names.MARKS[attribute.name]
    site.mark(mark)
    if site.arguments(attribute, 0, 2) and site.notes:
        alters = [site.values.choice(value, names.ORNAMENT_SIGNS) for value in attribute.arguments]
        top = site.notes[-1]
        spelling = nearest_spelling(top.pitch, 2) if top.spelling is None else top.spelling
        site.event.neighbour = names.neighbour_distance(spelling, mark is not Mark.LOWER_MORDENT, alters[0]) or None
        if len(alters) > 1:
            message = "a turn's lower accidental is not kept"
            site.context.reporter.tally("lost-ornament-accidental", message, attribute.token)


def _arpeggio(site: Site, attribute: Attribute) -> None:
    ways = {"up": Mark.ROLL, "down": Mark.ROLL_DOWN}
    site.mark(site.values.choice(attribute.arguments[0], ways) if site.arguments(attribute, 0, 1) else Mark.ROLL)


def _tremolo(site: Site, attribute: Attribute) -> None:
    given = site.arguments(attribute, 0, 1)
    site.event.tremolo = site.values.integer(given[0], 1, 8) if given else site.event.tremolo or _UNMEASURED
    site.event.tremolo_to_next |= attribute.name == "fingered_trem"


def _glide(site: Site, attribute: Attribute) -> None:
    for note in site.notes:
        note.glide = names.GLIDES[attribute.name]


def _ottava(site: Site, attribute: Attribute) -> None:
    octaves = names.OTTAVAS.get(attribute.name)
    site.staff.toggles.append(
        (site.tick, OctaveLine, OctaveLine(site.tick, 0, site.tick, octaves) if octaves else None)
    )


def _pedal(site: Site, attribute: Attribute) -> None:
    site.staff.toggles.append(
        (site.tick, Pedal, None if attribute.name == "ped_up" else Pedal(site.tick, 0, site.tick))
    )


def _sign(site: Site, attribute: Attribute) -> None:
    label = site.values.text(attribute.arguments[0]) if site.arguments(attribute, 0, 1) else None
    tick = site.tick if attribute.name in OPENING_SIGNS else None
    site.context.form.signs.append(Sign(attribute.token, site.staff, attribute.name, tick, label))


def _finger(site: Site, attribute: Attribute) -> None:
    """In a chord, each goes to the lowest note that has none."""
    free = (note for note in site.notes if not note.fingering)
    sticking = attribute.name != "finger"
    for text in [attribute.name.upper()] if sticking else map(site.values.text, site.arguments(attribute, 1, 10)):
        if note := next(free, None):
            note.fingering = text
        elif site.notes:
            site.notes[-1].fingering += f"-{text}"


def _string(site: Site, attribute: Attribute) -> None:
    for note in site.notes:
        note.string = site.values.integer(site.argument(attribute), 1, 127)


def _head(site: Site, attribute: Attribute) -> None:
    value = site.argument(attribute)
    head = site.values.choice(value, _HEADS)
    if value.data == "none":
        site.context.reporter.layout(attribute.token)
    for note in site.notes:
        note.head = head


def _ghost(site: Site, _: Attribute) -> None:
    for note in site.notes:
        note.head, note.velocity = Notehead.GHOST, note.velocity or names.GHOST_VELOCITY


def _rim(site: Site, _: Attribute) -> None:
    for note in site.notes:
        if note.unpitched and note.pitch in _SNARES:
            note.pitch = _SIDE_STICK
        elif len(site.notes) == 1:
            note.head = Notehead.CROSS


def _rudiment(site: Site, attribute: Attribute) -> None:
    if site.notes and not site.event.grace:
        strokes = _RUDIMENTS[attribute.name]
        drum = next((note for note in site.notes if note.pitch in _SNARES), site.notes[-1])
        style = GraceStyle(names.usual_grace_value(strokes), slashed=True)  # struck before the beat
        site.event.graces = tuple(
            Event(site.tick, 0, [Note(drum.pitch, drum.spelling, unpitched=drum.unpitched)], grace=style)
            for _ in range(strokes)
        )


def _hide(site: Site, _: Attribute) -> None:
    site.blank = True
    for note in site.notes:
        note.hidden = True


def _cue(site: Site, _: Attribute) -> None:
    site.event.cue = True


def _slash(site: Site, attribute: Attribute) -> None:
    if site.event.grace:
        site.event.grace = replace(site.event.grace, slashed=attribute.name == "slash")


def _comma(site: Site, attribute: Attribute) -> None:
    for note in site.notes:
        if not note.unpitched:
            detune(note, _COMMAS[attribute.name])


def _cross(site: Site, attribute: Attribute) -> None:
    value = site.argument(attribute)
    target = site.context.staves.get(site.values.text(value))
    if target is None:
        site.context.reporter.fail("E2001", f"no `def` names the staff {quoted(value.token.text)}", value.token)
    site.staff.crossings += [(note, target, attribute.token) for note in site.notes]


def _slur(site: Site, _: Attribute) -> None:
    site.voice.slurred.append(site.event)


def _beam(site: Site, attribute: Attribute) -> None:
    site.voice.beam = attribute.token if attribute.name == "bm" else None
    site.context.reporter.layout(attribute.token)


def _trace(site: Site, attribute: Attribute) -> None:
    event, resolution = site.event, site.context.resolution
    pitches = " ".join(pitch_name(note.pitch, note.spelling) for note in site.notes) or "r"
    value = Fraction(4 * resolution, event.length) if event.length else "grace"
    velocity = next((note.velocity for note in site.notes if note.velocity), VELOCITIES[site.staff.dynamic])
    state = f"Tick: {event.onset * _TRACE_RESOLUTION // resolution}, Pitch: {pitches}, Dur: :{value}, Vel: {velocity}"
    site.context.reporter.note("trace", f"[{state}]", attribute.token)


def _one_note(site: Site, attribute: Attribute) -> None:
    """`.x_note(2, cross, lh)` is `.cross(lh)` for a chord's second note from the bottom."""
    place, name, *arguments = site.arguments(attribute, 2, 6)
    index = site.values.integer(place, 1, max(1, len(site.notes))) - 1
    inner = Attribute(attribute.token, site.values.text(name), arguments)
    apply(replace(site, notes=site.notes[index : index + 1], attributes=(inner,)))


def _strum(site: Site, attribute: Attribute) -> None:
    """A downstroke starts on the low strings."""
    if len(site.event.notes) > 1:
        site.mark(Mark.ROLL if attribute.name == "down" else Mark.ROLL_DOWN)
    else:
        site.mark(Mark.DOWN_BOW if attribute.name == "down" else Mark.UP_BOW)


def _touched(site: Site, _: Attribute) -> None:
    site.mark(Mark.HARMONIC)
    for note in site.notes:
        if note.fret in names.NATURAL_HARMONICS and not note.partial:
            note.partial, semitones = names.NATURAL_HARMONICS[note.fret]
            note.pitch += semitones - note.fret


_HANDLERS: dict[str, Handler] = {
    **playback.HANDLERS,
    **extensions.HANDLERS,
    **dict.fromkeys(_LAYOUT.split(), lambda site, attribute: site.context.reporter.layout(attribute.token)),
    **dict.fromkeys(names.MARKS, lambda site, attribute: site.mark(names.MARKS[attribute.name])),
    **dict.fromkeys(("tr", "mord", "prall", "mord_inv", "turn"), _ornament),
    **dict.fromkeys(names.DYNAMICS, _dynamic),
    **dict.fromkeys(("text", "text_above", "text_below"), _text),
    **dict.fromkeys(names.TECHNIQUES, _technique),
    **dict.fromkeys(_HELD, _held),
    **dict.fromkeys(("trem", "roll", "fingered_trem"), _tremolo),
    **dict.fromkeys(names.GLIDES, _glide),
    **dict.fromkeys((*names.OTTAVAS, "loco"), _ottava),
    **dict.fromkeys(("ped", "ped_change", "ped_up"), _pedal),
    **dict.fromkeys(OPENING_SIGNS | CLOSING_SIGNS, _sign),
    **dict.fromkeys(("finger", "r", "l", "b"), _finger),
    **dict.fromkeys(_RUDIMENTS, _rudiment),
    **dict.fromkeys(("hide", "hidden"), _hide),
    **dict.fromkeys(("slash", "noslash"), _slash),
    **dict.fromkeys(_COMMAS, _comma),
    **dict.fromkeys(("slur", "slur_above", "slur_below"), _slur),
    **dict.fromkeys(("bm", "bme"), _beam),
    "arp": _arpeggio,
    "str": _string,
    "head": _head,
    "ghost": _ghost,
    "rim": _rim,
    "cue": _cue,
    "cross": _cross,
    "trace": _trace,
    "x_note": _one_note,
    "ph": lambda site, _: site.mark(Mark.HARMONIC),
}
_TAB_HANDLERS: dict[str, Handler] = {
    **_HANDLERS,
    "p": lambda site, _: site.mark(Mark.PULL_OFF),
    "up": _strum,
    "down": _strum,
    "harm": _touched,
}
