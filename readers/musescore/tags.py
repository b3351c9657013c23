"""Every element that MuseScore 2 to 4 writes into a score: those that are read, those that are not, and layout."""


def _tags(names: str) -> frozenset[str]:
    return frozenset(names.split())


def _by_parent(rows: dict[str, str]) -> dict[str, frozenset[str]]:
    table: dict[str, frozenset[str]] = {}
    for parents, children in rows.items():
        for parent in parents.split():
            table[parent] = table.get(parent, frozenset()) | _tags(children)
    return table


_WORDS = "StaffText SystemText Text PlayTechAnnotation TripletFeel Capo StringTunings HarpPedalDiagram Expression"
_WORDS += " Sticking"
_TEXT_LINES = "HairPin TextLine Pedal Ottava Volta GradualTempoChange LetRing PalmMute Rasgueado HarmonicMark"
_TEXT_LINES += " PickScrape WhammyBar"
_LINES = f"{_TEXT_LINES} Slur HammerOnPullOff Trill Vibrato"
_FRAMES = "VBox HBox TBox FBox"
_SIGNS = "Articulation Ornament Tapping Fermata"
_TREMOLOS = "Tremolo TremoloSingleChord TremoloTwoChord"

# By parent. What lies within an element that is no parent here, such as the fonts of a text, is not looked at.
READ = _by_parent(
    {
        "museScore": "",
        "Score": "Division Style metaTag Part Staff",
        "Part": "Staff trackName Instrument",
        "Staff": f"""StaffType linkedTo defaultClef defaultConcertClef defaultTransposingClef bracket playbackVoice1
            playbackVoice2 playbackVoice3 playbackVoice4 Measure {_FRAMES}""",
        "StaffType": "lines stemless slashStyle",
        "StaffTypeChange": "StaffType",
        "Instrument": """longName shortName trackName transposeDiatonic transposeChromatic useDrumset Drum StringData
            Channel""",
        "Drum": "head line",
        "StringData": "string",
        "Channel": "program controller",
        _FRAMES: f"Text Image FretDiagram Symbol LayoutBreak {_FRAMES}",
        "LayoutBreak": "subtype startWithMeasureOne",
        "Measure": """voice startRepeat endRepeat irregular noOffset multiMeasureRest measureRepeatCount LayoutBreak
            stemless slashStyle""",
        "Measure voice": f"""Chord Rest MeasureRepeat RepeatMeasure Tuplet endTuplet location tick move TimeSig KeySig
            Clef BarLine Dynamic Tempo RehearsalMark InstrumentChange StaffTypeChange Harmony FretDiagram FiguredBass
            Symbol Fermata Breath Marker Jump Spanner endSpanner Slur HairPin Pedal Ottava Trill Volta TextLine
            {_WORDS}""",
        "location": "staves voices measures fractions grace",
        "Tuplet": "normalNotes actualNotes Tuplet",
        "TimeSig": "subtype sigN sigD stretchN stretchD textN isCourtesy",
        "KeySig": "accidental subtype concertKey actualKey mode custom KeySym CustDef isCourtesy",
        "Clef": "subtype concertClefType transposingClefType isCourtesy",
        "BarLine": "subtype Articulation",
        "MeasureRepeat RepeatMeasure": "subtype durationType duration",
        "Chord Rest": f"""durationType dots duration Tuplet staffMove move small Lyrics Spanner Slur Symbol
            {_SIGNS}""",
        "Chord": f"""Note acciaccatura appoggiatura grace4 grace16 grace32 grace8after grace16after grace32after
            noStem Arpeggio ChordLine Glissando {_TREMOLOS}""",
        "Note": """pitch tpc Accidental head headType dead ghost parentheses small Symbol Fingering Text Spanner Tie
            endSpanner LaissezVib PartialTie Glissando Bend ChordLine play tuning string fret velocity veloType
            Events""",
        "Accidental": "subtype bracket hasBracket role",
        "Tie LaissezVib PartialTie Slur HammerOnPullOff": "lineType partialSpannerDirection",
        "Bend": "point",
        "Glissando GuitarBend": "subtype play",
        "Lyrics": "no syllabic ticks ticks_f",
        f"{_SIGNS} Arpeggio ChordLine {_TREMOLOS}": "subtype play",
        _SIGNS: "timeStretch intervalAbove intervalBelow",
        "Arpeggio": "span",
        "Breath": "symbol subtype",
        "Symbol": "name",
        "Spanner": f"next prev Tie Glissando GuitarBend {_LINES}",
        "next prev": "location",
        f"{_TEXT_LINES} Trill Vibrato": "subtype play",
        _TEXT_LINES: """beginText endText lineVisible lineStyle beginHook endHook beginHookType endHookType
            beginHookHeight endHookHeight systemFlag""",
        "HairPin": "useTextLine hairpinCircledTip",
        "HairPin Dynamic": "dynType voiceAssignment",
        "Trill": "Ornament",
        "Volta": "endings",
        "GradualTempoChange": "tempoChangeType tempoChangeFactor",
        f"{_WORDS} Dynamic Tempo RehearsalMark InstrumentChange Marker Jump Lyrics Fingering FiguredBass": """text
            html-data systemFlag""",
        _WORDS: "swing channelSwitch capo",
        "PlayTechAnnotation": "playTechType",
        "Capo": "active fretPosition string",
        "StringTunings": "StringData",
        "Dynamic": "subtype velocity play",
        "Tempo": "tempo type play",
        "InstrumentChange": "Instrument",
        "Marker": "label",
        "Jump": "jumpTo playUntil continueAt playRepeats",
        "Harmony": "harmonyInfo harmonyType function degree leftParen rightParen parentheses",
        "Harmony harmonyInfo": "name root base bass extension",
        "FretDiagram": "Harmony strings frets fretOffset fretDiagram fretFingering fretShowFingering",
        "FretDiagram fretDiagram": "string barre",
        "FiguredBass": "FiguredBassItem ticks",
        "FiguredBassItem": "brackets prefix digit suffix continuationLine",
    }
)

