"""What becomes of each element and attribute of MusicXML 4.0: it is read, or is layout, or is reported.

Whatever is in neither `READ` nor the lists of layout is reported, so also what the schema does not know.
"""

_TRILL = "trill-step"
_MORDENT = f"{_TRILL} long approach departure"
_LEAVES = """
    work work-number work-title movement-number movement-title identification source relation miscellaneous
    defaults page-height credit-type part-list group-name group-symbol part-abbreviation part-name
    instrument-name instrument-sound midi-channel midi-bank midi-program midi-unpitched volume pan
    chord pitch step alter octave unpitched display-step display-octave rest cue duration voice dot staff stem
    time-modification actual-notes normal-notes backup forward
    ornaments technical articulations dynamics fermata non-arpeggiate accidental-mark schleifer
    up-bow down-bow natural artificial open-string thumb-position pluck double-tongue triple-tongue stopped
    snap-pizzicato fret string bend-alter pre-bend tap heel toe fingernails hole hole-closed brass-bend flip
    smear open half-muted harmon-mute harmon-closed golpe
    accent strong-accent staccato tenuto detached-legato staccatissimo spiccato scoop plop doit falloff breath-mark
    caesura stress unstress soft-accent
    p pp ppp pppp ppppp pppppp f ff fff ffff fffff ffffff mp mf sf sfp sfpp fp rf rfz sfz sffz fz n pf sfzp
    syllabic text elision direction-type rehearsal segno coda words symbol damp damp-all eyeglasses
    beat-unit beat-unit-dot beat-unit-tied per-minute metronome-note metronome-type metronome-dot metronome-tuplet
    swing straight first second swing-type attributes divisions fifths mode beats beat-type senza-misura staves
    sign line clef-octave-change staff-type staff-lines tuning-step tuning-alter tuning-octave capo
    diatonic chromatic octave-change part-transpose directive slash-type slash-dot
    root root-step root-alter numeral numeral-alter numeral-key numeral-fifths numeral-mode function inversion
    bass bass-step bass-alter degree-value degree-alter degree-type frame frame-strings frame-frets first-fret
    frame-note barre figure prefix figure-number suffix bar-style score-partwise score-timewise score-part part
    score-instrument midi-instrument instrument instrument-change
    multiple-rest tuplet-actual tuplet-normal tuplet-number tuplet-type
"""
# Each element that is read, with those of its attributes that are.
READ = dict.fromkeys(_LEAVES.split(), "") | {
    "creator": "type",
    "rights": "",
    "miscellaneous-field": "name",
    "credit": "page",
    "credit-words": "",
    "part-group": "type number",
    "measure": "number implicit",
    "note": "print-object print-lyric dynamics attack release time-only",
    "grace": "slash steal-time-previous",
    "tie": "type",
    "type": "size",
    "accidental": "cautionary editorial parentheses bracket",
    "notehead": "filled parentheses",
    "notations": "print-object",
    "tied": "type line-type",
    "slur": "type number line-type",
    "tuplet": "type number",
    "glissando": "type",
    "slide": "type",
    "arpeggiate": "direction",
    **dict.fromkeys(("trill-mark", "shake", "vertical-turn", "inverted-vertical-turn", "haydn"), _TRILL),
    **dict.fromkeys(("turn", "delayed-turn", "inverted-turn", "delayed-inverted-turn"), f"{_TRILL} slash"),
    **dict.fromkeys(("mordent", "inverted-mordent"), _MORDENT),
    "wavy-line": f"{_TRILL} type number",
    "tremolo": "type",
    "harmonic": "print-object",
    "fingering": "substitution alternate",
    "hammer-on": "type",
    "pull-off": "type",
    "bend": "first-beat last-beat",
    "release": "offset",
    **dict.fromkeys(("other-articulation", "other-ornament", "other-technical", "other-dynamics"), ""),
    "other-notation": "type print-object",
    "lyric": "number name print-object time-only",
    "extend": "type",
    "direction": "directive system",
    "wedge": "type number niente",
    "dashes": "type number",
    "bracket": "type number line-end line-type",
    "pedal": "type number line sign",
    "octave-shift": "type number size",
    "metronome": "print-object",
    "string-mute": "type",
    "staff-divide": "type",
    "other-direction": "print-object",
    "offset": "sound",
    "sound": "tempo dynamics dacapo segno dalsegno coda tocoda forward-repeat fine time-only pizzicato pan "
    "damper-pedal soft-pedal sostenuto-pedal",
    "key": "number",
    "time": "number symbol print-object",
    "clef": "number print-object",
    "staff-details": "number",
    "staff-tuning": "line",
    "transpose": "number",
    "for-part": "number",
    "measure-style": "number",
    "measure-repeat": "type",
    "beat-repeat": "type slashes",
    "slash": "type use-stems",
    "harmony": "type print-object",
    "numeral-root": "text",
    "kind": "text",
    "degree": "print-object",
    "figured-bass": "print-object parentheses",
    "barline": "location segno coda",
    "ending": "number type print-object",
    "repeat": "direction times after-jump",
}

