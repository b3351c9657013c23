"""What to tell someone who has typed a word that means nothing."""

from collections.abc import Collection

from cnconvert.diagnostics import Edit, Mend
from cnconvert.model.pitch import pitch_class_of, spelling_of
from cnconvert.notations.counternote.dialects import BREATH, TIE
from cnconvert.notations.counternote.seeds import tone_start
from cnconvert.notations.counternote.words import Setting, WordForm, read_word
from cnconvert.readers.counternote.slips.mends import writing
from cnconvert.readers.counternote.tokens import Token

_KEYBOARD = ("qwertyuiop", "asdfghjkl", "zxcvbnm")
_KEYS = {letter: (row, column + row / 2) for row, keys in enumerate(_KEYBOARD) for column, letter in enumerate(keys)}
_LONGEST_GUESS = 16


def unknown_word(token: Token, setting: Setting, raps: Collection[str]) -> tuple[str, tuple[Mend, ...]]:
    message, meant = _message_and_guess(token.text, setting, raps)
    edit = Edit(token.line.number, token.position, token.position + len(token.text), meant)
    return message, (writing(meant, edit),) if meant else ()


def _message_and_guess(word: str, setting: Setting, raps: Collection[str]) -> tuple[str, str]:
    dialect = setting.dialect
    if not word.islower():
        form, what = None, "knit"
    elif setting.seeded and word[:-1] in dialect.span_starts:
        form, what = WordForm.SPAN, "span"
    elif word[0] in dialect.tone_starts:
        form, what = WordForm.TONE, "tone"
    elif word[:-1] in dialect.span_starts:
        form, what = WordForm.SPAN, "span"
    else:
        form = WordForm.SPAN if setting.seeded and dialect.span_starts else None
        what = "tone, span or rap" if dialect.span_starts else "tone or rap"
    message = f"`{word[:40]}` is no {what}"
    if len(word) > _LONGEST_GUESS:
        return message, ""
    for split in range(2, len(word) - 1):
        if all(
            half in (TIE, BREATH) or half in raps or read_word(half, setting) for half in (word[:split], word[split:])
        ):
            first, second = word[:split], word[split:]
            return f"{message}; did you leave out a hold between `{first}` and `{second}`?", f"{first}.{second}"
    for guess in (word.lower(), *_by_letter_name(word, setting), *_typing_slips(word)):
        reading = read_word(guess, setting)
        if reading and not reading.older_letters and not reading.cents and form in (None, reading.form):
            return f"{message}; did you mean `{guess}`?", guess
    return message, ""


def _by_letter_name(word: str, setting: Setting) -> list[str]:
    """`ga` may be meant as a G."""
    if word[0] not in "aeg" or setting.dialect.has_keys:
        return []
    return [tone_start(pitch_class_of(spelling_of(word[0].upper())), setting.dialect) + word[1:]]


def _typing_slips(word: str) -> list[str]:
    """The word with one letter changed: the last letter first, and to the nearest keys first."""
    guesses = []
    for index in reversed(range(len(word))):
        row, column = _KEYS[word[index].lower()]
        for letter in sorted(_KEYS, key=lambda key: (_KEYS[key][0] - row) ** 2 * 1.1 + (_KEYS[key][1] - column) ** 2):
            guesses.append(word[:index] + (letter.upper() if word[index].isupper() else letter) + word[index + 1 :])
    return guesses
