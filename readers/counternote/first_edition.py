"""Carries the tweaks of the first release's text over to today's vocabulary, with the meaning that they had then.

Released files rely on these tables: never change them.
"""

from dataclasses import replace

from cnconvert.harmony.chord_symbols import parse_chord_name
from cnconvert.notations.counternote.tweaks import DYNAMIC, SKIP, Tweak, is_quoted, plain

UNKNOWN = "?"  # as a name it is kept as text, and as an argument it cannot be read


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


_ON_A_SOUND = _names("""
    accent marcato soft-accent staccato staccatissimo spiccato tenuto portato stress unstress breath caesura fermata
    scoop plop doit fall trill trill-line upper-mordent lower-mordent turn inverted-turn delayed-turn shake schleifer
    vibrato roll roll-down no-roll let-ring up-bow down-bow harmonic open stopped snap-pizzicato thumb hammer-on
    pull-off tap double-tongue triple-tongue heel toe fingernails choke
    finger string fret head hidden cents partial bend glide sung after slur /slur /cue /hidden /trill-line as staff
    trem alternate neighbour grace cue chord N.C. below dynamic clef key transpose
""") | {""}
ON_A_CUE = _names("""
    lydian major mixolydian dorian minor phrygian locrian atonal unmetered meter common-time cut-time swing straight
    segno coda to-coda fine repeat-start D.C. D.S. irregular length mark barline repeat ending tempo
""")
ON_THE_STAGE = _names("with comp bracket brace line group unnamed short instrument program channel tuning capo")
_WITH_NO_ARGUMENTS = _names("< > ped 8va 8vb 15ma 15mb 22ma 22mb")
# Further arguments were ignored.
_MOST_ARGUMENTS = {"dynamic": 1, "clef": 2, "transpose": 2, "swing": 2}
_MOST_ARGUMENTS |= dict.fromkeys(("segno", "coda", "to-coda", "fine", "repeat-start", "D.C.", "D.S."), 0)
_VALUES = {
    "head": _names("cross circle-cross diamond triangle square slash ghost -"),
    "barline": _names("double final heavy dashed invisible"),
}
_LATER_WORDS = _names("hidden staff-only notes unprinted no")
_LATER_SETTINGS = ("count=", "equals=", "pass=")


def carried_over(tweak: Tweak, also_known: frozenset[str] = frozenset()) -> Tweak:
    """`also_known` is `ON_A_CUE` or `ON_THE_STAGE`, where the tweak stands there."""
    name = tweak.name
    if name not in _ON_A_SOUND and name not in also_known:
        is_bare = not tweak.arguments and (name.removeprefix("/") in _WITH_NO_ARGUMENTS or DYNAMIC.fullmatch(name))
        return tweak if is_bare else replace(tweak, name=UNKNOWN)
    arguments = tweak.arguments[: _MOST_ARGUMENTS.get(name)]
    if name == "hidden" and arguments not in (("...",), ("…",)):
        arguments = tuple(SKIP if argument == SKIP else "x" for argument in arguments)
    elif not _could_be_read(name, arguments):
        arguments = (UNKNOWN,)
    return tweak if arguments == tweak.arguments else replace(tweak, arguments=arguments)


def _could_be_read(name: str, arguments: tuple[str, ...]) -> bool:
    if name in _VALUES:
        return _VALUES[name].issuperset(arguments[:1] if name == "barline" else arguments)
    if name == "tempo":
        return not any(argument.startswith(_LATER_SETTINGS) for argument in arguments)
    if name == "ending":
        return not any(is_quoted(argument) or "=" in argument for argument in arguments)
    if name == "chord" and arguments:
        return not {"△", "^"} & set(arguments[0]) and parse_chord_name(plain(arguments[0]), 0, 0) is not None
    return name not in ("clef", "transpose", "swing", "string", "fret") or _LATER_WORDS.isdisjoint(arguments)
