"""A difference between two scores, and its wording."""

from dataclasses import dataclass

from cnconvert.corpora.compare.items import BarExtent, Item, quarters
from cnconvert.model.pitch import pitch_class_of, pitch_name


@dataclass(frozen=True, slots=True)
class Occurrence:
    """Something in one of the scores. `movement` and `beat` count from 1, and `bar` is the printed number."""

    movement: int
    bar: int
    beat: float
    part: str
    text: str


@dataclass(frozen=True, slots=True)
class Difference:
    kind: str  # "note", "bar", "lyric", "staccato", ...
    first: Occurrence | None
    second: Occurrence | None
    affects_notes: bool  # changes which notes sound, or when

    @property
    def change(self) -> str:
        return "added" if self.first is None else "missing" if self.second is None else "changed"

    def __str__(self) -> str:
        there = self.first or self.second
        assert there
        place = [f"movement {there.movement}"] if there.movement > 1 else []
        place += [f"bar {there.bar}", f"beat {there.beat:g}"][: 1 if self.kind in ("bar", "credit") else 2]
        texts = [side.text for side in (self.first, self.second) if side]
        if self.first and self.second and texts[0] == texts[1]:
            what = f"moved to bar {self.second.bar}, beat {self.second.beat:g}: {texts[0]}"
        else:
            what = f"{self.change}: {' -> '.join(texts)}"
        return f"{', '.join(filter(None, (*place, there.part)))}: {self.kind} {what.removesuffix(': ')}"


def text_of(item: Item) -> str:
    """`F#4 (3/2 quarters)`, `lu- (verse 2)`, `crescendo (4 quarters)`."""
    text, details = item.value, []
    if item.kind == "note":
        key = round(item.pitch) if item.spelling is None else _key_spelled(item.pitch, item.spelling)
        cents = round(100 * (item.pitch - key))
        text = f"drum {key}" if item.value else pitch_name(key, item.spelling) + (f" {cents:+} cents" if cents else "")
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
