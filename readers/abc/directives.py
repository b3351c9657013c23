"""I: fields and %% directives."""

import re

from cnconvert.model import Alignment, Control, ControlKind, Credit
from cnconvert.notations.abc import SEMITONES
from cnconvert.notations.abc_text import decoded
from cnconvert.readers.abc.draft import TuneDraft
from cnconvert.readers.abc.keys import ACCIDENTAL, alter_of_sign, parse_voice
from cnconvert.readers.abc.voices import VoiceDraft
from cnconvert.readers.typed_bars import quoted

_NEEDS_NOTHING = frozenset(
    {
        "abc-version",
        "abc-charset",
        "abc-creator",
        "linebreak",
        "decoration",
        "continueall",
        "maxshrink",
        "breaklimit",
        "deco",
    }
)
# These would change the notes, or bring others in.
_MUSICAL = frozenset({"transpose", "abc-include", "abc2pscompat", "map", "voicemap", "percmap", "tuning", "microscale"})
_DRUM = re.compile(rf"({ACCIDENTAL})?([A-Ga-g])([,']*) +([0-9]{{1,3}})")


def read_directive(tune: TuneDraft, voice: VoiceDraft, text: str) -> None:
    context = tune.context
    name, value = [*re.split(r"[\s=]+", text, maxsplit=1), ""][:2]
    if name in ("score", "staves"):
        tune.layouts.append((name, value))
        align_voices(tune)
    elif name == "MIDI":
        _read_midi(tune, voice, value)
    elif name == "propagate-accidentals" and value in ("not", "octave", "pitch"):
        tune.propagation = value
    elif name in ("text", "center"):
        add_text(tune, value, Alignment.CENTRE if name == "center" else Alignment.LEFT, below=tune.end > 0)
    elif name in ("clef", "stafflines", "octave"):
        voice.apply(parse_voice(f"{name}={value}", context), context)
    elif name == "staff" and re.fullmatch(r"[-+]?[0-9]{1,3}", value):
        is_numbered, number = voice.staff_move or (False, 0)
        move = (is_numbered, number + int(value)) if value[0] in "+-" else (True, int(value))
        voice.staff_move = None if move == (False, 0) else move
    elif name == "abc-copyright":
        tune.fields.append(("Z", f"{name} {value}"))
    elif name == "abc-edited-by":
        tune.fields.append(("Z", value))
    elif name in _MUSICAL or name == "propagate-accidentals":
        context.skip(f"the directive {quoted(name)}")
    elif name not in _NEEDS_NOTHING:
        context.layout()


def add_text(tune: TuneDraft, typed: str, alignment: Alignment, below: bool) -> None:
    tune.texts.append(Credit(decoded(typed), below, alignment))


def align_voices(tune: TuneDraft) -> None:
    """A new system starts: the voices that have been silent, and those that are new, go on from here."""
    tune.entry = tune.end


def _read_midi(tune: TuneDraft, voice: VoiceDraft, text: str) -> None:
    command, value = [*text.split(maxsplit=1), "", ""][:2]
    numbers = [int(word) for word in re.findall(r"(?<!\S)[-+]?[0-9]{1,3}(?!\S)", value)]
    if command == "program" and len(numbers) == 2 and 0 <= numbers[1] < 128:
        tune.programs[numbers[0] - 1] = numbers[1]
    elif command == "program" and len(numbers) == 1 and 0 <= numbers[0] < 128:
        if voice.layer.last is None:
            voice.program = numbers[0]
        elif numbers[0] != voice.program:
            voice.directions.append(Control(voice.time, 0, voice.time, ControlKind.PROGRAM, value=numbers[0]))
    elif command in ("nobarlines", "barlines"):
        tune.propagation = "not" if command == "nobarlines" else "pitch"
    elif command == "channel" and numbers and 1 <= numbers[0] <= 16:
        voice.channel = numbers[0] - 1
    elif command in ("transpose", "rtranspose") and numbers:
        voice.midi_transpose = numbers[0] + (voice.midi_transpose if command == "rtranspose" else 0)
        voice.transpose(tune.context)
    elif command == "drummap" and (found := _DRUM.fullmatch(value)) and int(found[4]) < 128:
        octave = 5 + found[2].islower() + found[3].count("'") - found[3].count(",")
        alter = int(alter_of_sign(found[1] or "=", tune.context))
        voice.drums[12 * octave + SEMITONES[found[2].upper()] + alter] = int(found[4])
    elif command != "chordname":  # it only tells a player the notes of a chord that is read by its name
        tune.context.skip(f"the directive {quoted(f'MIDI {command}')}")
