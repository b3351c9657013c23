"""Every element and attribute of a score is read, is on the lists of layout here, or is reported."""

from cnconvert.readers.mei.reading import Document
from cnconvert.readers.mei.values import Element, attributes_of, symbol_text, words

_PLACED = "staff layer startid endid plist tstamp tstamp2 dur dots"
_CONTROL_ATTRIBUTES = {
    **dict.fromkeys(("slur", "phrase", "tie", "lv", "gliss", "breath", "caesura", "reh", "fing"), ""),
    "harm": "extender",
    **dict.fromkeys(("trill", "mordent", "turn"), "form delayed accidupper accidlower extender"),
    "fermata": "form",
    "arpeg": "order arrow",
    "dynam": "val extender",
    "dir": "extender",
    "bracketSpan": "func",
    "hairpin": "form niente",
    "octave": "dis dis.place coll extender",
    "pedal": "dir func form",
    "tempo": "mm mm.unit mm.dots midi.bpm midi.mspb func",
    "repeatMark": "func",
}
CONTROLS = tuple(_CONTROL_ATTRIBUTES)

_TIMED = "dur dots dur.ges dots.ges dur.ppq num numbase tuplet staff layer tstamp fermata cue size visible grace"
_SOUNDING = f"{_TIMED} artic tie slur syl ornam lv gliss stem.mod"
_DEFINED = """
    clef.shape clef.line clef.dis clef.dis.place clef.visible keysig key.sig key.mode key.pname key.accid meter.count
    meter.unit meter.sym meter.form meter.rend meter.visible trans.semi trans.diat dur.default oct.default
    octave.default ppq lines label.abbr
"""
_READ = {
    **{tag: f"{_PLACED} {own}" for tag, own in _CONTROL_ATTRIBUTES.items()},
    **dict.fromkeys(("score", "part", "section", "ending", "fb", "fingGrp", "label", "labelAbbr", "clefGrp"), ""),
    **dict.fromkeys(("staff", "layer", "verse", "refrain", "dot", "mRpt", "mRpt2"), "def metcon visible"),
    **dict.fromkeys(("rest", "space", "mRest", "mSpace", "multiRest", "multiRpt", "halfmRpt"), _TIMED),
    **dict.fromkeys(("tuplet", "tupletSpan"), f"{_PLACED} num numbase dur.ppq dur.ges"),
    **dict.fromkeys(("bTrem", "fTrem"), "unitdur measperf beams slash form num dur"),
    **dict.fromkeys(("staffDef", "layerDef"), _DEFINED),
    **dict.fromkeys(("staffGrp", "grpSym"), "symbol label.abbr"),
    "note": f"""{_SOUNDING} pname oct accid pname.ges oct.ges accid.ges pnum loc vel head.shape head.mod head.fill
        head.visible enclose""",
    "chord": _SOUNDING,
    "scoreDef": f"{_DEFINED} midi.bpm midi.mspb mm mm.unit mm.dots",
    "measure": "left right metcon control",
    "expansion": "plist",
    "instrDef": "midi.instrnum midi.instrname midi.volume midi.pan midi.channel midi.port midi.track",
    "clef": "shape line dis dis.place visible cautionary staff tstamp",
    "keySig": "sig mode pname accid",
    "keyAccid": "pname accid oct",
    "meterSig": "count unit sym form rend visible",
    "meterSigGrp": "func",
    "accid": "accid accid.ges func enclose",
    "artic": "artic",
    "syl": "con wordpos",
    "f": "extender",
    "beam": "staff",
    "graceGrp": "grace attach",
    "beatRpt": "beatdef beatDef slash form rend",
    "barLine": "form",
}
_KNOWN = {tag: words(names) for tag, names in _READ.items()}
_TEXTS = words("rend lb seg num name persName title p l lg ref date")
_LAYOUT_ELEMENTS = words("sb pb cb pad beamSpan pgHead pgFoot pgHead2 pgFoot2 mNum stem custos colLayout handShift")
# Looks, the numbering of elements, and links to images, recordings and editors.
_LAYOUT = words("""
    n label type subtype class analog resp source cert evidence facs when corresp sameas next prev follows precedes
    synch hand decls place color x y x2 y2 ho vo to startho startvo startto endho endvo endto width height bezier bulge
    curvedir lform lwidth lendsym lstartsym opening beam breaksec ploc oloc loc spacing scale optimize block vgrp
    altsym instr rend halign valign rotation restart attacca stem.dir stem.len stem.pos stem.x stem.y stem.with
    stem.visible stem.sameas beam.with num.place num.visible num.format bracket.place bracket.visible head.color
    keysig.cancelaccid keysig.visible keysig.show keysig.showchange key.sig.show key.sig.showchange cancelaccid
    meter.showchange clef.color lines.visible lines.color barthru barplace tstamp.ges tstamp.real beams.float
    ending.rend mnum.visible multi.number pedal.style reh.enclose notationtype
""")
_LAYOUT_FAMILIES = (
    *("{", "font", "glyph", "page.", "system.", "spacing.", "text.", "lyric.", "music.", "bar.", "beam.", "vu."),
    *("dynam.dist", "harm.dist", "text.dist", "slur.", "tie.", "grid."),
)


def audit(document: Document, parent: Element, in_layer: bool = False) -> None:
    for element in parent:
        tag = element.tag
        if tag in _KNOWN:
            for name in attributes_of(element):
                if name not in _KNOWN[tag] and name not in _LAYOUT and not name.startswith(_LAYOUT_FAMILIES):
                    document.skip(f"@{name[:30]} attributes of <{tag}>", element)
            if tag == "note" and not in_layer:
                document.skip("notes outside a layer", element)
            elif tag in CONTROLS and next(element.iterancestors("measure", "section"), parent).tag != "measure":
                if parent.find("staff") is None:
                    document.skip(f"<{tag}> elements outside a measure", element)
            elif tag in ("artic", "accid", "verse", "syl") and parent.tag in ("layer", "beam", "measure", "tuplet"):
                document.skip(f"<{tag}> elements outside a note", element)
        elif tag in ("neume", "nc", "syllable"):
            document.fail("mei-notation", "these are neumes; only common notation is read", element)
        elif tag in _LAYOUT_ELEMENTS or (tag == "symbol" and symbol_text(element)):
            continue
        elif tag not in _TEXTS:
            document.skip(f"<{tag[:40]}> elements", element)
            continue
        if len(element):
            audit(document, element, in_layer or (tag == "layer" and parent.tag == "staff"))
