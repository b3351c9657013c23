"""LilyPond's own commands and music functions: what each reads after its name, and the music that it makes."""

import re
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

from cnconvert.readers.lilypond import properties, structures
from cnconvert.readers.lilypond.calls import argument, duration, pitch
from cnconvert.readers.lilypond.music import (
    Duration,
    Form,
    Group,
    Music,
    Post,
    Setting,
    Sort,
    Step,
    sequence,
    text_of,
    tweaked,
)
from cnconvert.readers.lilypond.pitches import LANGUAGES, note_names
from cnconvert.readers.lilypond.scanner import COMMAND
from cnconvert.readers.lilypond.scheme import Code
from cnconvert.readers.lilypond.vocabulary import (
    LAYOUT_FUNCTIONS,
    MODES,
    OTHER_LAYOUT,
    SETTINGS,
    UNREAD_FUNCTIONS,
    VOICE_LAYOUT,
)
from cnconvert.readers.typed_bars import quoted

if TYPE_CHECKING:
    from cnconvert.readers.lilypond.parser import Parser

POST_FUNCTIONS = frozenset({"finger", "rightHandFinger", "bendAfter", "balloonText"})
DEFAULT = "\\default"
_CLEF = re.compile(r"[A-Za-z][\w^-]*")
_COUNT = re.compile(r"[0-9]{1,9}(?:\s*[-~]\s*[0-9]{1,9})?")
_LAYOUT = {name: kinds.split() for kinds, names in LAYOUT_FUNCTIONS.items() for name in names.split()}
_UNREAD = {name: kinds.split() for kinds, names in UNREAD_FUNCTIONS.items() for name in names.split()}


def read_command(parser: "Parser", name: str, spot: int) -> Any:
    if name in _READERS:
        return _READERS[name](parser, spot)
    if name in SETTINGS:
        return Setting(spot, *SETTINGS[name])
    if name in MODES:
        return MODES[name]
    if re.fullmatch(VOICE_LAYOUT, name):
        return Setting(spot, "", "")
    if re.fullmatch(OTHER_LAYOUT, name):
        return sequence(spot)
    shown = quoted("\\" + name)
    if name in _UNREAD:
        parser.files.warn("lilypond-function", f"{shown} is not applied, so the notes may differ", spot)
    elif name not in _LAYOUT:
        parser.files.warn("lilypond-unknown", f"{shown} is not known, and is left out; the notes may differ", spot)
        while parser.scanner.next == "#":
            parser.scanner.datum()
    kinds = _LAYOUT.get(name) or _UNREAD.get(name, [])
    arguments = [argument(parser, kind) for kind in kinds]
    keeps_music = kinds[-1:] in (["music"], ["target"]) and not isinstance(arguments[-1], list)
    return arguments[-1] if keeps_music else sequence(spot)


def _stating(context: str, name: str, kind: str = "value") -> Callable[["Parser", int], Setting]:
    """For a command that states one thing."""
    return lambda parser, spot: Setting(spot, context, name, argument(parser, kind))


def _tweaking(name: str, value: Any) -> Callable[["Parser", int], Music | Post]:
    def read(parser: "Parser", spot: int) -> Music | Post:
        target = argument(parser, "target")
        if isinstance(target, Group):
            setting = Setting(spot, "", f"NoteHead.{name}", value)
            return sequence(spot, setting, target, replace(setting, value=None))
        return sequence(spot) if isinstance(target, list) else tweaked(target, ((name, value),))

    return read


def _clef(parser: "Parser", spot: int) -> Setting:
    word = parser.scanner.match(_CLEF)
    return Setting(spot, "Staff", "clef", word[0] if word else parser.value())


def _key(parser: "Parser", spot: int) -> Music:
    if parser.scanner.take_command("default"):
        return sequence(spot)
    return Setting(spot, "Staff", "key", (pitch(parser), parser.value()))


def _time(parser: "Parser", spot: int) -> Setting:
    is_fraction = parser.scanner.next.isdigit()
    value = parser.value()
    if parser.scanner.next.isdigit() and (not is_fraction or parser.scanner.peek(re.compile(r"[0-9]+/"))):
        value = parser.value()  # the first was how its beats are beamed
    return Setting(spot, "Score", "time", value)


def _tempo(parser: "Parser", spot: int) -> Setting:
    scanner = parser.scanner
    beat, text, count = parser.steps.duration(), "", ""
    if not beat:
        text = text_of(parser.value())
        saved = scanner.save()
        beat = parser.steps.duration()
        if scanner.next != "=":
            scanner.restore(saved)
            beat = None
    if beat:
        scanner.expect("=")
        found = scanner.match(_COUNT)
        value = re.sub(r"\s*[-~]\s*", "-", found[0]) if found else parser.value()
        count = str(value) if isinstance(value, str | int) else ""
    return Setting(spot, "Score", "tempo", (text, beat and beat.length, count))


def _mark(parser: "Parser", spot: int, name: str) -> Setting:
    return Setting(spot, "Score", name, DEFAULT if parser.scanner.take_command("default") else parser.value())


def _change(parser: "Parser", spot: int) -> Setting:
    parser.value()
    parser.scanner.expect("=")
    return Setting(spot, "", "change", parser.name())


def _skip(parser: "Parser", spot: int) -> Music:
    if length := parser.steps.duration():
        return Step(spot, Sort.SKIP, length)
    return Group(spot, Form.SILENT, (parser.music(),))


