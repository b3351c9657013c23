"""LilyPond's names for what the IR holds."""

from cnconvert.model import Barline, ChordKind, ClefSign, Mark, Notehead, PedalKind

VERSION = "2.24.0"

# What follows a note, as in `c4\\trill`.
ARTICULATIONS = {
    Mark.ACCENT: "accent",
    Mark.MARCATO: "marcato",
    Mark.SOFT_ACCENT: "espressivo",
    Mark.STACCATO: "staccato",
    Mark.STACCATISSIMO: "staccatissimo",
    Mark.TENUTO: "tenuto",
    Mark.PORTATO: "portato",
    Mark.FERMATA: "fermata",
    Mark.TRILL: "trill",
    Mark.UPPER_MORDENT: "prall",
    Mark.LOWER_MORDENT: "mordent",
    Mark.TURN: "turn",
    Mark.INVERTED_TURN: "reverseturn",
    Mark.SHAKE: "prallprall",
    Mark.ROLL: "arpeggio",
    Mark.LET_RING: "laissezVibrer",
    Mark.UP_BOW: "upbow",
    Mark.DOWN_BOW: "downbow",
    Mark.HARMONIC: "flageolet",
    Mark.OPEN: "open",
    Mark.STOPPED: "stopped",
    Mark.SNAP_PIZZICATO: "snappizzicato",
    Mark.THUMB: "thumb",
    Mark.HEEL: "lheel",
    Mark.TOE: "ltoe",
}
# The short forms, as in `c4-.`
SHORT_ARTICULATIONS = {
    Mark.ACCENT: ">",
    Mark.MARCATO: "^",
    Mark.STACCATO: ".",
    Mark.STACCATISSIMO: "!",
    Mark.TENUTO: "-",
    Mark.PORTATO: "_",
    Mark.STOPPED: "+",
}
BREAKS = {Mark.BREATH: "breathe", Mark.CAESURA: "caesura"}  # commands that stand after the note
_DYNAMICS = "ppppp pppp ppp pp p mp mf f ff fff ffff fffff fp sf sfp sff sfz fz sp spp rfz n"
DYNAMICS = frozenset(_DYNAMICS.split())
PEDALS = {
    PedalKind.SUSTAIN: ("sustainOn", "sustainOff"),
    PedalKind.SOSTENUTO: ("sostenutoOn", "sostenutoOff"),
    PedalKind.SOFT: ("unaCorda", "treCorde"),
}
HEAD_STYLES = {
    Notehead.CROSS: "cross",
    Notehead.CIRCLE_CROSS: "xcircle",
    Notehead.DIAMOND: "harmonic-mixed",
    Notehead.TRIANGLE: "triangle",
    Notehead.SQUARE: "la",
    Notehead.SLASH: "slash",
    Notehead.NORMAL: "default",
    Notehead.DO: "do",
    Notehead.RE: "re",
    Notehead.MI: "mi",
    Notehead.FA: "fa",
    Notehead.SO: "sol",
    Notehead.TI: "ti",
}
BARLINES = {
    Barline.DOUBLE: "||",
    Barline.FINAL: "|.",
    Barline.HEAVY: ".",
    Barline.DASHED: "!",
    Barline.INVISIBLE: "",
    Barline.DOTTED: ";",
    Barline.DOUBLE_HEAVY: "..",
    Barline.REVERSE_FINAL: ".|",
    Barline.TICK: "'",
    Barline.SHORT: ",",
}
CLEFS = {
    (ClefSign.G, 2): "treble",
    (ClefSign.G, 1): "french",
    (ClefSign.F, 4): "bass",
    (ClefSign.F, 3): "varbaritone",
    (ClefSign.F, 5): "subbass",
    (ClefSign.C, 1): "soprano",
    (ClefSign.C, 2): "mezzosoprano",
    (ClefSign.C, 3): "alto",
    (ClefSign.C, 4): "tenor",
    (ClefSign.C, 5): "baritone",
    (ClefSign.PERCUSSION, 3): "percussion",
}
# What follows the colon in chord mode. A 13th chord lacks its 11th unless that is named.
CHORD_MODIFIERS = {
    ChordKind.MAJOR: "5.3",
    ChordKind.MINOR: "m5",
    ChordKind.AUGMENTED: "aug5",
    ChordKind.DIMINISHED: "dim5",
    ChordKind.POWER: "1.5",
    ChordKind.PEDAL: "1",
    ChordKind.OTHER: "1",
    ChordKind.SUSPENDED_SECOND: "sus2",
    ChordKind.SUSPENDED_FOURTH: "sus4",
    ChordKind.MAJOR_SIXTH: "6",
    ChordKind.MINOR_SIXTH: "m6",
    ChordKind.DOMINANT: "7",
    ChordKind.MAJOR_SEVENTH: "maj7",
    ChordKind.MINOR_SEVENTH: "m7",
    ChordKind.DIMINISHED_SEVENTH: "dim7",
    ChordKind.AUGMENTED_SEVENTH: "aug7",
    ChordKind.HALF_DIMINISHED: "m7.5-",
    ChordKind.MAJOR_MINOR: "m7+",
    ChordKind.DOMINANT_NINTH: "9",
    ChordKind.MAJOR_NINTH: "maj9",
    ChordKind.MINOR_NINTH: "m9",
    ChordKind.DOMINANT_ELEVENTH: "11",
    ChordKind.MAJOR_ELEVENTH: "maj11",
    ChordKind.MINOR_ELEVENTH: "m11",
    ChordKind.DOMINANT_THIRTEENTH: "13",
    ChordKind.MAJOR_THIRTEENTH: "maj13",
    ChordKind.MINOR_THIRTEENTH: "m13",
}
# The header fields that are printed, by the field of `Metadata`.
HEADER_FIELDS = {
    "title": "title",
    "subtitle": "subtitle",
    "work": "opus",
    "composer": "composer",
    "lyricist": "poet",
    "arranger": "arranger",
    "rights": "copyright",
}

