"""General MIDI's programs and drums, and where the drums stand on a staff."""

import re
from functools import lru_cache
from typing import NamedTuple

from cnconvert.model import Instrument, Notehead

DRUM_CHANNEL = 9
BANK, VOLUME, PAN, FINE_BANK = 0, 7, 10, 32  # controllers
USUAL_VOLUME, CENTRE_PAN = 100, 64
CHOIR_PROGRAMS = range(52, 55)
KEYBOARDS = frozenset({*range(9), *range(16, 22), 46})  # programs: pianos, celesta, organs, accordion and harp
RINGING = frozenset({*range(16), 46})  # pianos, mallets and harp, whose notes die away by themselves
STRUMMED = frozenset({*range(24, 32), 105})  # guitars and banjo

# A family of eight at a time.
_FAMILIES = (
    "Acoustic Grand Piano, Bright Acoustic Piano, Electric Grand Piano, Honky-tonk Piano, Electric Piano 1, "
    "Electric Piano 2, Harpsichord, Clavinet",
    "Celesta, Glockenspiel, Music Box, Vibraphone, Marimba, Xylophone, Tubular Bells, Dulcimer",
    "Drawbar Organ, Percussive Organ, Rock Organ, Church Organ, Reed Organ, Accordion, Harmonica, Tango Accordion",
    "Acoustic Guitar (nylon), Acoustic Guitar (steel), Electric Guitar (jazz), Electric Guitar (clean), "
    "Electric Guitar (muted), Overdriven Guitar, Distortion Guitar, Guitar Harmonics",
    "Acoustic Bass, Electric Bass (finger), Electric Bass (pick), Fretless Bass, Slap Bass 1, Slap Bass 2, "
    "Synth Bass 1, Synth Bass 2",
    "Violin, Viola, Cello, Contrabass, Tremolo Strings, Pizzicato Strings, Orchestral Harp, Timpani",
    "String Ensemble 1, String Ensemble 2, Synth Strings 1, Synth Strings 2, Choir Aahs, Voice Oohs, Synth Choir, "
    "Orchestra Hit",
    "Trumpet, Trombone, Tuba, Muted Trumpet, French Horn, Brass Section, Synth Brass 1, Synth Brass 2",
    "Soprano Sax, Alto Sax, Tenor Sax, Baritone Sax, Oboe, English Horn, Bassoon, Clarinet",
    "Piccolo, Flute, Recorder, Pan Flute, Blown Bottle, Shakuhachi, Whistle, Ocarina",
    "Lead 1 (square), Lead 2 (sawtooth), Lead 3 (calliope), Lead 4 (chiff), Lead 5 (charang), Lead 6 (voice), "
    "Lead 7 (fifths), Lead 8 (bass + lead)",
    "Pad 1 (new age), Pad 2 (warm), Pad 3 (polysynth), Pad 4 (choir), Pad 5 (bowed), Pad 6 (metallic), Pad 7 (halo), "
    "Pad 8 (sweep)",
    "FX 1 (rain), FX 2 (soundtrack), FX 3 (crystal), FX 4 (atmosphere), FX 5 (brightness), FX 6 (goblins), "
    "FX 7 (echoes), FX 8 (sci-fi)",
    "Sitar, Banjo, Shamisen, Koto, Kalimba, Bagpipe, Fiddle, Shanai",
    "Tinkle Bell, Agogo, Steel Drums, Woodblock, Taiko Drum, Melodic Tom, Synth Drum, Reverse Cymbal",
    "Guitar Fret Noise, Breath Noise, Seashore, Bird Tweet, Telephone Ring, Helicopter, Applause, Gunshot",
)
PROGRAM_NAMES = tuple(name for family in _FAMILIES for name in family.split(", "))  # by program, from 0

