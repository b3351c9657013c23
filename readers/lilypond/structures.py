"""The commands that wrap music: contexts, modes, octaves, tuplets, grace notes, repeats and tags."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from cnconvert.readers.lilypond.calls import path, pitch
from cnconvert.readers.lilypond.files import SYNTAX
from cnconvert.readers.lilypond.music import ContextName, Form, Group, Music, Post, Setting, sequence, text_of
from cnconvert.readers.lilypond.pitches import MIDDLE_C, PLAIN_C, Pitch
from cnconvert.readers.lilypond.properties import read_with
from cnconvert.readers.lilypond.rewriting import Relative, filtered, raised, without_cues

if TYPE_CHECKING:
    from cnconvert.readers.lilypond.parser import Parser

REPEATS = ("volta", "unfold", "percent", "tremolo", "segno")
_FIRST_NOTE_IS_ABSOLUTE = Pitch(PLAIN_C.place + 3)


def _wrapping(form: Form, value: Any = None) -> Callable[["Parser", int], Music]:
    return lambda parser, spot: Group(spot, form, (parser.music(),), value)


def _modifications(parser: "Parser") -> list[Music]:
    blocks = []
    while parser.scanner.take_command("with"):
        blocks.append(read_with(parser, parser.scanner.spot))
    return blocks


def _context(parser: "Parser", spot: int, is_new: bool) -> Music:
    context_type = text_of(parser.value())
    name = parser.name() if parser.scanner.take("=") else ""
    children = (*_modifications(parser), parser.music())
    return Group(spot, Form.CONTEXT, children, ContextName(context_type, name, is_new))


def _in_mode(parser: "Parser", spot: int, mode: str, context_type: str = "") -> Music:
    modifications = _modifications(parser)
    with parser.in_mode(mode):
        music = parser.music()
    if mode == "chords":
        music = Group(spot, Form.ABSOLUTE, (music,))
    if not context_type:
        return music
    return Group(spot, Form.CONTEXT, (*modifications, music), ContextName(context_type, is_new=True))


def _lyrics_to(parser: "Parser", spot: int) -> Music:
    name = parser.name()
    if parser.scanner.take("="):  # the first was the type of its context
        name = parser.name()
    with parser.in_mode("lyrics"):
        return Group(spot, Form.LYRICS_TO, (parser.music(),), name)


def _listed(parser: "Parser", spot: int, form: Form) -> Music:
    music = parser.music()
    return replace(music, form=form) if isinstance(music, Group) and music.form is Form.SEQUENCE else music


def _rewritten(parser: "Parser", spot: int) -> Music:
    """Reads music that is about to be copied."""
    music = parser.music()
    parser.files.spend("expansion", music.size, spot)
    return music


def _relative(parser: "Parser", spot: int) -> Music:
    start = parser.steps.pitch() or (MIDDLE_C if parser.version < (2, 17, 15) else _FIRST_NOTE_IS_ABSOLUTE)
    return Group(
        spot, Form.ABSOLUTE, (Relative(start, parser.files, parser.has_old_relative).apply(_rewritten(parser, spot)),)
    )


def _fixed(parser: "Parser", spot: int) -> Music:
    octaves = (pitch(parser).place - PLAIN_C.place) // 7
    return Group(spot, Form.ABSOLUTE, (raised(_rewritten(parser, spot), octaves),))


def _transpose(parser: "Parser", spot: int) -> Music:
    interval = (pitch(parser), pitch(parser))
    return Group(spot, Form.TRANSPOSED, (parser.music(),), interval)


def _tuplet(parser: "Parser", spot: int, is_inverted: bool) -> Music:
    match parser.value():
        case [int(actual), int(normal)] if actual > 0 and normal > 0:
            span = None if is_inverted else parser.steps.duration()
            ratio = (normal, actual) if is_inverted else (actual, normal)
            return Group(spot, Form.TUPLET, (parser.music(),), (*ratio, span and span.length))
    parser.files.fail(SYNTAX, "a tuplet needs a fraction, such as 3/2", spot)


def _scaled(parser: "Parser", spot: int) -> Music:
    factor = parser.factor()
    return Group(spot, Form.SCALED, (parser.music(),), factor)


def _after_grace(parser: "Parser", spot: int) -> Music:
    if parser.scanner.next.isdigit() or parser.scanner.at("#'"):
        parser.factor()
    return Group(spot, Form.AFTER_GRACE, (parser.music(), parser.music()))


def _repeat(parser: "Parser", spot: int) -> Music:
    kind, count = text_of(parser.value()), parser.value()
    if kind not in REPEATS or not isinstance(count, int) or count < 0:
        parser.files.warn(SYNTAX, "the kind or count of this repeat cannot be read, so it is played once", spot)
        kind, count = "unfold", 1
    parser.files.check("expansion", count, spot)
    body = parser.music()
    if parser.scanner.command() == "alternative":
        body = sequence(spot, body, parser.music())
    return Group(spot, Form.REPEAT, (body,), (kind, count))


def _volta(parser: "Parser", spot: int) -> Music:
    value = parser.value()
    numbers = value if isinstance(value, list) else [value]
    passes = tuple(sorted({number for number in numbers if isinstance(number, int) and number > 0}))
    return Group(spot, Form.VOLTA, (parser.music(),), passes)


def _unfolding(parser: "Parser", spot: int) -> Music:
    has_kinds = parser.scanner.at("#'") or any(map(parser.scanner.at, REPEATS))
    kinds = frozenset(path(parser) if has_kinds else ()) or frozenset(REPEATS)
    return Group(spot, Form.UNFOLDING, (parser.music(),), kinds)


def _tag(parser: "Parser", spot: int) -> Music | Post:
    tags, item = frozenset(path(parser)), parser.music_or_post()
    if isinstance(item, Post):
        return replace(item, tags=item.tags | tags)
    if isinstance(item, Group) and item.form is Form.TAGGED:
        return replace(item, value=item.value | tags)
    return Group(spot, Form.TAGGED, (item,), tags)


def _keep_with_tag(parser: "Parser", spot: int) -> Music:
    wanted = frozenset(path(parser))
    groups = {parser.tag_groups.get(tag) for tag in wanted} or {None}

    def keeps(tags: frozenset[str]) -> bool:
        return bool(tags & wanted) or not any(parser.tag_groups.get(tag) in groups for tag in tags)

    return filtered(_rewritten(parser, spot), keeps)


def _remove_with_tag(parser: "Parser", spot: int) -> Music:
    unwanted = frozenset(path(parser))
    return filtered(_rewritten(parser, spot), unwanted.isdisjoint)


def _tag_group(parser: "Parser", spot: int) -> Music:
    tags = frozenset(path(parser))
    parser.tag_groups |= dict.fromkeys(tags, tags)
    return sequence(spot)


def _part_combine(parser: "Parser", spot: int) -> Music:
    if parser.scanner.at("#'"):
        parser.value()
    voices = Group(spot, Form.VOICES, (parser.music(), parser.music()), ("one", "two"))
    return Group(spot, Form.ABSOLUTE, (voices,))


def _voices(parser: "Parser", spot: int) -> Music:
    names, music = path(parser), parser.music()
    if isinstance(music, Group) and music.form is Form.VOICES:
        return replace(music, value=(*names, *music.value[len(names) :]))
    return music


def _auto_change(parser: "Parser", spot: int) -> Music:
    split = parser.steps.pitch() or MIDDLE_C
    _modifications(parser)
    return Group(spot, Form.AUTO_CHANGE, (parser.music(),), split)


def _parallel_music(parser: "Parser", spot: int) -> Music:
    """Deals the bars out to the variables in turn."""
    names, music = path(parser) or ["?"], parser.music()
    voices: list[list[Music]] = [[] for _ in names]
    turn = 0
    for child in music.children if isinstance(music, Group) else ():
        voices[turn % len(names)].append(child)
        turn += isinstance(child, Setting) and child.name == "barCheck"
        if isinstance(child, Group) and child.form is Form.REPEAT:
            parser.files.warn("lilypond-function", "a repeat in `\\parallelMusic` is not dealt out", child.spot)
    for name, children in zip(names, voices, strict=True):
        parser.variables[name] = sequence(spot, *children)
    return sequence(spot)


def _add_quote(parser: "Parser", spot: int) -> Music:
    name = text_of(parser.value())
    parser.quotes[name] = parser.music()
    return sequence(spot)


def _quote_during(parser: "Parser", spot: int) -> Music:
    name = text_of(parser.value())
    return Group(spot, Form.QUOTING, (parser.music(),), (name, False))


def _cue_during(parser: "Parser", spot: int, values: int, has_pitch: bool = False) -> Music:
    name = text_of(parser.value())
    for _ in range(values):
        parser.value()
    if has_pitch:
        pitch(parser)
    return Group(spot, Form.QUOTING, (parser.music(),), (name, True))


READERS: dict[str, Callable[["Parser", int], Any]] = {
    "new": partial(_context, is_new=True),
    "context": partial(_context, is_new=False),
    **dict.fromkeys(("notemode", "notes"), partial(_in_mode, mode="notes")),
    "drummode": partial(_in_mode, mode="drums"),
    "chordmode": partial(_in_mode, mode="chords"),
    "figuremode": partial(_in_mode, mode="figures"),
    "lyricmode": partial(_in_mode, mode="lyrics"),
    "drums": partial(_in_mode, mode="drums", context_type="DrumStaff"),
    "chords": partial(_in_mode, mode="chords", context_type="ChordNames"),
    "figures": partial(_in_mode, mode="figures", context_type="FiguredBass"),
    "lyrics": partial(_in_mode, mode="lyrics", context_type="Lyrics"),
    "lyricsto": _lyrics_to,
    "sequential": partial(_listed, form=Form.SEQUENCE),
    "simultaneous": partial(_listed, form=Form.TOGETHER),
    "alternative": partial(_listed, form=Form.ALTERNATIVES),
    "relative": _relative,
    "fixed": _fixed,
    "absolute": _wrapping(Form.ABSOLUTE),
    "transpose": _transpose,
    "tuplet": partial(_tuplet, is_inverted=False),
    "times": partial(_tuplet, is_inverted=True),
    **dict.fromkeys(("scaleDurations", "compressMusic"), _scaled),
    **{name: _wrapping(Form.GRACE, name) for name in ("grace", "acciaccatura", "appoggiatura", "slashedGrace")},
    "afterGrace": _after_grace,
    "repeat": _repeat,
    "volta": _volta,
    "unfolded": _wrapping(Form.IF_UNFOLDED),
    **dict.fromkeys(("unfoldRepeats", "unfoldrepeats"), _unfolding),
    "tag": _tag,
    "keepWithTag": _keep_with_tag,
    "removeWithTag": _remove_with_tag,
    "tagGroup": _tag_group,
    **{name + side: _part_combine for name in ("partcombine", "partCombine") for side in ("", "Up", "Down")},
    "voices": _voices,
    **dict.fromkeys(("autochange", "autoChange"), _auto_change),
    "parallelMusic": _parallel_music,
    **dict.fromkeys(("addQuote", "addquote"), _add_quote),
    "killCues": lambda parser, spot: without_cues(_rewritten(parser, spot)),
    "quoteDuring": _quote_during,
    "cueDuring": partial(_cue_during, values=1),
    "cueDuringWithClef": partial(_cue_during, values=2),
    "transposedCueDuring": partial(_cue_during, values=1, has_pitch=True),
}
