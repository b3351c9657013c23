"""The attributes that are for the synthesiser: velocity, controllers, bends and programs."""

from cnconvert.model import Control, ControlKind, Curve
from cnconvert.notations.tenuto import CURVES
from cnconvert.readers.tenuto.mixer import BANK, FINE_BANK, Mixer
from cnconvert.readers.tenuto.site import Handler, Site
from cnconvert.readers.tenuto.syntax import Attribute, Value

_BEND_TONES = {"quarter": 0.25, "half": 0.5, "full": 1.0}
_WIDEST_BEND = 4800  # cents


def _ramped(site: Site, kind: ControlKind, number: int, arguments: list[Value], low: int, high: int) -> Control:
    start, target = site.values.ramp(arguments[0], low, high)
    control = site.staff.control(site.tick, kind, number, start)
    if target is not None:
        control.end, control.target = site.event.end, target
        control.curve = site.values.choice(arguments[1], CURVES) if len(arguments) > 1 else Curve.LINEAR
    return control


def _velocity(site: Site, attribute: Attribute) -> None:
    for note in site.notes:
        velocity = site.values.integer(site.argument(attribute), 0, 127)
        note.velocity, note.silent = velocity or None, not velocity


def _mixer(site: Site, attribute: Attribute) -> None:
    mixer, name, value = Mixer(site.context.reporter), attribute.name.lower(), site.argument(attribute)
    if name == "vol" and not isinstance(value.data, list):
        # It is this note's level, and must not turn down the staff's other voices.
        for note in site.notes:
            note.velocity = max(1, mixer.level(name, value))
    else:
        mixer.set(site.staff, name, value, site.tick, site.event.end)


def _controller(site: Site, attribute: Attribute) -> None:
    number, *rest = site.arguments(attribute, 2, 3)
    _ramped(site, ControlKind.CONTROLLER, site.values.integer(number, 0, 127), rest, 0, 127)


def _pressure(site: Site, attribute: Attribute) -> None:
    _ramped(site, ControlKind.PRESSURE, 0, site.arguments(attribute, 1, 2), 0, 127)


def _key_pressure(site: Site, attribute: Attribute) -> None:
    for note in site.notes:
        _ramped(site, ControlKind.KEY_PRESSURE, min(max(note.pitch, 0), 127), site.arguments(attribute, 1, 2), 0, 127)


def _program(site: Site, attribute: Attribute) -> None:
    site.staff.control(site.tick, ControlKind.PROGRAM, value=site.values.integer(site.argument(attribute), 0, 127))


def _bank(site: Site, attribute: Attribute) -> None:
    for controller, value in zip((BANK, FINE_BANK), site.arguments(attribute, 1, 2), strict=False):
        site.staff.control(site.tick, ControlKind.CONTROLLER, controller, site.values.integer(value, 0, 127))


def _wheel(site: Site, attribute: Attribute) -> None:
    control = _ramped(site, ControlKind.BEND, 0, site.arguments(attribute, 1, 2), -_WIDEST_BEND, _WIDEST_BEND)
    site.staff.bends.append(Control(site.event.end, 0, site.event.end, control.kind))


def _semitones(site: Site, attribute: Attribute | None, default: float) -> float | None:
    """A bend's target is counted in whole tones."""
    if attribute is None:
        return None
    if not site.arguments(attribute, 0, 1):
        return default
    value = attribute.arguments[0]
    return 2 * (
        site.values.choice(value, _BEND_TONES) if isinstance(value.data, str) else site.values.number(value, -12, 12)
    )


def _string_bend(site: Site, attribute: Attribute) -> None:
    """`.pb`, `.bu`, `.bd` and `.hold` make one shape together, whatever their order."""
    found = [site.find(name) for name in ("pb", "bu", "bd", "hold")]
    if attribute is not next(filter(None, found), None):
        return
    voice, event = site.voice, site.event
    before, up, down = (_semitones(site, one, default) for one, default in zip(found, (2, 2, 0), strict=False))
    last = voice.bend if voice.bent is (voice.events[-1] if voice.events else None) else 0.0
    path = [last if before is None else before]
    if up is not None:
        path = [up] if found[3] else [before or 0.0, up]
    if down is not None:
        path.append(down if path[-1] else -down)
    voice.bend, voice.bent = path[-1], event
    if len(path) == 2 and not path[0]:
        for note in site.notes:
            note.bend = path[1]
        return
    legs = max(1, len(path) - 1)
    for leg in range(legs):
        control = site.staff.control(event.onset + event.length * leg // legs, ControlKind.BEND, value=100 * path[leg])
        if len(path) > 1:
            control.end, control.target = event.onset + event.length * (leg + 1) // legs, 100 * path[leg + 1]
    if path[-1]:
        site.staff.bends.append(Control(event.end, 0, event.end, ControlKind.BEND))


HANDLERS: dict[str, Handler] = {
    "vel": _velocity,
    "cc": _controller,
    "press": _pressure,
    "polypress": _key_pressure,
    "pc": _program,
    "bank": _bank,
    "bend": _wheel,
    **dict.fromkeys(("vol", "pan", "reverb", "chorus"), _mixer),
    **dict.fromkeys(("pb", "bu", "bd", "hold"), _string_bend),
}
