"""Seeds and modes, as cue words and as the `--seed` option."""

from cnconvert.key_names import MODE_NAMES, key_named
from cnconvert.model import Centre, Key, Mode
from cnconvert.model.pitch import nearest_spelling
from cnconvert.notations.counternote.dialects import V0_9, V0_10, Dialect
from cnconvert.notations.counternote.words import MIDDLE_C, Setting, signed, tone_pitch


def root_of(rank: int, dialect: Dialect) -> int:
    """The root that a seed in `-a` gives: the pitch of that rank that keeps middle C in the middle file."""
    return MIDDLE_C + signed(rank) if dialect.has_keys else MIDDLE_C - signed(-rank)


def read_seed(word: str, dialect: Dialect) -> int | None:
    """The root that a cue's word sets, if it is a seed."""
    if not (word.isupper() if dialect.has_keys else word.islower()):
        return None
    word = word.lower()
    pitch = tone_pitch(word, Setting(dialect))
    return None if pitch is None else root_of(pitch, dialect) + 12 * dialect.tone_rhymes[word[1:]]


def seed_word(rank: int, dialect: Dialect) -> str:
    word = tone_start(rank, dialect) + "a"
    return word.upper() if dialect.has_keys else word


def tone_start(rank: int, dialect: Dialect) -> str:
    return next(start for start, notches in dialect.tone_starts.items() if notches % 12 == rank % 12)


def read_mode(word: str, dialect: Dialect) -> Mode | None:
    """The mode of a word like `Xov`, whatever its capital. A version with no modes borrows those of 0.9.0."""
    if not word[:1].isupper():
        return None
    spelled = dialect if dialect.modes else V0_9
    threads = word[1:].translate(str.maketrans(spelled.older_letters))
    return next((mode for mode, known in spelled.modes.items() if known == threads), None)


def under_signature(centre: Centre | None, key: Key | None, fifths: int) -> tuple[Centre | None, Key]:
    """The centre and key once a `key` tweak has stated the signature."""
    if centre:
        around = fifths + (centre.mode or Mode.MAJOR).fifths
        centre = Centre(nearest_spelling(centre.pitch_class, around), centre.mode)
    return centre, Key(fifths, key.mode if key and (fifths - key.fifths) % 12 == 0 else None)


def parse_seed(text: str) -> Centre:
    """Reads `ma Xov`, `ma`, `Mov`, `JA XOV`, `E minor` or `Bb`. Raises ValueError for anything else."""
    words = text.split()
    for dialect in (V0_9, V0_10) if 0 < len(words) < 3 else ():
        root, mode = read_seed(words[0], dialect), read_mode(words[-1], dialect)
        if len(words) == 2 and mode is None:
            mode = MODE_NAMES.get(words[1].lower())
        if root is not None and (mode or len(words) == 1):
            return Centre.on(root, mode)
        if len(words) == 1 and mode and words[0][0].lower() in dialect.tone_starts:
            return Centre.on(dialect.tone_starts[words[0][0].lower()], mode)
    if (centre := key_named(text)) is None:
        raise ValueError(f"{text!r} is no seed; give one like 'ma Xov', 'ma' or 'E minor'")
    return centre