# The one list of what is left out with no word.
# Pages, systems, sizes and fonts
_PAGE = """
    scaling page-layout page-width page-margins system-layout staff-layout appearance music-font word-font
    lyric-font lyric-language print staff-size line-detail part-symbol group-barline group-time
    end-line end-paragraph millimeters tenths left-margin right-margin top-margin bottom-margin system-margins
    system-distance top-system-distance system-dividers left-divider right-divider staff-distance line-width
    note-size distance glyph other-appearance measure-layout measure-distance measure-numbering
"""
# How names and signs are drawn
_DRAWING = """
    part-name-display part-abbreviation-display group-name-display instrument-abbreviation bass-separator
    metronome-beam metronome-relation metronome-arrows hole-type hole-shape swing-style display-text accidental-text
"""
# What every writer works out again
_WORKED_OUT = """
    concert-score
    beam normal-type normal-dot cancel key-octave instruments tuplet-dot
"""
# The file's own records, and the wiring of the program that made it
_RECORDS = """
    encoding opus link bookmark part-link group player grouping listen listening midi-device midi-name
    virtual-instrument virtual-library virtual-name solo ensemble encoding-date encoder software
    encoding-description supports instrument-link group-link player-name feature assess wait other-listen sync
    other-listening
"""
LAYOUT_ELEMENTS = frozenset((_PAGE + _DRAWING + _WORKED_OUT + _RECORDS).split())
# On any element. A few are looked at all the same: a credit's place, a direction's side, a glyph's name.
_STYLE = """
    id version default-x default-y relative-x relative-y placement halign valign justify width color font-family
    font-style font-size font-weight underline overline line-through rotation letter-spacing line-height lang space
    dir enclosure smufl dash-length space-length line-shape line-length orientation bezier-x bezier-y bezier-x2
    bezier-y2 bezier-offset bezier-offset2 print-spacing print-dot print-leger
"""
LAYOUT_ATTRIBUTES = frozenset(_STYLE.split())
# On these elements.
OWN_LAYOUT_ATTRIBUTES = {
    "rights": "type",
    "relation": "type",
    "part-name": "print-object",
    "part-abbreviation": "print-object",
    "measure": "text",
    "rest": "measure",
    "grace": "steal-time-following",
    "accidental": "size",
    "accidental-mark": "size parentheses bracket cautionary",
    "tied": "number",
    "tuplet": "bracket show-number show-type",
    "multiple-rest": "use-symbols",
    "glissando": "number line-type",
    "slide": "number line-type",
    "arpeggiate": "number unbroken",
    "non-arpeggiate": "type number",
    "fermata": "type",
    "strong-accent": "type",
    **dict.fromkeys(("scoop", "plop", "doit", "falloff"), "line-type"),
    **dict.fromkeys(("hammer-on", "pull-off", "other-notation"), "number"),
    "bend": "shape",
    "hole-closed": "location",
    "harmon-closed": "location",
    "wedge": "spread line-type",
    "bracket": "end-length",
    "pedal": "abbreviated",
    "metronome": "parentheses",
    "metronome-tuplet": "type bracket show-number",
    "sound": "divisions",
    "time": "separator",
    "clef": "size after-barline",
    "staff-details": "print-object show-frets",
    "measure-repeat": "slashes",
    "beat-repeat": "use-dots",
    "slash": "use-dots",
    "harmony": "print-frame arrangement system",
    **dict.fromkeys(("root-step", "bass-step", "inversion", "degree-type"), "text"),
    **dict.fromkeys(("root-alter", "bass-alter", "numeral-alter"), "print-object location"),
    "numeral-key": "print-object",
    "kind": "use-symbols stack-degrees parentheses-degrees bracket-degrees",
    "bass": "arrangement",
    "degree-value": "symbol text",
    "degree-alter": "plus-minus",
    "frame": "height unplayed",
    "first-fret": "text location",
    "barre": "type",
    "figured-bass": "print-lyric",
    "barline": "divisions",
    "ending": "system end-length text-x text-y",
    "repeat": "winged",
}

# What the warning calls the rest of the schema's elements. Everything inside one goes with it.
REPORTED_ELEMENTS = {
    **dict.fromkeys(("image", "credit-image"), "images"),
    "credit-symbol": "symbols among the texts on the page",
    **dict.fromkeys(("footnote", "level"), "editorial notes"),
    **dict.fromkeys(("group-abbreviation", "group-abbreviation-display"), "the short names of groups"),
    "elevation": "the elevations of sounds",
    "notehead-text": "texts in noteheads",
    **dict.fromkeys(("base-pitch", "touching-pitch", "sounding-pitch"), "the roles of a harmonic's notes"),
    "with-bar": "signs for the vibrato bar",
    "arrow": "arrows",
    "handbell": "handbell techniques",
    **dict.fromkeys(("humming", "laughing"), "signs for humming and laughing"),
    "play": "playing techniques for playback alone",
    "harp-pedals": "harp pedal diagrams",
    "scordatura": "scordaturas",
    "principal-voice": "signs for the principal voice",
    "percussion": "percussion pictograms",
    "accordion-registration": "accordion registrations",
    "metronome-tied": "ties in metronome marks",
    **dict.fromkeys(("key-step", "key-alter", "key-accidental"), "key signatures outside the circle of fifths"),
    "interchangeable": "second time signatures",
    "double": "octave doublings",
    "part-clef": "clefs for a part printed alone",
    "except-voice": "voices that are printed beside slashes",
}
# And its attributes, on whatever element does not list them above.
REPORTED_ATTRIBUTES = {
    **dict.fromkeys(
        ("start-note", "two-note-turn", "accelerate", "beats", "first-beat", "second-beat", "last-beat"),
        "details of how ornaments, slides and bends are played",
    ),
    "non-controlling": "bar lines that differ between parts",
    "end-dynamics": "release velocities",
    "pizzicato": "pizzicato flags of single notes",
    "make-time": "grace notes' own playing times",
    "time-only": "the passes of ties",
    "substitution": "substitutions of heel and toe",
    "hand": "the hands of taps",
    "elevation": "the elevations of sounds",
    "print-object": "hidden-key flags",
    "additional": "additional-clef flags",
}
