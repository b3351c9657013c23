"""A difference between two scores, and its wording."""

from dataclasses import dataclass, field

from cnconvert.compare.items import BarExtent, Item, quarters
from cnconvert.compare.topics import Topic
from cnconvert.model.pitch import pitch_class_of, pitch_name

_WITHOUT_BEAT = ("bar", "credit", "header-field", "play-order", "part-division", "part-order")


@dataclass(frozen=True, slots=True)
class Occurrence:
    """Something in one of the scores. `movement` and `beat` count from 1, and `bar` is the printed number."""

    movement: int
    bar: int
    beat: float
    part: str
    text: str


@dataclass(frozen=True, slots=True)
class Subject:
    """What `--verify` needs to know of a difference, to tell whether a diagnostic names it."""

    topics: tuple[Topic, ...] = ()  # what it is about, and then what else the thing depends on
    # Where it is in the first score, even if only the second has it
    time: float = 0.0  # on the timeline that the two share
    bars: tuple[int, ...] = ()  # the numbers of those in which it starts and ends
    parts: tuple[str, ...] = ()  # the names of those that it may be in; none if it is of the whole score
    on_note: bool = False  # it is a sign that hangs on a note
    is_unstated: bool = False  # it is added where the first score has nothing of its kind
    is_echo: bool = False  # it is a setting that the other score has in force already, since an earlier difference
    end: float = 0.0  # of a slur or line, as `time`


@dataclass(frozen=True, slots=True)
class Difference:
    kind: str  # "note", "bar", "lyric", "staccato", ...
    first: Occurrence | None
    second: Occurrence | None
    affects_notes: bool  # changes which notes sound, or when
    subject: Subject = field(default=Subject(), compare=False, repr=False)  # not public

    @property
    def change(self) -> str:
        return "added" if self.first is None else "missing" if self.second is None else "changed"

    def __str__(self) -> str:
        there = self.first or self.second
        assert there
        place = [f"movement {there.movement}"] if there.movement > 1 else []
        place += [f"bar {there.bar}", f"beat {there.beat:g}"][: 1 if self.kind in _WITHOUT_BEAT else 2]
        texts = [side.text for side in (self.first, self.second) if side]
        if self.first and self.second and texts[0] == texts[1]:
            what = f"moved to bar {self.second.bar}, beat {self.second.beat:g}: {texts[0]}"
        else:
            what = f"{self.change}: {' -> '.join(texts)}"
        return f"{', '.join(filter(None, (*place, there.part)))}: {self.kind} {what.removesuffix(': ')}"


def name_of(note: Item) -> str:
    key = round(note.pitch) if note.spelling is None else _key_spelled(note.pitch, note.spelling)
    cents = round(100 * (note.pitch - key))
    return f"drum {key}" if note.value else pitch_name(key, note.spelling) + (f" {cents:+} cents" if cents else "")


def text_of(item: Item) -> str:
    """`F#4 (3/2 quarters)`, `lu- (verse 2)`, `crescendo (4 quarters)`."""
    text, details = name_of(item) if item.kind == "note" else item.value, []
    if item.end > item.time:
        details.append(quarters(item.end - item.time))
    if item.kind == "lyric" and item.slot != 1:
        details.append(f"verse {item.slot}")
    return f"{text} ({', '.join(details)})" if text and details else text or ", ".join(details)


def in_bar(bar: BarExtent, text: str) -> Occurrence:
    return Occurrence(bar.movement, bar.number, 1, "", text)


def _key_spelled(pitch: float, spelling: int) -> int:
    """The key nearest `pitch` that has this spelling."""
    rank = pitch_class_of(spelling)
    return rank + 12 * round((pitch - rank) / 12)
