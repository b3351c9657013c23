"""SMuFL, the standard for music fonts, has its signs at private code points. Here is what they are in plain text."""

import re

PRIVATE_CHARACTER = re.compile("[\ue000-\uf8ff]")
DYNAMIC_CHARACTER = re.compile("[\ue520-\ue53d]")

_DYNAMICS = (
    "p m f r s z n pppppp ppppp pppp ppp pp mp mf pf ff fff ffff fffff ffffff fp fz sf sfp sfpp sfz sfzp sffz rf rfz"
)
_DYNAMIC_NAMES = (
    "Piano Mezzo Forte Rinforzando Sforzando Z Niente PPPPPP PPPPP PPPP PPP PP MP MF PF FF FFF FFFF FFFFF FFFFFF "
    "FortePiano Forzando Sforzando1 SforzandoPiano SforzandoPianissimo Sforzato SforzatoPiano SforzatoFF Rinforzando1 "
    "Rinforzando2"
)
# For formats that name the signs within a text.
CHARACTERS_BY_NAME = {
    **{f"dynamic{name}": chr(code) for code, name in enumerate(_DYNAMIC_NAMES.split(), 0xE520)},
    **{f"metNote{name}Up": chr(0xECA3 + 2 * index) for index, name in enumerate(("Half", "Quarter", "8th", "16th"))},
    **{"metNoteWhole": "\ueca2", "metAugmentationDot": "\uecb7"},
}
# From the breve to the 128th. All but the first two come with the stem up and then down.
_NOTES = "\U0001d15c\U0001d15c\U0001d15d" + "".join(
    2 * note for note in "\U0001d15e♩♪\U0001d161\U0001d162\U0001d163\U0001d164"
)
# Under the first code point of each run of signs.
_RUNS: dict[int, str | list[str]] = {
    0xE040: "𝄆𝄇",
    0xE045: ["D.S.", "D.C.", "𝄋", "𝄌", "𝄌", "𝄋", "𝄋"],
    0xE050: "𝄞",
    0xE05C: "𝄡",
    0xE062: "𝄢",
    0xE080: "0123456789𝄴𝄵+",  # of meters
    0xE1D0: _NOTES,
    0xE1E7: ".",
    0xE1F0: "♩♩♪♪",  # for beamed groups in text
    0xE260: "♭♮♯𝄪𝄫",
    0xE4C0: "𝄐𝄑",
    0xE4CE: "𝄒",
    0xE4D1: "𝄓",
    0xE4E2: "𝄺𝄻𝄼𝄽𝄾𝄿",
    0xE500: "𝄎",
    0xE510: ["8", "8va", "8va", "8ba", "15", "15ma"],
    0xE51C: ["8vb"],
    0xE520: _DYNAMICS.split(),
    0xE53E: "<>",
    0xE550: "‿‿‿",
    0xE566: ["tr"],
    0xE650: ["Ped.", "P", "e", "d", ".", "*"],
    0xE659: ["Sost.", "S"],
    0xE870: "°ø+Δ-()[]",  # of chord symbols
    0xE880: "0123456789:",  # of tuplets
    0xEA50: "01223344555677789",  # of a figured bass, some with strokes
    0xECA0: _NOTES,  # of metronome marks
    0xECB7: ".",
    0xED10: "012345",  # fingerings
    0xED60: "♭♮♯𝄪𝄫",  # of chord symbols
}
_PLAIN = {code: text for first, run in _RUNS.items() for code, text in enumerate(run, first)}
# A font sets these apart from a word beside them, and letters need a space for that.
_WORD_LIKE = "[\ue520-\ue53d\ue650\ue659]"
_BESIDE_A_WORD = re.compile(rf"(?<=[^\W\d])(?={_WORD_LIKE})|(?<={_WORD_LIKE})(?=[^\W\d])")


def with_plain_signs(text: str) -> str:
    """Replaces the private characters that have a likeness in Unicode or in letters. Any others stay."""
    return text if text.isascii() else _BESIDE_A_WORD.sub(" ", text).translate(_PLAIN)