# Wherever they stand: how a page looks, and how MuseScore keeps its books. The reader looks at a few, as `visible`.
LAYOUT = _tags("""
    eid lid linked linkedMain linkedTo track track2 tag selected generated visible color z offset pos userOff xoffset
    yoffset rxoffset ryoffset offsetType autoplace minDistance placement hplacement direction anchor leadingSpace
    trailingSpace excludeFromParts positionLinkedToMaster appearanceLinkedToMaster textLinkedToMaster mag scale
    parentheses Parenthesis excludeVerticalAlign centerBetweenStaves snapBefore snapAfter

    style family size bold italic underline strike align halign valign position textLineSpacing musicSymbolSize
    musicalSymbolsScale sizeIsSpatiumDependent textSizeIsSpatiumDependent foregroundColor backgroundColor frame
    frameType frameWidth frameWidthS framePadding paddingWidth paddingWidthS frameRound frameColor frameFgColor
    frameBgColor circle square

    Segment SlurSegment TieSegment LaissezVibSegment PartialTieSegment HammerOnPullOffSegment up diagonal lineWidth
    lineColor lineStyle dashLineLength dashGapLength gapBetweenTextAndLine beginTextAlign beginTextPlace
    beginTextOffset beginTextPosition beginFontFace beginFontSize beginFontStyle beginSymbol beginSymbolOffset
    continueText continueTextAlign continueTextPlace continueTextOffset continueTextPosition continueFontFace
    continueFontSize continueFontStyle continueSymbol continueSymbolOffset endTextAlign endTextPlace endTextOffset
    endTextPosition endFontFace endFontSize endFontStyle endSymbol endSymbolOffset tiePlacement minLength length
""")
LAYOUT_IN = _by_parent(
    {
        "museScore": "programVersion programRevision LastEID Revision",
        # A linked part is a further <Score>, whose music the full one has.
        "Score": """Score name LayerTag Layer currentLayer Synthesizer showInvisible showUnprintable showFrames
            showMargins showSoundFlags markIrregularMeasures open PageList Order SystemLocks SystemObjects
            SystemDividers layoutMode Tracklist initialPartId Excerpt playMode page-offset Audio Omr showOmr""",
        "Part": "name soloist preferSharpFlat hideWhenEmpty hideStavesWhenIndividuallyEmpty",
        "Staff": """small invisible neverHide hideWhenEmpty cutaway showIfSystemEmpty hideSystemBarLine
            mergeMatchingRests barLineSpan barLineSpanFrom barLineSpanTo distOffset showMeasureNumbers
            systemObjectsBelowBottomStaff""",
        "StaffType": """name lineDistance small stepOffset clef barlines timesig keysig invisible ledgerlines durations
            durationFontName durationFontSize durationFontY symbolRepeat fretUseTextStyle fretTextStyle fretPresetIdx
            fretFontName fretFontSize fretFontY linesThrough minimStyle onLines showRests stemsDown stemsThrough
            upsideDown showTabFingering useNumbers showBackTied""",
        "Instrument": """instrumentId soundId minPitchP maxPitchP minPitchA maxPitchA clef concertClef transposingClef
            singleNoteDynamics glissandoStyle Articulation MidiAction""",
        "Drum": "name voice stem shortcut noteheads variants panelRow panelColumn",
        "StringData": "frets",
        "Channel": "synti midiPort midiChannel descr Articulation MidiAction",
        _FRAMES: """height width topGap bottomGap leftMargin rightMargin topMargin bottomMargin boxAutoSize
            createSystemHeader paddingToNotationAbove paddingToNotationBelow fretFrameTextScale fretFrameDiagramScale
            fretFrameColumnGap fretFrameRowGap fretFrameChordsPerRow fretFrameHorizontalAlign fretFrameDiagramsOrder""",
        "LayoutBreak": "startWithLongNames firstSystemIndentation firstSystemIdentation showCourtesySig",
        "Measure voice": """vspacer vspacerDown vspacerUp vspacerFixed stretch breakMultiMeasureRest MeasureNumber
            MMRestRange measureNumberMode SystemDivider hideIfEmpty Beam Ambitus systemInitialBarLine
            sysInitBarLineType TimeTickAnchor LayoutBreak""",
        "location": "notes timeTick",
        "Tuplet": "baseNote baseDots Number numberType bracketType p1 p2",
        "TimeSig": "textD Groups showCourtesySig",
        "KeySig": "showCourtesySig showNaturals forInstrumentChange",
        "Clef": "isHeader showCourtesyClef clefToBarlinePos forInstrumentChange small",
        "BarLine": "span spanFromOffset spanToOffset customSubtype playCountTextSetting PlayCountText",
        "MeasureRepeat RepeatMeasure": "measureRepeatNumberPos",
        "Chord Rest": """BeamMode Beam StemDirection Stem Hook StemSlash showStemSlash NoteDot combineVoice
            alignWithOtherRests mmRestNumberPos mmRestNumberOffset mmRestNumberVisible""",
        "Note": "tpc2 NoteDot dotPosition mirror fixed fixedLine line hideGeneratedParentheses fretConflict",
        "Accidental": "small stackingOrderOffset",
        _SIGNS: "Accidental Chord ornamentShowAccidental ornamentShowCueNote hand TappingHalfSlur",
        "Arpeggio": "userLen1 userLen2",
        "ChordLine": "straight wavy lengthX lengthY Path",
        _TREMOLOS: "strokeStyle tremoloPlacement Fragment",
        "Glissando": "text fontFace fontSize fontStyle",
        "GuitarBend": "GuitarBendHold bendShowHoldLine",
        "Bend": "fontFace fontSize fontStyle",
        "Lyrics Dynamic": "avoidBarLines",
        "Symbol": "font symbolsSize symbolAngle",
        _LINES: "ticks ticks_f",
        "HairPin": "hairpinHeight hairpinContHeight",
        "Ottava": "numbersOnly",
        _WORDS: "snapToDynamics voiceAssignment generateText isDiagram pedalState preset visibleStrings",
        "Dynamic": "dynamicsSize centerOnNotehead anchorToEndOfPrevious",
        "Tempo": "followText",
        "InstrumentChange": "init",
        "Marker": "markerType markerCenterOnSymbol markerSymbolSize",
        # Chord symbols do not sound here.
        "Harmony": """rootCase baseCase bassCase play harmonyVoiceLiteral harmonyVoicing harmonyDuration
            harmonyDoNotStackModifiers harmonyBassScale""",
        "FretDiagram": "showNut orientation fretNumPos",
        "FiguredBass": "onNote",
    }
)