# What scores call the instruments, in English, Italian, German and French.
_EVERYDAY_NAMES = {
    0: "piano, pianoforte, fortepiano, klavier, keyboard, keys, pno",
    4: "electric piano, epiano, rhodes",
    6: "cembalo, clavecin, clavicembalo",
    11: "vibes",
    14: "chimes, bells",
    19: "organ, organo, orgel, orgue",
    20: "harmonium",
    23: "bandoneon",
    24: "guitar, acoustic guitar, classical guitar, gitarre, guitare, chitarra, guitarra, lute, ukulele, gtr",
    25: "steel guitar, mandolin",
    27: "electric guitar",
    32: "upright bass",
    33: "electric bass, bass guitar",
    40: "violino, violine, violon, geige, vln",
    41: "viole, bratsche, vla",
    42: "violoncello, violoncelle, violoncelli, celli, vc",
    43: "double bass, string bass, contrabasso, kontrabass, contrebasse, violone",
    45: "pizzicato",
    46: "harp, arpa, harfe, harpe",
    47: "pauken, timbales",
    48: "strings",
    52: "voice, vocal, choir, chorus, voce, voix, chant, canto, singstimme, gesang",
    56: "tromba, trombe, trompete, trompette, cornet, flugelhorn",
    57: "posaune, tromboni",
    58: "euphonium, sousaphone",
    60: "horn, corno, corni, cor",
    61: "brass",
    64: "soprano saxophone",
    65: "sax, saxophone, alto saxophone",
    66: "tenor saxophone",
    67: "baritone saxophone",
    68: "hautbois, oboi",
    69: "cor anglais, corno inglese",
    70: "fagotto, fagotti, fagott, basson, contrabassoon",
    71: "clarinetto, clarinetti, klarinette, clarinette",
    73: "flauto, flauti, flöte, flûte",
    74: "blockflöte",
    80: "synth",
}
# These name a singer only when no instrument is named too, as one is in "Bass Clarinet".
_VOICE_TYPES = frozenset({"soprano", "sopran", "mezzo", "alto", "alt", "contralto", "tenor", "baritone", "bass"})
_CHOIR = 52


def _words(name: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W\d_]+|\d+", name.lower()))


@lru_cache(maxsize=1)
def _programs_by_words() -> dict[tuple[str, ...], int]:
    everyday = {_words(name): program for program, names in _EVERYDAY_NAMES.items() for name in names.split(", ")}
    return everyday | {_words(name): program for program, name in enumerate(PROGRAM_NAMES)}


def program_for_name(name: str) -> int | None:
    """The program for a part's or instrument's name ("Violin II", "gm_acoustic_bass"); None if it names none."""
    programs = _programs_by_words()
    words = _words(name)[:16]
    singular = tuple(word.removesuffix("s") for word in words)
    for size in range(min(4, len(words)), 0, -1):
        for start in range(len(words) - size + 1):
            for form in (words, singular):
                if (program := programs.get(form[start : start + size])) is not None:
                    return program
    return _CHOIR if _VOICE_TYPES.intersection(words + singular) else None


def program_of(instrument: Instrument, part_name: str) -> int:
    """The program as stated, or by the names, or the piano's."""
    programs = (instrument.program, program_for_name(instrument.name), program_for_name(part_name))
    return next((program for program in programs if program is not None), 0)


def goes_without_saying(program: int | None, *names: str) -> bool:
    """Whether a part of these names is played the same with no program: a piano plays what names nothing else."""
    return program is None or (program == 0 and not any(map(program_for_name, names)))


class Drum(NamedTuple):
    """`step` and `octave` are its place on a five-line staff, read as with a treble clef."""

    name: str
    step: str
    octave: int
    head: Notehead | None = None


_CROSS, _CIRCLED, _DIAMOND, _TRIANGLE = Notehead.CROSS, Notehead.CIRCLE_CROSS, Notehead.DIAMOND, Notehead.TRIANGLE
_SQUARE, _SLASH = Notehead.SQUARE, Notehead.SLASH

