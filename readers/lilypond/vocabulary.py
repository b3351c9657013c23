"""LilyPond's predefined commands that take no argument, with the older names that they have had."""

from typing import Any

from cnconvert.model import Mark, Mode
from cnconvert.notations.lilypond import ARTICULATIONS, DYNAMICS, PEDALS

MARKS = {name: mark for mark, name in ARTICULATIONS.items()} | {
    **dict.fromkeys(("shortfermata", "longfermata", "verylongfermata", "veryshortfermata"), Mark.FERMATA),
    **dict.fromkeys(("henzeshortfermata", "henzelongfermata", "fermataMarkup"), Mark.FERMATA),
    "rheel": Mark.HEEL,
    "rtoe": Mark.TOE,
}
# Ornaments that the IR lacks, by the nearest that it has.
NEAR_MARKS = {
    **dict.fromkeys(("upprall", "downprall", "prallup", "pralldown", "lineprall"), Mark.SHAKE),
    **dict.fromkeys(("prallmordent", "upmordent", "downmordent"), Mark.SHAKE),
    **dict.fromkeys(("haydnturn", "slashturn"), Mark.TURN),
    "halfopen": Mark.OPEN,
}
OLD_NAMES = {
    **{"sustainDown": "sustainOn", "sustainUp": "sustainOff"},
    **{"sostenutoDown": "sostenutoOn", "sostenutoUp": "sostenutoOff"},
    **{"cr": "<", "decr": ">", "varcoda": "coda"},
    **dict.fromkeys(("endcr", "enddecr", "rc", "rced", "endcresc", "enddecresc", "enddim"), "!"),
    **{"deprecatedcresc": "cresc", "deprecateddim": "dim", "deprecatedendcresc": "!", "deprecatedenddim": "!"},
}
TEXT_HAIRPINS = {"cresc": "cresc.", "decresc": "decresc.", "dim": "dim."}
UNREAD_POSTS = {
    "signumcongruentiae",
    "startGroup",
    "episemInitium",
    "glide",
    "vowelTransition",
    "^",
    "ictus",
    "accentus",
}
_OTHER_POSTS = """rest harmonic glissando repeatTie segno coda startTextSpan stopTextSpan startTrillSpan stopTrillSpan
    noBeam breakDynamicSpan stopGroup episemFinis startGraceSlur stopGraceSlur"""
POSTS = frozenset(
    {*MARKS, *NEAR_MARKS, *OLD_NAMES, *TEXT_HAIRPINS, *UNREAD_POSTS, *DYNAMICS, *_OTHER_POSTS.split()}
    | {name for names in PEDALS.values() for name in names}
)
MODES = {mode.value: mode for mode in Mode} | {"ionian": Mode.MAJOR, "aeolian": Mode.MINOR}


def _all(names: str, context: str, name: str, value: Any) -> dict[str, tuple[str, str, Any]]:
    return dict.fromkeys(names.split(), (context, name, value))


# The context, the property and the value that each sets.
SETTINGS: dict[str, tuple[str, str, Any]] = {
    "cadenzaOn": ("Score", "timing", False),
    "cadenzaOff": ("Score", "timing", True),
    "numericTimeSignature": ("Staff", "TimeSignature.style", "numbered"),
    "defaultTimeSignature": ("Staff", "TimeSignature.style", None),
    "autoBeamOff": ("Staff", "autoBeaming", False),
    "autoBeamOn": ("Staff", "autoBeaming", True),
    "melisma": ("", "melismaBusy", True),
    "melismaEnd": ("", "melismaBusy", None),
    "hideNotes": ("", "NoteHead.transparent", True),
    "unHideNotes": ("", "NoteHead.transparent", None),
    "breathe": ("", "breathe", Mark.BREATH),
    "caesura": ("", "breathe", Mark.CAESURA),
    "section": ("Score", "section", True),
    "fine": ("Score", "fine", True),
    "inStaffSegno": ("Score", "segnoMark", True),
    "arpeggioBracket": ("", "arpeggio", Mark.NO_ROLL),
    "improvisationOn": ("", "NoteHead.style", "slash"),
    "harmonicsOn": ("", "NoteHead.style", "harmonic"),
    "bassFigureExtendersOn": ("", "useBassFigureExtenders", True),
    "bassFigureExtendersOff": ("", "useBassFigureExtenders", None),
    **_all("divisioMinima divisioMaior divisioMaxima virgula finalis", "", "breathe", Mark.BREATH),
    **_all("arpeggioArrowDown arpeggioDown", "", "arpeggio", Mark.ROLL_DOWN),
    **_all("arpeggioArrowUp arpeggioUp arpeggioNormal arpeggioNeutral", "", "arpeggio", None),
    **_all("xNotesOn deadNotesOn", "", "NoteHead.style", "cross"),
    **_all("palmMuteOn", "", "NoteHead.style", "do"),
    **_all("xNotesOff deadNotesOff improvisationOff harmonicsOff palmMuteOff", "", "NoteHead.style", None),
    **_all("defaultNoteHeads", "", "NoteHead.style", None),
    **_all("slurDashed slurDotted slurHalfDashed slurHalfSolid", "", "Slur.dash-definition", True),
    **_all("slurSolid", "", "Slur.dash-definition", None),
    **_all("tieDashed tieDotted tieHalfDashed tieHalfSolid", "", "Tie.dash-definition", True),
    **_all("tieSolid", "", "Tie.dash-definition", None),
    **_all("teeny", "", "fontSize", -3),
    **_all("tiny", "", "fontSize", -2),
    **_all("small", "", "fontSize", -1),
    **_all("normalsize large huge", "", "fontSize", None),
    **_all("compressFullBarRests compressEmptyMeasures", "Score", "skipBars", True),
    **_all("expandFullBarRests expandEmptyMeasures", "Score", "skipBars", False),
    **_all("crescTextCresc setTextCresc", "", "crescendoText", "cresc."),
    **_all("dimTextDim setTextDim", "", "decrescendoText", "dim."),
    **_all("dimTextDecr setTextDecr", "", "decrescendoText", "decr."),
    **_all("dimTextDecresc setTextDecresc", "", "decrescendoText", "decresc."),
    **_all("crescHairpin setHairpinCresc", "", "crescendoText", None),
    **_all("dimHairpin setHairpinDecresc setHairpinDim", "", "decrescendoText", None),
}