# These change how MuseScore plays or shows the music, though not its notes. Each draws a note, unless it has the
# value given, with which it changes nothing.
NOT_FOLLOWED = {
    "veloChange": ("how far a hairpin or an accented dynamic changes the loudness", "0"),
    **dict.fromkeys(
        ("veloChangeMethod", "veloChangeSpeed", "singleNoteDynamics", "tempoEasingMethod"),
        ("the curves of changes in loudness and speed", "normal"),
    ),
    **dict.fromkeys(
        ("ornamentStyle", "startOnUpperNote", "glissandoStyle", "glissandoShift", "easeInSpin", "easeOutSpin"),
        ("the manner of playing an ornament or a glissando", "0"),
    ),
    **dict.fromkeys(("guitarBendType", "bendStartTimeFactor", "bendEndTimeFactor"), ("the timing of a bend", "0")),
    **dict.fromkeys(("SoundFlag", "MidiAction", "aeolus", "channel", "channe"), ("a change of sound", None)),
    **dict.fromkeys(("mute", "solo"), ("the mixer's mute and solo buttons", "0")),
    **dict.fromkeys(("show", "isStaffVisible"), ("the hiding of a whole part or staff", "1")),
    **dict.fromkeys(("noteheadScheme", "headScheme"), ("a scheme of shaped or lettered noteheads", "normal")),
    "pause": ("the pause at a breath or between sections", "0"),
    "timeStretch": ("the speed of an arpeggio", "1"),
    "play": ("the turning off of a slur's or a bend's playing", "1"),
}