def _after(parser: "Parser", spot: int) -> Music:
    delay, event, music = duration(parser), parser.music(), parser.music()
    later = sequence(spot, Step(spot, Sort.SKIP, delay), event)
    return sequence(spot, Setting(spot, "", ""), Group(spot, Form.TOGETHER, (later, music)))


def _tuplet_span(parser: "Parser", spot: int) -> Setting:
    span: Duration | None = None if parser.scanner.take_command("default") else duration(parser)
    return Setting(spot, "", "tupletSpannerDuration", span and span.length / 4)


def _pitched_trill(parser: "Parser", spot: int) -> Music:
    music, other = parser.music(), parser.music()
    if isinstance(music, Step) and isinstance(other, Step) and other.heads:
        return replace(music, posts=(*music.posts, Post(spot, "trillPitch", other.heads[0].pitch), *other.posts))
    return music


def _footnote(parser: "Parser", spot: int) -> Music | Post:
    parser.files.skip("footnotes", spot)
    if not isinstance(parser.value(), list):
        parser.value()
    if parser.scanner.next == "#" and parser.scanner.at("#'"):
        parser.value()
    parser.value()
    target = None if parser.scanner.take_command("default") else argument(parser, "target")
    return target if isinstance(target, Step | Group | Setting | Post) else Post(spot, "")


def _balloon(parser: "Parser", spot: int) -> Post:
    parser.value()
    return Post(spot, "text", parser.value())


def _finger(parser: "Parser", spot: int, letters: str = "") -> Post:
    value = parser.value()
    if isinstance(value, int):
        value = letters[value - 1] if 0 < value <= len(letters) else str(value)
    return Post(spot, "finger", text_of(value))


def _language(parser: "Parser", spot: int) -> Music:
    name = text_of(parser.value()).lower()
    if name not in LANGUAGES:
        parser.files.fail("lilypond-language", f"the note names {quoted(name)} are not known", spot)
    parser.scanner.note_names = note_names(name)
    return sequence(spot)


def _apply_music(parser: "Parser", spot: int) -> Music:
    function, music = parser.value(), parser.music()
    if isinstance(function, Code) and function.datum == "unfold-repeats":
        return Group(spot, Form.UNFOLDING, (music,), frozenset(structures.REPEATS))
    parser.files.warn("lilypond-scheme", "Scheme is never run, so whatever this does to the notes is missing", spot)
    return music


def _toc_item(parser: "Parser", spot: int) -> Music:
    if not parser.scanner.peek(COMMAND) and parser.scanner.next != '"':
        argument(parser, "path")
    parser.value()
    return sequence(spot)


def _shifted(parser: "Parser", spot: int) -> Music:
    log, dots, music = parser.value(), parser.value(), parser.music()
    if isinstance(log, int) and abs(log) < 10 and dots == 0:
        return Group(spot, Form.SCALED, (music,), Fraction(2) ** -log)
    parser.files.warn("lilypond-function", "`\\shiftDurations` is not applied, so the notes may differ", spot)
    return music


_READERS: dict[str, Callable[["Parser", int], Any]] = {
    **structures.READERS,
    "set": properties.read_set,
    "unset": properties.read_unset,
    "override": properties.read_override,
    "revert": properties.read_revert,
    "overrideProperty": properties.read_override_property,
    "accidentalStyle": properties.read_accidental_style,
    "tweak": properties.read_tweak,
    "single": properties.read_single,
    "with": properties.read_with,
    "hide": partial(properties.read_hiding, command="hide"),
    "omit": partial(properties.read_hiding, command="omit"),
    "once": partial(properties.read_changed, once=True),
    "undo": partial(properties.read_changed, value=None),
    "parenthesize": _tweaking("parenthesized", True),
    **dict.fromkeys(("deadNote", "xNote"), _tweaking("style", "cross")),
    "harmonicNote": _tweaking("style", "harmonic"),
    "palmMute": _tweaking("style", "do"),
    "bar": _stating("Score", "bar"),
    "partial": _stating("Score", "partial", "duration"),
    "compoundMeter": _stating("Score", "compoundMeter"),
    "ottava": _stating("Staff", "ottava"),
    "transposition": _stating("Staff", "transposition", "pitch"),
    "octaveCheck": _stating("Score", "octaveCheck", "pitch"),
    "octave": _stating("Score", "octaveCheck", "pitch"),
    "resetRelativeOctave": _stating("Score", "resetRelativeOctave", "pitch"),
    **{name: partial(_mark, name=name) for name in ("mark", "segnoMark", "codaMark", "sectionLabel")},
    **{name: partial(_mark, name=name) for name in ("jump", "textMark", "textEndMark")},
    "stringTuning": lambda parser, _: parser.music(),
    "bendAfter": lambda parser, spot: Post(spot, "bendAfter", parser.value()),
    "finger": _finger,
    "rightHandFinger": partial(_finger, letters="pimax"),
    "clef": _clef,
    "key": _key,
    "time": _time,
    "tempo": _tempo,
    "change": _change,
    "skip": _skip,
    "after": _after,
    "tupletSpan": _tuplet_span,
    "pitchedTrill": _pitched_trill,
    "footnote": _footnote,
    "balloonText": _balloon,
    "language": _language,
    "applyMusic": _apply_music,
    "tocItem": _toc_item,
    "shiftDurations": _shifted,
}
