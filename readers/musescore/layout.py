"""The elements that say only how a page looks, or how MuseScore keeps its books. Any other is read or reported."""


def _tags(names: str) -> frozenset[str]:
    return frozenset(names.split())


_OF_ANY_ELEMENT = _tags("""
    eid lid linked linkedMain linkedTo track tag color z offset pos autoplace minDistance placement selected
    userOff visible leadingSpace trailingSpace excludeFromParts positionLinkedToMaster appearanceLinkedToMaster
""")
IN_A_MEASURE = _OF_ANY_ELEMENT | _tags("""
    LayoutBreak vspacer vspacerDown vspacerUp vspacerFixed stretch slashStyle stemless breakMultiMeasureRest
    MeasureNumber MMRestRange measureNumberMode SystemDivider hideIfEmpty Beam Segment Ambitus systemInitialBarLine
    sysInitBarLineType TimeTickAnchor StaffState
""")
IN_A_CHORD = _OF_ANY_ELEMENT | _tags("""
    BeamMode Beam StemDirection Stem Hook StemSlash showStemSlash NoteDot combineVoice alignWithOtherRests
""")
IN_A_NOTE = _OF_ANY_ELEMENT | _tags("""
    tpc2 NoteDot dotPosition mirror fixed fixedLine line headScheme Parenthesis hideGeneratedParentheses veloType
    fretConflict
""")
