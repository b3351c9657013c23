"""The Counternote for what another notation would write among its notes."""

import re
from collections.abc import Mapping
from typing import NamedTuple, TypeVar

from cnconvert.harmony.chord_symbols import chord_intervals, parse_chord_name
from cnconvert.model import ChordKind, Mark
from cnconvert.model.pitch import pitch_class_of, pitch_name
from cnconvert.notations.counternote.dialects import BREATH, TIE, Dialect
from cnconvert.notations.counternote.familiar import mend_cue
from cnconvert.notations.counternote.holds import holds_for
from cnconvert.notations.counternote.naming import Namer, namer_for
from cnconvert.notations.counternote.raps import Rap, known_raps, rap_name
from cnconvert.notations.counternote.tweaks import DYNAMIC
from cnconvert.notations.counternote.words import Setting, read_word
from cnconvert.readers.counternote import values

COMP_ADVICE = "a line is chord symbols if its label has an entry like `c: Chords #[comp]#` under `VOICES:`"
LENGTH_ADVICE = "a length is a hold: `=` whole, `-` half, `.` quarter, `,` eighth, `:` sixteenth"
TIE_ADVICE = f"a tie is the word `{TIE}`, which holds the sound before it"
_NOTE = re.compile(r"([\^_]?)([A-Ga-g])(##?|bb?|♯|♭|is|es)?([0-8])?")
_SIGNS = {"♯": "#", "♭": "b", "is": "#", "es": "b", "^": "#", "_": "b"}
_SEVENTHS_AND_SIXTHS = "567"  # digits that make a chord of a letter as well as an octave
_LONGEST_NAME = 24
_MOST_DRUMS = 3
_MAJOR_SCALE = (0, 2, 4, 5, 7, 9, 11)
_NOTE_VALUES = ("1", "2", "4", "8", "16", "32")
_Value = TypeVar("_Value")


class Advice(NamedTuple):
    """With the Counternote to put in place of what was typed, if there is any."""

    text: str
    sounds: tuple[str, ...] = ()  # words, any one of which goes before the hold that was typed
    whole: str = ""  # stands for the word and its hold
    cue: str = ""  # goes above the voice


def _table(entries: Mapping[str, _Value]) -> dict[str, _Value]:
    return {word: value for words, value in entries.items() for word in words.split()}


_DRUMS = _table(
    {
        "kick bd bassdrum": "36",
        "snare sn": "38",
        "hihat hi-hat hat hats hhc": "42",
        "openhat hho": "46",
        "tom toms": "47",
        "floortom": "41",
        "crash cymbal cym": "49",
        "ride": "51",
        "rim rimshot": "37",
    }
)
_WORDS = _table(
    {
        "r z rest": Advice(f"a rest is `{BREATH}` and a hold", (BREATH,)),
        "x": Advice(f"a rest is `{BREATH}`, and each drum has a word of its own, such as `kk` for the kick", (BREATH,)),
        "tie _": Advice(TIE_ADVICE),
        "cresc crescendo <": Advice("a crescendo is `#[<]#`, closed by `#[/<]#`", whole='#["cresc."]#'),
        "dim decresc diminuendo decrescendo >": Advice(
            "a diminuendo is `#[>]#`, closed by `#[/>]#`", whole='#["dim."]#'
        ),
        "ped pedal": Advice("the pedal is down from `{{` to `}}`"),
        "slur legato": Advice("a slur is `(` before its first sound and `)` after its last"),
        "n.c nc": Advice(f"no chord is `#[N.C.]# {BREATH}` and a hold"),
        "stacc": Advice("`#[staccato]#` before a sound makes it short", whole="#[staccato]#"),
    }
)
_TEXTS = frozenset("rit ritard rall accel dolce espr pizz arco rubato solo tutti simile ten".split())  # noqa: SIM905
_ON_A_CUE = _table({"fine": "fine", "coda": "coda", "segno": "segno", "d.c dc": "D.C.", "d.s ds": "D.S."})


def namer_in(setting: Setting) -> Namer:
    in_spans = setting.seeded and bool(setting.dialect.span_starts)
    return namer_for(setting, in_spans, setting.root % 12 if setting.seeded else None)


