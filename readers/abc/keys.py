"""The values of the K: and V: fields: keys, clefs, transpositions and names."""

import re
from dataclasses import dataclass, field
from math import trunc

from cnconvert.model import Centre, Clef, ClefSign, Key, Mode
from cnconvert.model.pitch import spelling_of
from cnconvert.notations.abc import ACCIDENTALS, CLEFS, LETTERS, MODES, signature_of
from cnconvert.notations.abc_text import decoded
from cnconvert.readers.abc.context import Context
from cnconvert.readers.builder.vocabulary import CLEF_PLACES
from cnconvert.readers.typed_bars import quoted

ACCIDENTAL = r"\^\^|__|=|[_^](?:[0-9]{0,4}/[0-9]{0,4})?"
_MODES = {name: mode for mode, name in MODES.items()} | {
    "maj": Mode.MAJOR,
    "ion": Mode.MAJOR,
    "min": Mode.MINOR,
    "mi": Mode.MINOR,
    "aeo": Mode.MINOR,
}
_KEY = re.compile(
    r"([A-G]|[a-g](?![a-z]{2})|[a-g](?=b?(?:m|dor|phr|lyd|loc|aeo|ion)))([#♯b♭]?) *"
    r"((?i:(?:maj|min|ion|aeo|mix|dor|phr|lyd|loc)[a-z]*+|mi?(?![a-z]))(?!=[^A-Ga-g]|=.[,']))?"
)
_WORD = re.compile(rf'([A-Za-z]++) ?= ?("[^"]*+"|[^\s"]++)|({ACCIDENTAL})([A-Ga-g])[,\']*+|([^\s,]+)')
_CLEF = re.compile(
    r"(treble|bass|alto|tenor|perc|baritone|soprano|mezzo|none|tab|[gfcp])[,']*([1-5])?([-+^_](?:8|15))?"
)
_CLEFS = CLEFS | {
    "g": CLEFS["treble"],
    "none": CLEFS["treble"],
    "f": CLEFS["bass"],
    "c": CLEFS["alto"],
    "p": CLEFS["perc"],
    "baritone": (ClefSign.F, 3),
    "soprano": (ClefSign.C, 1),
    "mezzo": (ClefSign.C, 2),
    "tab": (ClefSign.TAB, 5),
}
_SHORT_NAMES = {"nm": "name", "snm": "subname", "sname": "subname", "m": "middle", "t": "transpose", "cl": "clef"}
_LAYOUT = re.compile("stems?|gstem|dyn|lyrics|gchord|scale|staffscale|cue|space|spc|up|down|auto")


@dataclass(frozen=True, slots=True)
class Signature:
    """A key as it is written, before any transposition."""

    key: Key
    centre: Centre | None
    alters: dict[str, float]


NO_SIGNATURE = Signature(Key(0), None, signature_of(0))


@dataclass(slots=True)
class Settings:
    """What one field says. None leaves a setting as it was."""

    signature: Signature | None = None
    clef: Clef | None = None
    clef_hidden: bool = False
    clef_octaves: int = 0  # that the clef adds to what is typed
    middle: int | None = None  # the typed note on the middle line, in letters from C0
    numbers: dict[str, int] = field(default_factory=dict)  # transpose, octave and stafflines
    names: dict[str, str] = field(default_factory=dict)  # name and subname
    merge: bool = False


def alter_of_sign(sign: str, context: Context) -> float:
    """In semitones: `^/` is a quarter tone."""
    if sign in ACCIDENTALS:
        return ACCIDENTALS[sign]
    top, _, bottom = sign[1:].partition("/")
    if not int(bottom or 2):
        context.refuse(f"the accidental {quoted(sign)} divides by zero")
    alter = ACCIDENTALS[sign[0]] * int(top or 1) / int(bottom or 2)
    return trunc(alter) if alter == trunc(alter) else alter


