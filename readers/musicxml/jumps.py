"""D.C., D.S., coda and Fine, from <sound> and from the words and symbols of its direction."""

import re
from dataclasses import replace

from cnconvert.model import Words
from cnconvert.notations.jump_words import sign_in_words
from cnconvert.notations.smufl import with_plain_signs
from cnconvert.readers.builder import Sign, SignKind
from cnconvert.readers.builder.vocabulary import passes_in
from cnconvert.readers.musicxml.drafts import PartDraft
from cnconvert.readers.musicxml.values import Element

SOUND_SIGNS = {
    "dacapo": SignKind.DA_CAPO,
    "dalsegno": SignKind.DAL_SEGNO,
    "segno": SignKind.SEGNO,
    "coda": SignKind.CODA,
    "tocoda": SignKind.TO_CODA,
    "fine": SignKind.FINE,
}
SYMBOL_SIGNS = {"segno": SignKind.SEGNO, "coda": SignKind.CODA_SYMBOL}
_PLACES = {SignKind.SEGNO: "segno", SignKind.CODA: "coda", SignKind.CODA_SYMBOL: "coda"}  # with their symbols
_SYMBOL_OF = _PLACES | {SignKind.TO_CODA: "coda"}


def read_signs(draft: PartDraft, words: Words, symbols: list[str], sound: Element | None, is_tempo: bool) -> bool:
    """Returns whether the words belong to a sign, which then prints them or gives them back."""
    index = draft.grid.index
    signs = [] if sound is None else _stated_signs(sound, words.onset, index)
    if signs:
        words.text = _without_markup(words.text)
    text = with_plain_signs(words.text)
    named = sign_in_words(text)
    if not signs and named:
        signs = [Sign(named.kind, words.onset, index, is_mention=named.is_mention)]
    elif not signs:
        signs = [Sign(SYMBOL_SIGNS[symbol], words.onset, index) for symbol in symbols]
    draft.grid.builder.signs += signs
    is_symbol = text in ("𝄋", "𝄌")
    for sign in signs:
        sign.is_symbol = is_symbol or _SYMBOL_OF.get(sign.kind) in symbols
        sign.is_hidden = not sign.is_symbol
    # Words beside a segno or a coda sign stay words.
    owners = [sign for sign in signs if not (sign.is_symbol and sign.kind in _PLACES)]
    if is_symbol or not text or not owners or (is_tempo and (not named or named.is_mention)):
        return is_symbol
    owner = next((sign for sign in owners if named and sign.kind is named.kind), owners[0])
    owner.words = (draft.part, replace(words, text=text))
    return True


def _stated_signs(sound: Element, tick: int, index: int) -> list[Sign]:
    signs = []
    for attribute, kind in SOUND_SIGNS.items():
        if (value := sound.get(attribute, "no")) != "no":
            name = "" if attribute in ("dacapo", "fine") else value
            signs.append(Sign(kind, tick, index, is_stated=True, name=name, passes=passes_in(sound.get("time-only"))))
    return signs


def _without_markup(text: str) -> str:
    """MuseScore leaves its own tags in the words of jumps."""
    text = re.sub(r"</?(?:font|[biu])\b[^<>]{0,200}>", "", text)
    text = re.sub(r"<sym>(?:var)?[Cc]oda\w*</sym>", "𝄌", text)
    return re.sub(r"<sym>segno\w*</sym>", "𝄋", text).strip()