# Each drum of General MIDI from key 35 on, by its short and its full name.
_DRUMS = """
    bda:acousticbassdrum bd:bassdrum ss:sidestick sn:snare hc:handclap sne:electricsnare tomfl:lowfloortom hh:hihat
    tomfh:highfloortom hhp:pedalhihat toml:lowtom hho:openhihat tomml:lowmidtom tommh:himidtom cymc:crashcymbal
    tomh:hightom cymr:ridecymbal cymch:chinesecymbal rb:ridebell tamb:tambourine cyms:splashcymbal cb:cowbell
    cymcb:crashcymbalb vibs:vibraslap cymrb:ridecymbalb boh:hibongo bol:lobongo cghm:mutehiconga cgh:hiconga
    cgl:loconga timh:hitimbale timl:lotimbale agh:hiagogo agl:loagogo cab:cabasa mar:maracas whs:shortwhistle
    whl:longwhistle guis:shortguiro guil:longguiro cl:claves wbh:hiwoodblock wbl:lowoodblock cuim:mutecuica
    cuio:opencuica trim:mutetriangle tri:triangle
"""
DRUM_NAMES = {key: tuple(names.split(":")) for key, names in enumerate(_DRUMS.split(), 35)}

_INSTRUMENTS = """
    acoustic grand, bright acoustic, electric grand, honky-tonk, electric piano 1, electric piano 2, harpsichord,
    clav, celesta, glockenspiel, music box, vibraphone, marimba, xylophone, tubular bells, dulcimer, drawbar organ,
    percussive organ, rock organ, church organ, reed organ, accordion, harmonica, concertina,
    acoustic guitar (nylon), acoustic guitar (steel), electric guitar (jazz), electric guitar (clean),
    electric guitar (muted), overdriven guitar, distorted guitar, guitar harmonics, acoustic bass,
    electric bass (finger), electric bass (pick), fretless bass, slap bass 1, slap bass 2, synth bass 1,
    synth bass 2, violin, viola, cello, contrabass, tremolo strings, pizzicato strings, orchestral harp, timpani,
    string ensemble 1, string ensemble 2, synthstrings 1, synthstrings 2, choir aahs, voice oohs, synth voice,
    orchestra hit, trumpet, trombone, tuba, muted trumpet, french horn, brass section, synthbrass 1, synthbrass 2,
    soprano sax, alto sax, tenor sax, baritone sax, oboe, english horn, bassoon, clarinet, piccolo, flute, recorder,
    pan flute, blown bottle, shakuhachi, whistle, ocarina, lead 1 (square), lead 2 (sawtooth), lead 3 (calliope),
    lead 4 (chiff), lead 5 (charang), lead 6 (voice), lead 7 (fifths), lead 8 (bass+lead), pad 1 (new age),
    pad 2 (warm), pad 3 (polysynth), pad 4 (choir), pad 5 (bowed), pad 6 (metallic), pad 7 (halo), pad 8 (sweep),
    fx 1 (rain), fx 2 (soundtrack), fx 3 (crystal), fx 4 (atmosphere), fx 5 (brightness), fx 6 (goblins),
    fx 7 (echoes), fx 8 (sci-fi), sitar, banjo, shamisen, koto, kalimba, bagpipe, fiddle, shanai, tinkle bell,
    agogo, steel drums, woodblock, taiko drum, melodic tom, synth drum, reverse cymbal, guitar fret noise,
    breath noise, seashore, bird tweet, telephone ring, helicopter, applause, gunshot
"""
MIDI_INSTRUMENTS = tuple(name.strip() for name in _INSTRUMENTS.split(","))  # by program, from 0