def parse_key(text: str, before: Signature, context: Context) -> Settings:
    settings = Settings()
    if text[:2] in ("HP", "Hp"):
        # The pipes have F and C sharp, whether or not they are printed.
        settings.signature, text = (
            Signature(Key(2, Mode.MIXOLYDIAN), Centre(3, Mode.MIXOLYDIAN), signature_of(2)),
            text[2:],
        )
    elif not text or text[:4].lower() == "none":
        settings.signature, text = NO_SIGNATURE, text[4:]
    elif not re.match(r"(?i)bass|alto|clef|baritone|exp", text) and (found := _KEY.match(text)):
        tonic = spelling_of(found[1].upper(), (found[2] in ("#", "♯")) - (found[2] in ("b", "♭")))
        centre = Centre(tonic, _MODES[(found[3] or "")[:3].lower()])
        settings.signature, text = Signature(centre.key, centre, signature_of(centre.key.fifths)), text[found.end() :]
        if text[:1].isalpha() and found[0][-1] != " " and not text.startswith("exp"):
            context.refuse(f"{quoted(found[0] + text)} is no key")
    elif re.fullmatch(r"[A-Za-z]{1,3}", text) and text != "exp":
        context.refuse(f"{quoted(text)} is no key")
    _add_words(settings, text, settings.signature or before, context)
    return settings


def parse_voice(text: str, context: Context) -> Settings:
    settings = Settings()
    _add_words(settings, text, None, context)
    return settings


def _add_words(settings: Settings, text: str, signature: Signature | None, context: Context) -> None:
    alters = None
    for name, value, sign, letter, word in _WORD.findall(text):
        if name:
            _add_setting(settings, _SHORT_NAMES.get(name.lower(), name.lower()), value.strip('"'), context)
        elif sign and signature:
            alters = {**(alters or signature.alters), letter.upper(): alter_of_sign(sign, context)}
        elif word.lower() == "exp" and signature:
            alters = signature_of(0)
        elif word == "merge":
            settings.merge = True
        elif _LAYOUT.fullmatch(word):
            context.layout()
        elif len(word) < 3 or not _add_clef(settings, word):
            context.skip(f"{quoted(word or sign + letter)} in a key or voice")
    if alters and signature:
        settings.signature = _altered(signature, alters, context)


def _altered(signature: Signature, alters: dict[str, float], context: Context) -> Signature:
    if alters == signature.alters:
        return signature
    usual = next((fifths for fifths in range(-7, 8) if signature_of(fifths) == alters), None)
    if usual is not None:
        centre = signature.centre
        return Signature(Key(usual), centre and Centre(centre.tonic), alters)
    context.note("abc-key", "the accidentals that K: adds to a signature are put on the notes")
    return Signature(signature.key, signature.centre, alters)


def _add_setting(settings: Settings, name: str, value: str, context: Context) -> None:
    if name in ("name", "subname"):
        settings.names[name] = decoded(value)
    elif name in ("transpose", "octave", "stafflines") and re.fullmatch(r"[-+]?[0-9]{1,3}", value):
        settings.numbers[name] = int(value)
    elif name == "middle" and (found := re.fullmatch(r"([A-Ga-g])([,']*)", value)):
        octave = 4 + found[1].islower() + found[2].count("'") - found[2].count(",")
        settings.middle = 7 * octave + LETTERS.index(found[1].upper())
    elif _LAYOUT.fullmatch(name):
        context.layout()
    elif name != "clef" or not _add_clef(settings, value):
        context.skip(f"{quoted(f'{name}={value}')} in a key or voice")


def _add_clef(settings: Settings, word: str) -> bool:
    found = _CLEF.fullmatch(word.lower())
    if not found:
        return False
    sign, line = _CLEFS[found[1]]
    shift = found[3] or ""
    octaves = (len(shift) - 1) * (1 if shift[0] in "+^" else -1) if shift else 0
    settings.clef = Clef(sign, int(found[2] or line) if sign in CLEF_PLACES else line, octaves)
    settings.clef_hidden = found[1] == "none"
    settings.clef_octaves = octaves if shift[:1] in ("+", "-") else 0
    return True


def with_middle(clef: Clef, middle: int) -> tuple[Clef, int]:
    """The clef that has that letter on its middle line, and the octaves from the typed note to the printed one."""
    place = CLEF_PLACES.get(clef.sign)
    for line in (clef.line, 1, 2, 3, 4, 5):
        if place is not None and (place + 2 * (3 - line) - middle) % 7 == 0:
            return Clef(clef.sign, line, clef.octaves), (place + 2 * (3 - line) - middle) // 7
    return clef, 0