def major_scale(setting: Setting) -> str:
    namer = namer_in(Setting(setting.dialect, setting.root, seeded=True))
    return " ".join(namer.word((setting.root + step,)) or "" for step in _MAJOR_SCALE)


def repeat_advice(dialect: Dialect) -> str:
    return (
        "a repeat is a round and a jump: put a name such as `A` on a line above its first bar,"
        f" and `{dialect.jump}A` before the `|` that ends its last"
    )


def lap_advice(dialect: Dialect) -> str:
    return f"endings are laps: number their bars like `8'1` and `8'2`, and end the first in `{dialect.jump}A`"


def advice_for(
    text: str, has_hold: bool, setting: Setting, raps: Mapping[str, Rap], is_comp: bool = False
) -> Advice | None:
    """`text` is one foreign word or sign, without its hold."""
    if not text or len(text) > _LONGEST_NAME:
        return None
    name = text.strip('\\!"#[]') or text
    if is_comp and (chord := _chord(text.strip('"'), namer_in(setting))):
        return Advice(f"here {chord.text}", chord.sounds)
    if DYNAMIC.fullmatch(name) and name != "n" and not (name == "f" and has_hold):
        return Advice(f"a dynamic is a tweak before its sound: `#[{name}]#`", whole=f"#[{name}]#")
    return (
        _for_name(name.lower(), setting.dialect, raps)
        or _for_pitches(text.strip('"'), namer_in(setting))
        or _for_signs(text, setting)
        or _for_altered_word(text, setting)
    )


def _for_name(name: str, dialect: Dialect, raps: Mapping[str, Rap]) -> Advice | None:
    if name in _WORDS:
        return _WORDS[name]
    if name in _TEXTS:
        return Advice(f'words over the music are a tweak: `#["{name}"]#`', whole=f'#["{name}"]#')
    if name in _ON_A_CUE:
        cue = f"#[{_ON_A_CUE[name]}]#"
        return Advice(f"this sign goes on a cue above the voice: `{dialect.cue} {cue}`", cue=cue)
    if any(mark.value == name for mark in Mark):
        return Advice(f"`#[{name}]#` before a sound gives it that mark", whole=f"#[{name}]#")
    usual = [word for word, rap in raps.items() if str(rap.key) == _DRUMS.get(name) and not rap.name]
    named = [word for word, rap in raps.items() if len(name) > 3 and name in rap_name(rap).lower().split()]
    words = tuple(dict.fromkeys(usual[:1] + named))[:_MOST_DRUMS]
    drums = ", ".join(f"`{word}` ({rap_name(raps[word])})" for word in words)
    return Advice(f"a drum has a word of its own: {drums}", words) if words else None


def _for_pitches(text: str, namer: Namer) -> Advice | None:
    """A letter may name a note or a chord."""
    note = _NOTE.fullmatch(text)
    may_be_chord = not note or not note[4] or note[4] in _SEVENTHS_AND_SIXTHS
    chord = _chord(text, namer) if may_be_chord else None
    single = _note(note, namer) if note and note[4] != "7" else None
    readings = [advice for advice in (chord, single) if advice]
    if not readings:
        return None
    both = " and ".join(advice.text for advice in readings)
    sounds = tuple(word for advice in reversed(readings) for word in advice.sounds)
    return Advice(f"here {both}; {COMP_ADVICE}" if chord else f"here {both}", sounds)


def _note(found: re.Match[str], namer: Namer) -> Advice | None:
    accidental = found[3] or found[1]
    name = f"{found[2].upper()}{_SIGNS.get(accidental, accidental)}{found[4] or 4}"
    word = namer.word((values.pitch(name),))
    return Advice(f"the note {name} is `{word}`", (word,)) if word else None


def _chord(text: str, namer: Namer) -> Advice | None:
    symbol = parse_chord_name(text, 0, 0)
    if symbol is None or symbol.kind is ChordKind.NONE:
        return None
    intervals = list(dict.fromkeys(interval % 12 for interval in chord_intervals(symbol)))
    word = namer.chord(
        pitch_class_of(symbol.root), intervals, None if symbol.bass is None else pitch_class_of(symbol.bass)
    )
    is_triad = symbol.kind is ChordKind.MAJOR and not symbol.degrees and symbol.bass is None
    return Advice(f"the chord {text}{' major' * is_triad} is `{word}`", (word,))


