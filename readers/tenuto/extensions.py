"""The `x_` attributes in which our writer keeps what the language has no word for."""

from cnconvert.harmony.chord_symbols import parse_chord_name
from cnconvert.model import Clef, ClefChange, ClefSign, Dynamic, GraceStyle, Hairpin, Notehead, StaffKey, Transposition
from cnconvert.notations.tenuto import CLEFS, EXTENSION_MARKS
from cnconvert.readers.builder.chords import chords_in_text
from cnconvert.readers.tenuto.site import Handler, Site
from cnconvert.readers.tenuto.syntax import Attribute
from cnconvert.readers.typed_bars import quoted

_SIGNS = {sign.value.lower(): sign for sign in ClefSign}
_HEADS = {head.value: head for head in Notehead}
_GRACE_VALUES = {str(1 << power): 1 << power for power in range(11)}


def _slur(site: Site, attribute: Attribute) -> None:
    opens = attribute.name == "x_slur"
    if site.arguments(attribute, 0, 1):
        site.staff.numbered_slurs.append((site.values.integer(attribute.arguments[0], 0, 10**9), site.event, opens))
    else:
        site.voice.slur_signs.append((site.event, opens))


def _hairpin(site: Site, attribute: Attribute) -> None:
    ends = attribute.name == "x_hairpin_end"
    line = None if ends else Hairpin(site.tick, 0, site.tick, louder=attribute.name == "x_cresc")
    site.staff.toggles.append((site.tick, Hairpin, line))


def _dynamic(site: Site, attribute: Attribute) -> None:
    site.staff.directions.append(Dynamic(site.tick, 0, site.values.text(site.argument(attribute))))


def _clef(site: Site, attribute: Attribute) -> None:
    """`.x_clef(bass)`, or a sign, its line and octaves: `.x_clef(G, 2, -1)`."""
    values = site.values
    if len(attribute.arguments) == 1:
        clef = values.choice(attribute.arguments[0], CLEFS)
    else:
        sign, line, octaves = site.arguments(attribute, 3)
        clef = Clef(values.choice(sign, _SIGNS), values.integer(line, 1, 5), values.integer(octaves, -3, 3))
    site.staff.directions.append(ClefChange(site.tick, 0, clef))


def _staff_key(site: Site, attribute: Attribute) -> None:
    """It is only printed: the staff's pitches still take their accidentals from the score's key."""
    key = site.values.key(attribute.arguments[0]) if site.arguments(attribute, 0, 1) else None
    site.staff.directions.append(StaffKey(site.tick, 0, key))


def _transposition(site: Site, attribute: Attribute) -> None:
    semitones, fifths = (site.values.integer(value, -60, 60) for value in site.arguments(attribute, 2))
    if (7 * fifths - semitones) % 12:
        site.context.reporter.fail("E4002", "these semitones and fifths are not the same interval", attribute.token)
    site.staff.directions.append(Transposition(site.tick, 0, semitones, fifths))


def _chord(site: Site, attribute: Attribute) -> None:
    name = site.values.text(site.argument(attribute))
    if symbols := chords_in_text(name, lambda text: parse_chord_name(text, site.tick, 0, any_suffix=True)):
        site.staff.directions += symbols
    else:
        site.context.reporter.warn("unknown-chord", f"{quoted(name)} is no chord symbol", attribute.token)


def _head(site: Site, attribute: Attribute) -> None:
    for note in site.notes:
        note.head = site.values.choice(site.argument(attribute), _HEADS)


def _fret(site: Site, attribute: Attribute) -> None:
    for note in site.notes:
        note.fret = site.values.integer(site.argument(attribute), 0, 127)


def _tie_end(site: Site, _: Attribute) -> None:
    for note in site.notes:
        note.tie_stop = site.event.grace is None


def _grace_value(site: Site, attribute: Attribute) -> None:
    if site.event.grace:
        site.event.grace = GraceStyle(
            site.values.choice(site.argument(attribute), _GRACE_VALUES), site.event.grace.slashed
        )


def _after(site: Site, _: Attribute) -> None:
    site.after = True


HANDLERS: dict[str, Handler] = {
    **dict.fromkeys(EXTENSION_MARKS, lambda site, attribute: site.mark(EXTENSION_MARKS[attribute.name.lower()])),
    **dict.fromkeys(("x_slur", "x_slur_end"), _slur),
    **dict.fromkeys(("x_cresc", "x_dim", "x_hairpin_end"), _hairpin),
    "x_dynamic": _dynamic,
    "x_clef": _clef,
    "x_key": _staff_key,
    "x_transpose": _transposition,
    "x_chord": _chord,
    "x_head": _head,
    "x_fret": _fret,
    "x_tie_end": _tie_end,
    "x_value": _grace_value,
    "x_after": _after,
}