# Those that only change the layout. The first sort makes a voice where there is none, as a note would.
VOICE_LAYOUT = (
    r"(stem|slur|phrasingSlur|tie|dots|tuplet|dynamic|textSpanner|script)(Up|Down|Neutral|Both)"
    r"|voice(One|Two|Three|Four|Neutral)(Style)?|oneVoice|shift(Off|Onn?n?)|phrasingSlur(Half)?(Dashed|Dotted|Solid)"
)
OTHER_LAYOUT = (
    r"(no|allow)?([bB]reak|[pP]ageBreak|[pP]ageTurn)|auto(Line|Page)?Breaks(On|Off)|newSpacingSection|(start|stop)Staff"
    r"|(text|mark|balloon)Length(On|Off)|(fat|empty)Text|mergeDifferently(Dotted|Headed)(On|Off)|(show|hide)StaffSwitch"
    r"|(aiken|aikenThin|funk|sacredHarp|southernHarmony|walker)Heads(Minor)?|easyHeads(On|Off)|setEasyHeads"
    r"|(french|german|semiGerman|italian)Chords|powerChords|predefinedFretboards(On|Off)|(arabic|roman)StringNumbers"
    r"|part[cC]ombine(Apart|Automatic|Chords|SoloII?|Unisono)(Once)?|bassFigureStaffAlignment(Up|Down|Neutral)"
    r"|tabFullNotation|(show|hide)SplitTiedTabNotes|arpeggioParenthesis(Dashed)?|pointAndClick(On|Off)|cueClefUnset"
    r"|Remove(All)?Empty\w+|(start|stop)Measure(Count|Spanner)|stopStaffHighlight|kievan(On|Off)|tabChordRepetition"
    r"|enablePolymeter|EnableGregorianDivisiones|\w+Accidentals|\w+Cautionaries|noResetKey"
    r"|pes|flexa|virga|stropha|inclinatum|auctum|deminutum|descendens|ascendens|oriscus|quilisma|cavum|linea"
)
# Functions that only change the layout, with their arguments. The music that one takes is kept as it is.
LAYOUT_FUNCTIONS = {
    "value": """barNumberCheck label cueClef bookOutputName bookOutputSuffix magnifyStaff allowVoltaHook ambitusAfter
        pointAndClickTypes revertTimeSignatureSettings staffHighlight void applyContext sourcefilename
        sourcefileline version""",
    "value value": """slurDashPattern tieDashPattern phrasingSlurDashPattern defineBarLine addInstrumentDefinition
        applyOutput inherit-acceptability""",
    "value value value": "addChordShape balloonGrobText",
    "value value value value": "overrideTimeSignatureSettings storePredefinedDiagram",
    "music": """temporary compressMMRests crossStaff endSpanners eventChords displayMusic displayLilyMusic articulate
        beamExceptions chordRepeats tabChordRepeats bendHold preBend preBendHold""",
    "value music": "magnifyMusic",
    "value target": "shape vshape",
    "path value target": "offset alterBroken",
    "value value music": "styledNoteHeads",
}
# Functions that would change the notes, and are not applied.
UNREAD_FUNCTIONS = {
    "music": "retrograde makeClusters reduceChords",
    "value music": """musicMap featherDurations harmonicByFret harmonicByRatio dropNote raiseNote
        invertChords tripletFeel""",
    "value value music": "withMusicProperty applySwing markupMap",
    "value unused music": "appendToTag pushToTag",
    "pitch pitch music": "inversion",
    "pitch pitch unused music": "modalTranspose modalInversion",
    "unused": "incipit",
    "value": "instrumentSwitch",
}
