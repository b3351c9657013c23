"""Guesses the encoding of text that is not UTF-8, for every format.

Only the words with bytes beyond ASCII are looked at, so that one short title is not drowned by the notation around it.
chardet says how much they are like each language. On a word or two that is often wrong, so each reading also pays for
what nobody writes: rare characters, capitals within a word, and scripts mixed in one word.
"""

import re
from collections.abc import Callable
from math import log as ln
from typing import NamedTuple

from cnconvert.diagnostics import NOWHERE, Log, Place

# No byte below 0x40 is the second of a character in any of the encodings.
_WORD = re.compile(rb"[\x40-\xff]+")
_MOST_WORDS, _LONGEST_WORD = 400, 200
_LONG_SAMPLE = 24  # bytes beyond ASCII, from which chardet can tell encodings that are not ours
_NO_MATCH = 0.1  # the confidence that chardet gives when nothing fits

# Tuned on short messages from the translations of Debian's programs. Costs are negative log probabilities.
_ODDITY = 2.0
_LEAST_LIKENESS = 0.002
_CAPITALS_SHARE = 0.5  # of the likeness that the same words have in small letters
_SURE_MARGIN = 1.0
_ODD_SHARE = 0.2  # of the characters beyond ASCII; a reading with more oddities is doubtful
_CLEARLY_LIKER = 1.5  # times the likeness of the best of our encodings

_SIGNS = "\u00a0«»„“”‘’‚–—…•·°©®™§€"
_ACCENTED = "À-ÖØ-öø-ÿŒœŠšŽž"
_WESTERN_ODDITY = re.compile(
    rf"""[^\0-\x7f{_ACCENTED}¡¿ªº´£×{_SIGNS}]
    | (?<=[^\0-\x7f]{{2}}) [^\0-\x7f]  # a third in a row
    | (?<=[a-zß-ÿ]) [À-Þ¡¿] | (?<=\w) [©®‚„] (?=\w)  # what cannot be within a word
    | (?<![A-Za-zÀ-ÿ]) [À-ÿ]{{2}} (?![A-Za-z]) | ^[©¡][A-Za-z]$  # a word that is one double-byte character""",
    re.VERBOSE,
)
_CYRILLIC_ODDITY = re.compile(
    rf"""[^\0-\x7fА-яЁёІіЇїЄєЎўЈјљњћђ№{_SIGNS}]
    | (?<=[а-яё]) [А-ЯЁ] | (?<=[А-Я]{{2}}) [а-я]  # a change of case
    | [A-Za-z] [Ѐ-ӿ] | [Ѐ-ӿ] (?=[A-Za-z])  # or of script
    | \b [ЪЫЬъыь]  # these start no word
    | ^\W* \w \W*$  # one letter in a whole text, as the Italian è is""",
    re.VERBOSE,
)
_LIKELY_UTF8 = re.compile(r"[\xa0-\u017f\u2000-\U0001ffff]|[\u0370-\u1fff](?=[\u0370-\u1fff]{2})")
_JAPANESE_EUC = re.compile(rb"(?:[\xa4\xa5][\xa1-\xf6]){6}")  # a run of kana, each of which is a common word in Big5
_WITHIN_LATIN = re.compile(r"(?<=[A-Za-z])[^\0-\x7f](?![^\0-\x7f])|(?<![^\0-\x7f])[^\0-\x7f](?=[a-z])")
_NEIGHBOURS = {"cp1251": "koi8-r", "cp1252": "cp1250"}
_SIGN_IN_A_WORD = re.compile(r"[A-Za-z][³¹¿Ÿ¾¥¯]|[£³¯œŒ](?!u|il)[a-z]")  # as Windows-1252 shows ł, ą, ż and ś


class _Encoding(NamedTuple):
    codec: str
    name: str
    in_chardet: str
    oddities: Callable[[str], int]
    rarity: float = 0.0  # a cost, before any text is seen


def _double_byte(codec: str, *everyday: tuple[int, int]) -> Callable[[str], int]:
    """Each of these encodings has its punctuation and its everyday characters in a few ranges of codes."""

    def oddities(text: str) -> int:
        codes = (int.from_bytes(letter.encode(codec, errors="replace")) for letter in text if not letter.isascii())
        rare = sum(not any(first <= code <= last for first, last in everyday) for code in codes)
        return rare + len(_WITHIN_LATIN.findall(text))

    return oddities


_ENCODINGS = (
    _Encoding("cp1252", "Windows-1252", "cp1252", lambda text: len(_WESTERN_ODDITY.findall(text)), -1.0),
    _Encoding("cp1251", "Windows-1251", "cp1251", lambda text: len(_CYRILLIC_ODDITY.findall(text))),
    _Encoding("cp932", "Shift JIS", "cp932", _double_byte("cp932", (0x8140, 0x8396), (0x889F, 0x9872))),
    _Encoding("gbk", "GBK", "gb18030", _double_byte("gb2312", (0xA1A1, 0xA3FE), (0xB0A1, 0xD7F9))),
    _Encoding("cp950", "Big5", "big5hkscs", _double_byte("cp950", (0xA140, 0xA1FE), (0xA440, 0xC67E))),
    _Encoding("cp949", "EUC-KR", "cp949", _double_byte("cp949", (0xA1A1, 0xA3FE), (0xB0A1, 0xC8FE))),
)


