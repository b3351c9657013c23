"""The home keys of the benchmarks' pieces. Model-labelled, from the works' titles and catalogues.

A capital is a major key and a small letter a minor one.
"""

import re
from importlib.util import find_spec
from pathlib import Path

# Each book of the Well-Tempered Clavier goes up by semitones, from BWV 846 and from BWV 870.
_WELL_TEMPERED = "C c C# c# D d Eb eb E e F f F# f# G g Ab g# A a Bb bb B b"
_ETUDES = {"10": "C a E c# Gb eb C F f Ab Eb c", "25": "Ab f F a e g# c# Db Gb b a c"}
_OTHER_PIANO = {
    "Beethoven-Piano_Sonatas-8-1": "c",
    "Beethoven-Piano_Sonatas-9-2_no_trio": "e",
    "Beethoven-Piano_Sonatas-14-3": "c#",
    "Beethoven-Piano_Sonatas-15-4": "D",
    "Beethoven-Piano_Sonatas-16-2": "C",
    "Beethoven-Piano_Sonatas-17-1_no_repeat": "d",
    "Beethoven-Piano_Sonatas-18-2": "Ab",
    "Beethoven-Piano_Sonatas-18-3": "Eb",
    "Beethoven-Piano_Sonatas-21-1_no_repeat": "C",
    "Beethoven-Piano_Sonatas-28-1": "A",
    "Chopin-Sonata_2-3rd_no_repeat": "bb",
    "Chopin-Sonata_3-2nd": "Eb",
    "Chopin-Sonata_3-4th": "b",
    "Glinka-The_Lark": "bb",
    "Haydn-Keyboard_Sonatas-31-1": "E",
    "Liszt-Concert_Etude_S145-1": "Db",
    "Liszt-Concert_Etude_S145-2": "f#",
    "Liszt-Gran_Etudes_de_Paganini-6_Theme_and_Variations": "a",
    "Mozart-Fantasie_475": "c",
    "Mozart-Piano_Sonatas-8-1": "a",
    "Mozart-Piano_Sonatas-11-3": "a",
    "Mozart-Piano_Sonatas-12-1": "F",
    "Schubert-Moment_musical_no_3": "f",
    "Schumann-Toccata": "C",
}
# In music21's corpus. A folder's keys are those of its movements.
_CORPUS = {
    "bach/bwv846.mxl": "C",
    "beethoven/opus18no1": "F d F F",
    "beethoven/opus18no3.mxl": "D",
    "beethoven/opus18no4.mxl": "c",
    "beethoven/opus18no5.mxl": "A",
    "beethoven/opus59no1": "F Bb f F",
    "beethoven/opus59no2": "e E e e",
    "beethoven/opus59no3": "C a C C",
    "beethoven/opus74.mxl": "Eb",
    "beethoven/opus132.mxl": "a",
    "corelli/opus3no1/1grave.xml": "F",
    "haydn/opus1no1": "Bb Bb Eb Bb Bb",
    "haydn/opus74no1": "C G C C",
    "joplin/maple_leaf_rag.mxl": "Ab",
    "mozart/k80": "G G G G",
    "mozart/k155": "D A D",
    "mozart/k156": "G e G e",
    "mozart/k458": "Bb Bb Eb Bb",
    "mozart/k545/movement1_exposition.mxl": "C",
    "schumann_robert/dichterliebe_no2.xml": "A",
}


def piano_key(path: Path) -> str | None:
    """The key of a piece of the ASAP dataset, by its file's name."""
    if found := re.fullmatch(r"Bach-(?:Prelude|Fugue)-bwv_(8\d\d)", path.stem):
        return _WELL_TEMPERED.split()[(int(found[1]) - 846) % 24]
    if found := re.fullmatch(r"Chopin-Etudes_op_(10|25)-(\d+)", path.stem):
        return _ETUDES[found[1]].split()[int(found[2]) - 1]
    return _OTHER_PIANO.get(path.stem)


def corpus_folder() -> Path:
    spec = find_spec("music21")
    assert spec and spec.origin
    return Path(spec.origin).parent / "corpus"


def corpus_keys() -> dict[Path, str]:
    keys = {}
    for name, labels in _CORPUS.items():
        path = corpus_folder() / name
        keys.update(zip(sorted(path.glob("*.mxl")) if path.is_dir() else [path], labels.split(), strict=True))
    return keys
