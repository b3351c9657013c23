"""One table for each version of Counternote. The reader and the writer have no other notion of versions."""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property

from cnconvert.model import Mode


class Knitting(Enum):
    WEAVE = "a span start, a capital, and a thread for every note"
    BRAID = "the lowest tone, a capital, and a thread for every other note"


class Stops(Enum):
    """How two notes make one word."""

    FROM_ROOT = "`A` and a span"
    ADDED_SPAN = "a tone or span and a span, counted up from it"
    DIRECTED_SPAN = "a tone and an interval with its direction"


class ToneBase(Enum):
    FIXED = "a tone is one pitch"
    NEAR_ROOT = "a tone is one rank, in the file round the root"
    ROOT = "a tone is a degree of the key"


@dataclass(frozen=True, eq=False)
class Dialect:
    version: str
    format_name: str
    tone_base: ToneBase
    tone_starts: dict[str, int]  # to notches above middle C, or above the root
    tone_rhymes: dict[str, int]  # to files
    span_starts: dict[str, int]  # to files
    threads: str  # the ranks 0 to 11; also span rhymes and drifts
    degrees: dict[str, int]  # capitals, to notches above the root; the first for each is the one written
    older_letters: dict[str, str]
    knitting: Knitting
    stops: Stops
    modes: dict[Mode, str]  # as written after the capital; none if the version has no word for a mode
    bang: str = "!"  # accent and staccato
    sync: str = "'"
    jump: str = "%"
    rep: str = "%%"
    cue: str = "#"
    stage_prefix: str = ""
    tie_over: str = ""  # marks a sound that goes on in the next bar
    special_holds: bool = False  # `!` can be the hold of a grace note and `?` that of a held quarter

    @cached_property
    def has_keys(self) -> bool:
        """Whether seeds and modes are capitals that need no cue sign."""
        return self.tone_base is ToneBase.ROOT


def _numbered(words: str, first: int) -> dict[str, int]:
    return {word: first + index for index, word in enumerate(words.split() if " " in words else words)}


_MODES = dict(zip(Mode, ("pv", "ev", "evn", "ovm", "ov", "rv", "op"), strict=True))
_TONE_RHYMES = _numbered("or ar r u o a e i l al il", -5)

V0_9 = Dialect(
    version="0.9.0",
    format_name="counternote-0.9",
    tone_base=ToneBase.FIXED,
    tone_starts=_numbered("mbfzsltndcrk", 4),
    tone_rhymes=_TONE_RHYMES,
    span_starts=_numbered("mw my m p v h l t n nw ny", -5),
    threads="aruoeipvlmnz",
    degrees=_numbered("XRWBJYPVLMNZ", 0) | {"A": 0, "U": 2, "O": 3, "E": 4, "I": 5},
    older_letters={"s": "z", "t": "p"},
    knitting=Knitting.WEAVE,
    stops=Stops.FROM_ROOT,
    modes=_MODES,
)

V0_8 = Dialect(
    version="0.8.0",
    format_name="counternote-0.8",
    tone_base=ToneBase.NEAR_ROOT,
    tone_starts=_numbered("dfbpwgkyxjcz", 0),
    tone_rhymes=_TONE_RHYMES,
    span_starts=_numbered("hw q r s n h t l v m hy", -5),
    threads="aruoeitvlmns",
    degrees=_numbered("ARUOEITVLMNS", 0),
    older_letters={},
    knitting=Knitting.WEAVE,
    stops=Stops.ADDED_SPAN,
    modes={},
    special_holds=True,
)

V0_10 = Dialect(
    version="0.10.3",
    format_name="counternote-0.10",
    tone_base=ToneBase.ROOT,
    tone_starts=_numbered("ncztgmkdsjlh", -5),
    tone_rhymes=_numbered("qruoaeily", -4),
    span_starts={},
    threads="aruoeiqvlmnz",
    degrees=_numbered("MKDSJLHNCZTG", 0),
    older_letters={},
    knitting=Knitting.BRAID,
    stops=Stops.DIRECTED_SPAN,
    modes={mode: threads.replace("p", "q").upper() for mode, threads in _MODES.items()},
    bang="*",
    sync="!",
    jump="@",
    rep="%",
    cue="@",
    stage_prefix="' ",
    tie_over="++",
    special_holds=True,
)

DIALECTS = (V0_9, V0_8, V0_10)  # in the order in which an unmarked text is tried

DRIFT_CENTS = (0, 8, 17, 25, 33, 42, 50, -42, -33, -25, -17, -8)  # by thread
# The octaves that the first letter of a directed span adds to its thread's rank
STRAND_OCTAVES = {"y": 0, "x": 1, "r": 2, "w": -1, "f": -2, "b": -3}
TIE, BREATH = "aa", "hh"