class Guess(NamedTuple):
    codec: str
    name: str
    is_sure: bool
    rival: str  # the codec that is next most likely


def is_mostly_utf8(data: bytes) -> bool:
    """Whether more of its characters beyond ASCII are sound UTF-8 than there are stray bytes."""
    sound = data.decode(errors="ignore")
    strays = len(data) - len(sound.encode())
    # Double-byte text is often UTF-8 by chance in places, but then of scripts that nobody mixes with Windows-1252.
    return strays < len(_LIKELY_UTF8.findall(sound))


def legacy_codec(data: bytes, log: Log, place: Place = NOWHERE) -> str:
    """The likeliest codec for `data`. A sure guess is reported in a note, and a doubtful one in a warning."""
    guess = guess_encoding(data)
    if guess.is_sure:
        log.note("encoding", f"the text is not UTF-8; read as {guess.name} (--encoding names another)", place)
    else:
        example = _sample(data).decode(guess.codec, errors="replace")[:30]
        message = f'the text is not UTF-8; read as {guess.name} ("{example}"), which is a doubtful guess'
        log.warn("encoding", f"{message}: --encoding names another, such as {guess.rival}", place)
    return guess.codec


def guess_encoding(data: bytes) -> Guess:
    sample = _sample(data)
    likeness = _likenesses(sample, [encoding.in_chardet for encoding in _ENCODINGS])
    # chardet knows Cyrillic in small letters, and titles are often in capitals.
    if (cyrillic := sample.decode("cp1251", errors="replace")).isupper():
        small = _likenesses(cyrillic.lower().encode("cp1251", errors="replace"), ["cp1251"]).get("cp1251", 0.0)
        likeness["cp1251"] = max(likeness.get("cp1251", 0.0), _CAPITALS_SHARE * small)
    readings = []
    for encoding in _ENCODINGS:
        text = sample.decode(encoding.codec, errors="replace")
        oddities = encoding.oddities(text) + text.count("\ufffd")
        cost = encoding.rarity + _ODDITY * oddities - ln(_LEAST_LIKENESS + likeness.get(encoding.in_chardet, 0.0))
        readings.append((cost, oddities, text, encoding))
    readings.sort(key=lambda reading: reading[0])
    cost, oddities, text, best = readings[0]
    if foreign := _foreign_codec(sample, text, best):
        return Guess(best.codec, best.name, False, foreign)
    # Encodings that agree, as on curly quotes, are no rivals.
    rival_cost, _, _, rival = next((reading for reading in readings if reading[2] != text), readings[-1])
    is_plain = oddities <= _ODD_SHARE * sum(not letter.isascii() for letter in text)
    is_whole = "\ufffd" not in data.decode(best.codec, errors="replace")
    return Guess(best.codec, best.name, is_plain and is_whole and rival_cost - cost >= _SURE_MARGIN, rival.codec)


def _sample(data: bytes) -> bytes:
    words = dict.fromkeys(word[:_LONGEST_WORD] for word in _WORD.findall(data) if not word.isascii())
    return b" ".join(list(words)[:_MOST_WORDS])


def _likenesses(sample: bytes, codecs: list[str]) -> dict[str, float]:
    import chardet

    found = chardet.detect_all(
        sample, ignore_threshold=True, include_encodings=codecs, compat_names=False, prefer_superset=False,
        no_match_encoding=codecs[0], empty_input_encoding=codecs[0],
    )  # fmt: skip
    return {str(one["encoding"]): one["confidence"] for one in found if one["confidence"] != _NO_MATCH}


def _foreign_codec(sample: bytes, text: str, best: _Encoding) -> str | None:
    """An encoding that is never guessed, if there is enough text to show that it fits much better."""
    if _JAPANESE_EUC.search(sample) and best.codec != "cp1251":
        return "euc-jp"
    if sum(byte > 0x7F for byte in sample) < _LONG_SAMPLE:
        return _neighbour_codec(sample, text, best)
    others = ["cp1250", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874", "koi8-r", "cp866", "euc_jis_2004"]
    likeness = _likenesses(sample, [best.in_chardet, *others])
    codec = max(others, key=lambda other: likeness.get(other, 0.0))
    is_liker = likeness.get(codec, 0.0) > _CLEARLY_LIKER * likeness.get(best.in_chardet, _NO_MATCH)
    return codec if is_liker and sample.decode(codec, errors="replace") != text else None


def _neighbour_codec(sample: bytes, text: str, best: _Encoding) -> str | None:
    """Even a short title can show that the other encoding of the same script fits better."""
    codec = _NEIGHBOURS.get(best.codec)
    if not codec or (other_text := sample.decode(codec, errors="replace")) == text:
        return None
    if codec == "koi8-r":  # it has small letters where Windows-1251 has capitals
        return codec if sum(map(str.islower, other_text)) > sum(map(str.islower, text)) else None
    likeness = _likenesses(sample, [best.in_chardet, codec])
    is_liker = likeness.get(codec, 0.0) > likeness.get(best.in_chardet, 0.0)
    return codec if is_liker or _SIGN_IN_A_WORD.search(text) else None
