"""Says what a word means, in the terms of staff notation."""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache

from cnconvert.harmony.chord_symbols import chord_name
from cnconvert.model import Centre, Key
from cnconvert.model.pitch import nearest_spelling, spelling_name
from cnconvert.notations.counternote.comps import symbol_of
from cnconvert.notations.counternote.holds import HOLDS, length_of, parse_groove
from cnconvert.notations.counternote.raps import rap_name
from cnconvert.notations.counternote.seeds import read_mode, read_seed
from cnconvert.notations.counternote.tweaks import STAGE_KEYS, parse_tweaks
from cnconvert.notations.counternote.words import WordForm, read_word
from cnconvert.readers.counternote.markup.timing import note_name
from cnconvert.readers.counternote.markup.vocabulary import tweak_meaning
from cnconvert.readers.counternote.markup.words import SOUNDS, Line, Timing, Word, WordKind
from cnconvert.readers.counternote.sounds import TICKS_PER_32ND, Time

_DEGREES = (
    "the root",
    "the flat second",
    "the second",
    "the minor third",
    "the major third",
    "the fourth",
    "the tritone",
    "the fifth",
    "the minor sixth",
    "the major sixth",
    "the minor seventh",
    "the major seventh",
)
_VALUES = {"1": "a whole note", "1/2": "a half note", "1/4": "a quarter", "1/8": "an eighth", "1/16": "a sixteenth"}
_VALUES |= {"3/4": "a dotted half", "3/8": "a dotted quarter", "3/16": "a dotted eighth", "1/32": "a thirty-second"}
_VALUES |= {"1/6": "a triplet quarter", "1/12": "a triplet eighth", "1/24": "a triplet sixteenth"}
_SIGNS = {
    "(": "a smooth (slur) starts",
    ")": "a smooth (slur) ends",
    "{{": "pedal down",
    "}}": "pedal up",
    "{": "a ring: the sound before rings on through those inside",
    "}": "a ring ends",
    "[": "a long cut: its sounds share the holds after it evenly",
    "]": "a long cut ends",
    "!!": "trem: tremolo",
    "?": "stay: a fermata",
    "~": "vibe: vibrato",
    "^^": "trill",
    "^": "a roll, or after a small note a flam, or before a rhyme a mordent",
    "/": "glide up",
    "\\": "glide down",
    "//": "slide up",
    "\\\\": "slide down",
    "&": "roll",
    "$": "a bowing",
    "+": "the holds after this run into the next bar",
    "++": "tied into the next bar",
    "+aa": "one more slot for the cut before",
    "++*": "the score starts, with its stage",
    "+++": "a track's stage starts or ends",
    "*++": "the score ends",
}
_ROLES = {
    "separator": "parts the sounds of a cut; next to a rap, joins two that sound together",
    "node": "node: a harmonic",
    "rep": "rep: the last bar again, or with holds, the last so much",
    "round": "a round (section), which a jump can lead to",
    "sign": "a cue: it holds from this bar on",
    "more": "one more note for the syllable before",
    "line": "a melisma line",
}
_KEYS = {key: f"the {name}" for name, key in STAGE_KEYS.items()} | {
    "SCORE": "the title",
    "TITLE": "the title",
    "COMPOSER": "the composer",
    "TRACK": "the movement's title",
    "NOTATION": "the version of Counternote",
    "VOICES": "each voice's label and name follow",
    "RAPS": "words for drums follow",
}
_PROSE = (WordKind.CHANT, WordKind.TEXT, WordKind.REMARK, WordKind.LABEL, WordKind.PLAIN)


def explained(line: Line) -> Iterator[tuple[Word, str]]:
    """Each word of the line with its meaning, which may be empty."""
    words = line.words
    sound: Word | None = None  # the last
    for index, word in enumerate(words):
        if word.kind in SOUNDS:
            sound, meaning = word, _sound(word, line)
        elif word.role == "holds":
            is_own = index and words[index - 1].stop == word.start and words[index - 1].role != "]"
            meaning = _holds(word.text, sound.timing if sound and is_own else None)
        elif word.role == "bang" and len(word.text) == 1:
            meaning = _bang(words, index, line)
        else:
            meaning = _other(word, line)
        yield word, meaning