def _for_signs(text: str, setting: Setting) -> Advice | None:
    dialect = setting.dialect
    if re.fullmatch(r":?\|+:|:\|+|[x×]\d|\d[x×]|repeat", text):
        return Advice(repeat_advice(dialect))
    if re.fullmatch(r"\[[12]|[12]\)", text):
        return Advice(lap_advice(dialect))
    if text in tuple("1234567"):
        scale = major_scale(setting)
        degrees = scale.split()[int(text) - 1 :][:1] if setting.seeded else []
        return Advice(f"under a seed, the major scale is `{scale}`", tuple(degrees))
    if text.endswith(f"'{BREATH}") and (hi_hat := _for_name("hihat", dialect, known_raps(dialect))):
        return Advice(f"`{BREATH}` is a rest; {hi_hat.text}", (text.removesuffix(BREATH) + hi_hat.sounds[0],))
    if text.startswith("_"):
        return Advice(TIE_ADVICE)
    if re.fullmatch(r"@\w+", text) and not dialect.has_keys:
        cue = text if re.fullmatch(r"@[1-9]\d{1,2}", text) else ""
        return Advice(f"a pulse goes on a cue above the voice: `{dialect.cue} {cue or '@120'}`", cue=cue)
    if text.startswith("(3"):
        return Advice(
            "a triplet is a cut: three sounds with holds between them and none after, like `ha,hu,he` for a quarter"
        )
    if found := re.fullmatch(r"#\[([^]]+)\]|\[([^]]+)\]#|#([^][]+)\]#|#\[([^]]+)#", text):
        tweak = f"#[{found[found.lastindex or 1]}]#"
        return Advice(f"a tweak has `#` and a bracket at each end: `{tweak}`", whole=tweak)
    if text[0] != "[" and (mended := mend_cue(text, dialect)):
        return Advice(f"this goes on a cue above the voice: `{dialect.cue} {mended.cue}`", cue=mended.cue)
    return None


def _for_altered_word(text: str, setting: Setting) -> Advice | None:
    """A Counternote word with another notation's accidental, length, tie or sign for a chord."""
    found = re.fullmatch(r"<?([a-z]{2,3}?)(/?\d+|[#♯b♭_]|[+&].*)?", text)
    reading = read_word(found[1], setting) if found else None
    if not found or not reading or not (found[2] or text[0] == "<"):
        return None
    if found[2] in ("#", "♯", "b", "♭"):
        pitch = reading.pitches[0] + (1 if found[2] in "#♯" else -1)
        word = namer_in(setting).word((pitch,))
        advice = f"each semitone has a word of its own: here {pitch_name(pitch)} is `{word}`"
        return Advice(advice, (word,)) if word else None
    if text[0] == "<":  # the rest of the chord stands in other words
        return Advice(together_advice(re.findall("[a-z]+", text), setting).text)
    if found[2][0] in "+&":
        return together_advice(re.findall("[a-z]+", text), setting)
    if (value := found[2].lstrip("/")) in _NOTE_VALUES:
        return Advice(LENGTH_ADVICE, whole=found[1] + holds_for(32 // int(value)))
    return Advice(TIE_ADVICE if found[2] == "_" else LENGTH_ADVICE)


def together_advice(words: list[str], setting: Setting) -> Advice:
    """How to sound these words at once; with fewer than two, a triad on the root."""
    pitches = sorted({pitch for word in words if (found := read_word(word, setting)) for pitch in found.pitches})
    chord = tuple(pitches[:8] if len(pitches) > 1 else (setting.root + step for step in (0, 4, 7)))
    word = namer_in(setting).word(chord)
    advice = f"notes that sound together are one word: here {' '.join(map(pitch_name, chord))} is `{word}`"
    return Advice(advice, (word,) if word and len(chord) == len(words) else ())
