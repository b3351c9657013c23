"""D.C., D.S., coda and Fine, from <repeatMark> or from the words that a player reads."""

import re

from cnconvert.analysis.play_order import usual_jump_words
from cnconvert.model import Bar, BarSign, Jump, SignDetail
from cnconvert.readers.mei.places import Placed
from cnconvert.readers.mei.values import text_of

_GOAL = r"\.?,?( ?al(la)? (fine|coda|𝄌))?"
_WORDS = {
    "daCapo": rf"(d\. ?c|da capo){_GOAL}",
    "dalSegno": rf"(d\. ?s|dal segno ?𝄋?|dal 𝄋){_GOAL}",
    "fine": "fine",
    "toCoda": "(to|al|alla) (coda ?𝄌?|𝄌)",
    "coda": "(𝄌 ?)?coda|𝄌",
    "segno": "𝄋",
}
_JUMPS = {"daCapo": Jump.DA_CAPO, "dalSegno": Jump.DAL_SEGNO}


class Jumps:
    def __init__(self) -> None:
        self._signs: list[tuple[str, Placed]] = []

    def read(self, placed: Placed) -> bool:
        """Whether the element is a sign."""
        text = text_of(placed.element).lower().replace("\ue047", "𝄋").replace("\ue048", "𝄌").strip("(). ")
        kind = next((kind for kind, pattern in _WORDS.items() if re.fullmatch(pattern, text)), None)
        if placed.element.tag == "repeatMark" and kind != "toCoda":
            kind = placed.element.get("func", kind)
            if kind not in _WORDS:
                placed.skip("of an unknown kind")
        if kind in _WORDS:
            self._signs.append((kind, placed))
        return kind in _WORDS

    def settle(self, bars: list[Bar]) -> list[Placed]:
        """Marks the bars, and returns the words that lead nowhere, such as a Fine with no D.C."""
        kinds = {kind for kind, _ in self._signs}
        jumps = "daCapo" in kinds or {"dalSegno", "segno"} <= kinds
        last_coda = max((placed.index for kind, placed in self._signs if kind == "coda"), default=0)
        idle = []
        for kind, placed in self._signs:
            bar = placed.bar
            is_late = 2 * (placed.onset - bar.start) > bar.length
            starting = bars[min(placed.index + is_late, len(bars) - 1)]
            ending = bars[placed.index - (placed.index > 0 and placed.is_placed and placed.onset == bar.start)]
            is_word = placed.element.tag == "dir" and kind != "segno"
            if (is_word and not jumps) or (kind == "dalSegno" and "segno" not in kinds):
                idle.append(placed)
            elif kind == "segno":
                starting.segno = True
            elif kind in _JUMPS:
                bar.jump = _JUMPS[kind]
            elif kind == "fine":
                bar.fine = True
            elif kind == "toCoda":
                bar.to_coda = True
            elif placed.index < last_coda and "toCoda" not in kinds:
                ending.to_coda = True
            else:
                starting.coda = True
        self._keep_words(bars)
        return idle

    def _keep_words(self, bars: list[Bar]) -> None:
        usual = usual_jump_words(bars) if self._signs else {}
        for kind, placed in self._signs:
            text, bar = text_of(placed.element), placed.bar
            if kind in _JUMPS and bar.jump and not bar.details and text not in ("", usual[placed.index]):
                goal = re.search(r"al(?:la)? (?:(fine)|coda)", text.lower())
                until = (BarSign.FINE if goal[1] else BarSign.TO_CODA) if goal else None
                bar.details = (SignDetail(BarSign.JUMP, text, until=until),)
