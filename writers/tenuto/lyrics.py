"""A voice's lyrics as one string for each bar and verse."""

from cnconvert.model import ELISION, Event, Lyric
from cnconvert.writers.tenuto.signs import Signs
from cnconvert.writers.tenuto.text import syllable

_SKIP, _MELISMA = "*", "_"


class LyricLines:
    """For one voice, whose bars come in order."""

    def __init__(self, signs: Signs) -> None:
        self._signs = signs
        self._extending: set[int] = set()  # verses
        self._unheld: dict[int, int] = {}  # by verse, the onset of a melisma that has had no further note

    def finish(self) -> None:
        for onset in self._unheld.values():
            self._lose_melisma(onset)

    def _lose_melisma(self, onset: int) -> None:
        self._signs.lose("lost-melisma", "melisma lines over no further note", onset)

    def of_bar(self, written: list[tuple[Event, int]]) -> dict[int, str]:
        """By verse. `written` has each event, with the number of tied values that it is written in."""
        sung = [self._by_verse(event) for event, _ in written]
        if not self._extending and not any(sung):
            return {}
        lines = {}
        for verse in sorted(self._extending.union(*sung)):
            slots = []
            for (event, values), lyrics in zip(written, sung, strict=True):
                lyric = lyrics.get(verse)
                if (lyric or not event.notes) and verse in self._unheld:
                    self._lose_melisma(self._unheld[verse])
                self._unheld.pop(verse, None)
                if lyric and lyric.extend:
                    if values == 1:
                        self._unheld[verse] = event.onset
                    self._extending.add(verse)
                elif lyric or not event.notes:
                    self._extending.discard(verse)
                if event.notes:
                    filler = _MELISMA if verse in self._extending else _SKIP
                    slots += [_word(lyric) if lyric else filler] + [filler] * (values - 1)
            if any(slot != _SKIP for slot in slots):
                lines[verse] = " ".join(slots)
        return lines

    def _by_verse(self, event: Event) -> dict[int, Lyric]:
        """Lyric lines skip grace notes, so a grace note's syllable goes to its host if that has none."""
        found: dict[int, Lyric] = {}
        if not (event.lyrics or event.graces or event.after_graces):
            return found
        for carrier in (event, *event.graces, *event.after_graces):
            for lyric in carrier.lyrics:
                verse = max(lyric.verse, 1)
                if event.notes and verse not in found and lyric.text:
                    found[verse] = lyric
                elif lyric.text:
                    self._signs.lose("lost-lyric", "syllables on rests, or two to one note,", event.onset)
        return found


def _word(lyric: Lyric) -> str:
    parts = lyric.text.split(ELISION)
    text = "~".join(map(syllable, parts)) if all(parts) else syllable(lyric.text)
    if lyric.label:
        text = f"<{syllable(lyric.label)}> {text}"
    return text if lyric.syllabic.ends_word else text + "-"
