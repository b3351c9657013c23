"""Pitches as LilyPond counts them, and their names in each language."""

from functools import cache
from typing import NamedTuple

from cnconvert.model.pitch import spelling_of
from cnconvert.notations.lilypond import DRUM_NAMES

_LETTERS = "CDEFGAB"
_SCALE = (0, 2, 4, 5, 7, 9, 11)


class Pitch(NamedTuple):
    """It also serves as an interval: the one from middle C to it."""

    place: int  # in letters from C0
    alter: int = 0  # in quarter tones

    @property
    def height(self) -> int:
        """Twice its MIDI key."""
        octave, step = divmod(self.place, 7)
        return 24 * (octave + 1) + 2 * _SCALE[step] + self.alter

    @property
    def spelling(self) -> int:
        """Without any odd quarter tone."""
        return spelling_of(_LETTERS[self.place % 7], int(self.alter / 2))

    @property
    def cents(self) -> int:
        return 50 * (self.alter - 2 * int(self.alter / 2))

    @property
    def key(self) -> int:
        return (self.height - self.cents // 50) // 2

    def up(self, octaves: int) -> "Pitch":
        return Pitch(self.place + 7 * octaves, self.alter)

    def moved(self, start: "Pitch", end: "Pitch") -> "Pitch":
        """Transposes it by the interval between two pitches."""
        if start == end:
            return self
        place = self.place + end.place - start.place
        return Pitch(place, self.height + end.height - start.height - Pitch(place).height)


PLAIN_C, MIDDLE_C = Pitch(21), Pitch(28)

_SOLFA = "do re mi fa sol la si"
_DUTCH = "eses eseh es eh - ih is isih isis"
_SWEDISH = "essess esseh ess eh - ih iss issih ississ"
_ENGLISH = "ff,-flatflat,flatflat tqf f,-flat,flat qf -,-natural qs s,-sharp,sharp tqs ss,x,-sharpsharp,sharpsharp"
# The seven letters, and the endings from a double flat to a double sharp by quarter tones.
_LANGUAGES = {
    "nederlands": ("c d e f g a b", _DUTCH),
    "english": ("c d e f g a b", _ENGLISH),
    "deutsch": ("c d e f g a h", _DUTCH),
    "suomi": ("c d e f g a h", _DUTCH),
    "svenska": ("c d e f g a h", _SWEDISH),
    "norsk": ("c d e f g a h", " ".join(map(",".join, zip(_DUTCH.split(), _SWEDISH.split(), strict=True)))),
    "italiano": (_SOLFA, "bb bsb b sb - sd d dsd dd"),
    "français": ("do re,ré mi fa sol la si", "bb bsb b sb - sd d dsd dd,x"),
    "català": (_SOLFA, "bb tqb b qb - qd,qs d,s tqd,tqs dd,ss"),
    "español": (_SOLFA, "bb tcb b cb - cs s tcs ss,x"),
    "português": (_SOLFA, "bb btqt b bqt - sqt s stqt ss"),
    "vlaams": (_SOLFA, "bb bhb b hb - hk k khk kk"),
}
LANGUAGES = {name: name for name in _LANGUAGES} | {
    "catalan": "català",
    "espanol": "español",
    "portugues": "português",
    "francais": "français",
    "arabic": "italiano",
}
_B_FLATS = {"b": -2, "bb": -4, "bes": -4, "bess": -4, "beh": -3}  # where B is called H


@cache
def note_names(language: str) -> dict[str, Pitch]:
    """Each is in the octave below middle C."""
    letters, endings = _LANGUAGES[LANGUAGES[language]]
    names = {}
    for place, forms in enumerate(letters.split(), PLAIN_C.place):
        for alter, choices in enumerate(endings.split(), -4):
            for letter in forms.split(","):
                for ending in choices.split(","):
                    names[letter + ending.rstrip("-")] = Pitch(place, alter)
                    if letter in ("a", "e") and ending.startswith("es"):
                        names[letter + ending[1:]] = Pitch(place, alter)
    if "h" in names:
        names |= {name: Pitch(names["h"].place, alter) for name, alter in _B_FLATS.items()}
        names |= {name: Pitch(names["a"].place, alter) for name, alter in (("asas", -4), ("asah", -3), ("ah", -1))}
        names["eh"] = Pitch(names["e"].place, -1)
    return names


# The drums that share a key of General MIDI with one that the writer names.
_OTHER_DRUMS = {
    37: "ssh hisidestick ssl losidestick",
    38: "sna acousticsnare",
    42: "hhc closedhihat",
    46: "hhho halfopenhihat",
    49: "cymca crashcymbala",
    51: "cymra ridecymbala",
    52: "tt tamtam",
    60: "bohm mutehibongo boho openhibongo",
    61: "bolm mutelobongo bolo openlobongo",
    62: "cglm muteloconga",
    63: "cgho openhiconga",
    64: "cglo openloconga",
    74: "gui guiro",
    81: "trio opentriangle",
}
DRUM_KEYS = {name: key for key, names in DRUM_NAMES.items() for name in (*names, *_OTHER_DRUMS.get(key, "").split())}
