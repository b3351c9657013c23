"""Says what each word of the output means."""

import re
from fractions import Fraction

from cnconvert.model import Centre, Movement
from cnconvert.model.pitch import nearest_spelling, pitch_name, spelling_name
from cnconvert.notations.counternote.dialects import BREATH, TIE
from cnconvert.notations.counternote.holds import length_of
from cnconvert.notations.counternote.naming import Namer
from cnconvert.notations.counternote.raps import Rap, rap_name
from cnconvert.notations.counternote.seeds import read_mode, read_seed
from cnconvert.notations.counternote.text import TWEAK
from cnconvert.notations.counternote.words import read_word
from cnconvert.writers.counternote.cells import SoundCell
from cnconvert.writers.counternote.lines import OutputLine
from cnconvert.writers.counternote.meanings import TextLine, Word, WordKind
from cnconvert.writers.counternote.rhythm import FINER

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
_ARTS = {
    "(": "a smooth (slur) starts",
    ")": "a smooth (slur) ends",
    "{{": "pedal down",
    "}}": "pedal up",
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
    "++": "tied into the next bar",
}
_SIGN = re.compile(rf"{TWEAK.pattern}|\s+|\+aa|[;:,.=-]+|['\[\]]|[A-Za-z]+|\*\d+|\{{\{{|\}}\}}|\^\^|!!|//|\\\\|\+\+|.")


def annotate(line: OutputLine, movement: Movement | None) -> TextLine:
    if not line.cells or movement is None or line.bar is None or line.namer is None:
        return TextLine(_whole_line(line), line.movement, line.bar)
    label = line.head.rstrip('|+" ')
    words = [Word(label, WordKind.LABEL), Word(line.head[len(label) :], WordKind.PLAIN)]
    column = line.first_column
    for cell in line.cells:
        words.append(Word(" " * (cell.start - column), WordKind.PLAIN))
        if line.kind is WordKind.CHANT:
            words.append(Word(cell.lead + cell.word, WordKind.CHANT))
        else:
            words += _signs(cell.lead, cell, movement, before=True)
            words.append(_sound(cell, line, movement, line.namer))
            words += _signs(cell.tail, cell, movement, before=False)
        column = cell.stop
    for text in re.split(rf"([%@]\S+|{TWEAK.pattern})", line.foot):
        is_jump = text[:1] in ("%", "@")
        kind = WordKind.FORM if is_jump else WordKind.TWEAK if text.startswith("#[") else WordKind.PLAIN
        words.append(Word(text, kind, f"jump to round {text[1:]}" if is_jump else ""))
    return TextLine([word for word in words if word.text], line.movement, line.bar)


def _whole_line(line: OutputLine) -> list[Word]:
    if line.kind not in (WordKind.CUE, WordKind.STAGE):
        return [Word(line.head, line.kind)] if line.head else []
    words = []
    for index, text in enumerate(re.split(f"({TWEAK.pattern})", line.head)):
        if index % 2:
            words.append(_tweak(text))
        elif line.kind is WordKind.CUE and line.namer:
            words += [Word(word, line.kind, _cue_meaning(word, line.namer)) for word in re.findall(r"\S+|\s+", text)]
        elif text:
            words.append(Word(text, line.kind))
    return words


def _tweak(text: str) -> Word:
    return Word(text, WordKind.TWEAK, f"tweak: {text[2:-2]}")


def _cue_meaning(word: str, namer: Namer) -> str:
    root, mode = read_seed(word, namer.dialect), read_mode(word, namer.dialect)
    if root is not None:
        return f"seed: the root is {pitch_name(root, Centre.on(root, None).tonic)}"
    if mode:
        return f"mode: {mode.value}"
    if word.startswith("|"):
        return "groove: so many of this hold to a bar"
    return f"pulse: {word[1:]}{' clicks a minute' * word[1:].isdigit()}" if word[0] == "@" and word[1:] else ""


def _sound(cell: SoundCell, line: OutputLine, movement: Movement, namer: Namer) -> Word:
    piece, event, text = cell.piece, cell.event, cell.word
    if text.startswith("#["):
        return _tweak(text)
    if piece is None or event is None or line.bar is None:
        meaning = "lengthens the sound before" if piece else "what the pickup lacks of a full bar"
        return Word(text, WordKind.HOLD, meaning)
    around = 2 if namer.tonic is None else Centre.on(namer.tonic, None).tonic + 1
    names = ", ".join(
        rap_name(Rap(note.pitch, note.name))
        if note.unpitched
        else pitch_name(note.pitch, nearest_spelling(note.pitch, around) if note.spelling is None else note.spelling)
        + (f" {note.cents:+.0f} cents" if note.cents else "")
        for note in event.notes
    )
    reading = read_word(text, namer.setting) if text.isalpha() else None
    root = spelling_name(nearest_spelling(reading.root, around)) if reading and reading.root is not None else ""
    if text in (TIE, BREATH):
        kind, meaning = (WordKind.TIE, f"tie: still {names}") if names else (WordKind.BREATH, "breath: a rest")
    elif line.kind is WordKind.COMP:
        kind, meaning = WordKind.COMP, f"a chord on {root}"
    elif event.notes[0].unpitched:
        kind, meaning = WordKind.RAP, names
    elif len(event.notes) > 1:
        kind, meaning = WordKind.KNIT, f"a {'braid' if namer.dialect.has_keys else 'weave'} on {root}: {names}"
    else:
        degree = _DEGREES[(event.notes[0].pitch - namer.setting.root) % 12]
        kind, meaning = WordKind.PITCH, f"{degree}, {names}" if namer.in_spans else names
    start = movement.bars[line.bar].start
    onset = start + piece.offset // FINER
    return Word(text, kind, meaning, onset, min(event.end, start + (piece.offset + piece.length) // FINER) - onset)


def _signs(text: str, cell: SoundCell, movement: Movement, before: bool) -> list[Word]:
    words = []
    for sign in _SIGN.findall(text):
        if sign.startswith("#["):
            words.append(_tweak(sign))
        elif sign.isspace():
            words.append(Word(sign, WordKind.PLAIN))
        elif sign[0] in ";:,.=-'[]" or sign == "+aa":
            words.append(Word(sign, WordKind.HOLD, _rhythm(sign, cell, movement)))
        elif sign.isalpha():
            words.append(Word(sign, WordKind.ART, "a grace note" if before else "the pitch that it turns to"))
        else:
            meaning = _ARTS.get(sign) or (
                "node: a harmonic" if sign[1:].isdigit() else "accent" if before else "staccato"
            )
            words.append(Word(sign, WordKind.ART, meaning))
    return words


def _rhythm(sign: str, cell: SoundCell, movement: Movement) -> str:
    piece = cell.piece
    if piece is None:
        return ""
    own = Fraction(piece.length, 4 * FINER * movement.resolution)
    if piece.slots:
        return f"a cut into {piece.slots} even slots; this sound lasts {_value(own)}"
    if piece.loose and (sign != piece.loose or piece.after == ""):
        return f"a cut: two sounds share {_value(2 * own)} evenly"
    return f"hold: {_value(Fraction(length_of(sign), 32))}" if sign[0] not in "'[]+" else ""


def _value(wholes: Fraction) -> str:
    return _VALUES.get(str(wholes), f"{wholes} of a whole note")