def _sound(word: Word, line: Line) -> str:
    if word.kind is WordKind.RAP:
        return rap_name(line.raps[word.text])
    if word.kind is WordKind.TIE:
        return f"tie: still {', '.join(word.names)}" if word.names else "tie: the sound before goes on"
    reading = read_word(word.text, line.setting)
    if reading is None or word.kind is WordKind.BREATH:
        return "breath: a rest"
    is_read = len(word.names) == len(reading.pitches)
    names = ", ".join(
        word.names if is_read else (note_name(key, reading.cents, line.fifths) for key in reading.pitches)
    )
    if reading.root is not None:
        root = spelling_name(nearest_spelling(reading.root, line.fifths + 1))
        if word.kind is WordKind.COMP:
            return f"the chord symbol {chord_name(symbol_of(reading, Key(line.fifths), 0, 0))}"
        knit = line.setting.dialect.knitting.name.lower() if reading.form is WordForm.VOICING else reading.form.value
        everyday = " (chord)" if reading.form is WordForm.VOICING else ""
        return f"a {knit}{everyday} on {root}: {names}"
    if reading.form is WordForm.SPAN or line.setting.dialect.has_keys:
        return f"{_DEGREES[(reading.pitches[0] - line.setting.root) % 12]}, {names}"
    return names


def _holds(text: str, timing: Timing | None) -> str:
    if not set(text) <= HOLDS.keys():
        return "holds"
    written = length_of(text) * TICKS_PER_32ND
    if timing and 0 < timing.end - timing.onset < written:
        return f"a cut: its sounds share its holds evenly, and this one lasts {_value(timing.end - timing.onset)}"
    return f"hold: {_value(written)}"


@lru_cache(maxsize=256)
def _value(length: Time) -> str:
    wholes = Fraction(length) / (32 * TICKS_PER_32ND)
    return _VALUES.get(str(wholes), f"{wholes} of a whole note")


def _bang(words: list[Word], index: int, line: Line) -> str:
    word = words[index]
    if word.text != line.setting.dialect.bang:
        return "joins two sounds, or is the hold of a grace note"
    following = words[index + 1] if index + 1 < len(words) else None
    if following and following.start == word.stop and following.role in ("word", "[", "("):
        return "accent"
    return "staccatissimo" if words[index - 1].role == "holds" else "staccato"


def _other(word: Word, line: Line) -> str:
    text, role = word.text, word.role
    if word.kind is WordKind.TWEAK and role:
        tweaks, place = parse_tweaks(text), "voice" if role == "tweak" else role
        meanings = (f"{tweak.source}: " * (len(tweaks) > 1) + tweak_meaning(tweak, place) for tweak in tweaks)
        return "\n".join(meanings)
    if word.kind is WordKind.CUE and role != "sign":
        return _cue(text, role, line)
    if role == "bar":
        number, *laps = text.replace("’", "'").split("'")
        return f"bar {number}, played only on pass {' and '.join(laps)}" if laps else ""
    if role == "jump":
        return f"jump to {text[1:].strip()}" if text[1:].strip() else "jump as the other voices do"
    if role == "key":
        return _KEYS.get(text.strip("' :"), "")
    if role == "word":
        return "a neighbouring note of an ornament" if word.kind is WordKind.ART else ""
    if word.kind is WordKind.CHANT and text == "*":
        return "a note with no syllable"
    return _ROLES.get(role) or (_SIGNS.get(text, "") if word.kind not in _PROSE else "")


def _cue(text: str, role: str, line: Line) -> str:
    dialect, name = line.setting.dialect, text.removeprefix("@")
    if role == "seed" and (root := read_seed(name, dialect)) is not None:
        return f"seed: the root is {note_name(root, 0, Centre.on(root, None).tonic)}"
    if role == "mode" and (mode := read_mode(name, dialect)):
        return f"mode: {mode.value}"
    if role == "groove":
        try:
            meter = parse_groove(text.strip("|")).meter
        except ValueError:
            return ""
        return f"groove: {'+'.join(map(str, meter.groups or (meter.beats,)))}/{meter.unit} time"
    return f"pulse: {name}{' clicks (beats) a minute' * name[:1].isdigit()}" if name and role == "pulse" else ""