# By key. Only the two snares share a place and a head.
DRUMS = {
    35: Drum("Acoustic Bass Drum", "E", 4),
    36: Drum("Bass Drum 1", "F", 4),
    37: Drum("Side Stick", "C", 5, _CROSS),
    38: Drum("Acoustic Snare", "C", 5),
    39: Drum("Hand Clap", "B", 4, _CROSS),
    40: Drum("Electric Snare", "C", 5),
    41: Drum("Low Floor Tom", "G", 4),
    42: Drum("Closed Hi-Hat", "G", 5, _CROSS),
    43: Drum("High Floor Tom", "A", 4),
    44: Drum("Pedal Hi-Hat", "D", 4, _CROSS),
    45: Drum("Low Tom", "B", 4),
    46: Drum("Open Hi-Hat", "G", 5, _CIRCLED),
    47: Drum("Low-Mid Tom", "D", 5),
    48: Drum("Hi-Mid Tom", "E", 5),
    49: Drum("Crash Cymbal 1", "A", 5, _CROSS),
    50: Drum("High Tom", "F", 5),
    51: Drum("Ride Cymbal 1", "F", 5, _CROSS),
    52: Drum("Chinese Cymbal", "B", 5, _CIRCLED),
    53: Drum("Ride Bell", "F", 5, _DIAMOND),
    54: Drum("Tambourine", "D", 5, _DIAMOND),
    55: Drum("Splash Cymbal", "C", 6, _CROSS),
    56: Drum("Cowbell", "E", 5, _TRIANGLE),
    57: Drum("Crash Cymbal 2", "B", 5, _CROSS),
    58: Drum("Vibraslap", "F", 4, _DIAMOND),
    59: Drum("Ride Cymbal 2", "D", 5, _CROSS),
    60: Drum("Hi Bongo", "E", 5, _SQUARE),
    61: Drum("Low Bongo", "D", 5, _SQUARE),
    62: Drum("Mute Hi Conga", "B", 4, _CIRCLED),
    63: Drum("Open Hi Conga", "B", 4, _SQUARE),
    64: Drum("Low Conga", "G", 4, _SQUARE),
    65: Drum("High Timbale", "C", 5, _SQUARE),
    66: Drum("Low Timbale", "A", 4, _SQUARE),
    67: Drum("High Agogo", "D", 5, _TRIANGLE),
    68: Drum("Low Agogo", "C", 5, _TRIANGLE),
    69: Drum("Cabasa", "A", 4, _DIAMOND),
    70: Drum("Maracas", "B", 4, _DIAMOND),
    71: Drum("Short Whistle", "A", 5, _SLASH),
    72: Drum("Long Whistle", "G", 5, _SLASH),
    73: Drum("Short Guiro", "A", 4, _SLASH),
    74: Drum("Long Guiro", "G", 4, _SLASH),
    75: Drum("Claves", "E", 5, _CROSS),
    76: Drum("Hi Wood Block", "B", 4, _TRIANGLE),
    77: Drum("Low Wood Block", "A", 4, _TRIANGLE),
    78: Drum("Mute Cuica", "F", 4, _CROSS),
    79: Drum("Open Cuica", "F", 4, _CIRCLED),
    80: Drum("Mute Triangle", "G", 5, _TRIANGLE),
    81: Drum("Open Triangle", "A", 5, _TRIANGLE),
}
_DRUMS_BY_PLACE = {drum[1:]: key for key, drum in reversed(DRUMS.items())}
_SNARE = 38
# Keys that General MIDI lacks, each with the drum that it is written as: the edges of an electronic kit's hi-hat, and
# the sticks, shaker, bells, castanets and surdos of General MIDI 2.
_WRITTEN_AS = {22: 42, 26: 46, 31: 37, 82: 70, 83: 54, 84: 81, 85: 75, 86: 78, 87: 64}
FOOT_KEYS = frozenset({35, 36, 44})  # the bass drums and the hi-hat's pedal
SNARE_KEYS = frozenset({38, 40})
KIT_KEYS = frozenset({22, 26, *range(35, 54), 55, 57, 59})  # what one drummer plays; the rest is hand percussion


def drum(key: int) -> Drum:
    """Any key as a drum: one that General MIDI lacks is numbered, and stands with its like or on the middle line."""
    if key in DRUMS:
        return DRUMS[key]
    like = DRUMS[_WRITTEN_AS[key]] if key in _WRITTEN_AS else Drum("", "B", 4, _SLASH)
    return like._replace(name=f"Percussion {key}")


def drum_at(step: str, octave: int, head: Notehead | None = None) -> int:
    """The key of the drum that is usually written so, or of another in that place, or else the snare."""
    heads = (head, _CROSS, None) if head in (_CIRCLED, _DIAMOND) else (head, None, _CROSS)
    found = (_DRUMS_BY_PLACE.get((step, octave, shape)) for shape in heads)
    return next(filter(None, found), _SNARE)
