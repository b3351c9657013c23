"""The kinds of musical element in a MusicXML document, counted with no help from cnconvert.

Every element in a measure is a kind, by its tag, unless it is listed here as no music of its own. So one that nobody
thought of is counted too.
"""

import re
from collections import Counter
from collections.abc import Iterator

from lxml import etree

Element = etree._Element

# Layout and engraving, with all that is inside them.
_LAYOUT = """
    print beam stem tuplet accidental type dot time-modification cancel key-octave staff-size line-detail part-symbol
    multiple-rest instruments midi-device link bookmark grouping listen listening end-line end-paragraph
"""
# Time and place, which benchmarks/fidelity.py judges, and parts of an element that is counted as a whole.
_WHOLES = """
    backup forward duration voice staff offset divisions staves rest pitch unpitched chord instrument syllabic text
    key time clef transpose for-part metronome root bass numeral degree frame figured-bass staff-tuning swing harmonic
    bend ending beat-repeat slash harp-pedals percussion accordion-registration scordatura play hole arrow harmon-mute
    midi-instrument instrument-change
"""
_WRAPPERS = """
    note attributes direction direction-type notations articulations ornaments technical dynamics sound barline
    staff-details measure-style backup forward duration voice staff offset divisions staves rest chord instrument
    syllabic text cue
"""
LAYOUT, WHOLES, WRAPPERS = (frozenset(names.split()) for names in (_LAYOUT, _WHOLES, _WRAPPERS))

# Those whose text makes a kind of its own, and the texts that say nothing.
_BY_TEXT = ("notehead", "bar-style", "kind", "staff-lines", "staff-type", "breath-mark", "fermata")
_USUAL_TEXTS = ("", "normal", "regular", "comma")
# Elements that say the same in another way.
_SYNONYMS = {
    "tied": "tie",
    "pluck": "fingering",
    "inversion": "bass",
    "function": "numeral",
    "symbol": "other-direction",
    "directive": "words",
    **dict.fromkeys(("other-articulation", "other-ornament", "other-technical"), "other-notation"),
}
# Kinds that an attribute or a setting makes.
_PATHS = {
    "silent note": "//note[cue or @dynamics=0][not(rest)]",
    "hidden note": "//note[@print-object='no'][not(rest)]",
    "small note": "//note[type/@size='cue'][not(rest or grace or cue)]",
    "stemless note": "//note[stem='none'][not(rest or @print-object='no' or type='whole' or type='breve')]",
    "note velocity": "//note[@dynamics > 0][not(rest)]",
    "bracketed notehead": "//notehead[@parentheses='yes']",
    "bracketed accidental": "//note[not(@print-object='no')]/accidental[@parentheses='yes' or @bracket='yes']",
    "slashed grace": "//grace[@slash='yes']",
    "dashed slur": "//slur[@line-type='dashed'][@type='start']",
    "hidden lyric": "//lyric[@print-object='no'][normalize-space(text)]",
    "hidden harmony": "//harmony[@print-object='no']",
    "pre-bend": "//pre-bend",
    "bend release": "//bend/release",
    "sostenuto pedal": "//pedal[@type='sostenuto']",
    "passes": "//*[@time-only]",
    "tempo": "//sound[@tempo > 0]",
    "da capo": "//sound[@dacapo='yes']",
    "dal segno": "//sound[@dalsegno]",
    "to coda": "//sound[@tocoda]",
    "fine": "//sound[@fine]",
    "repeat after a jump": "//repeat[@after-jump='yes']",
    "inner bar line": "//barline[@location='middle'][not(repeat)]",
    "bar line fermata": "//barline/fermata",
    "part group": "//part-group[@type='start']",
    "volume": "//volume[round(. * 1.27) != 100]",
    "pan": "//pan[. > 1 or . < -1]",
}
_FINDERS = {kind: etree.XPath(f"count({path})") for kind, path in _PATHS.items()}
# What a diagnostic may call a kind, beside its own words.
_CALLED = {
    "play": "playing techniques",
    "percussion": "pictograms",
    "other-notation": "special signs",
    "other-direction": "special signs",
    "note velocity": "velocities",
    "footnote": "editorial",
    "level": "editorial",
    "wedge": "hairpin",
    "dashes": "dashed",
    "frame": "diagram",
    "accidental-mark": "accidentals",
    "midi-instrument": "instrument|drum sound",
}


def count_kinds(root: Element) -> Counter[str]:
    counts = Counter({kind: int(find(root)) for kind, find in _FINDERS.items()})
    for measure in root.iterfind("part/measure") if root.tag == "score-partwise" else root.iterfind("measure/part"):
        counts.update(_kinds_in(measure))
    return +counts


def _kinds_in(parent: Element) -> Iterator[str]:
    for element in parent.iterchildren("*"):
        tag = element.tag
        if tag in LAYOUT or _says_nothing(element):
            continue
        if tag == "other-notation" and element.get("smufl", "").startswith("accidental"):
            yield "accidental-mark"
        elif tag == "other-dynamics" and re.fullmatch("[fpmsrz]+", element.text):
            yield element.text
        elif tag not in WRAPPERS:
            text = (element.text or "").strip() if tag in _BY_TEXT else ""
            yield _SYNONYMS.get(tag, tag) + ("" if text in _USUAL_TEXTS else f" {text}")
        if tag not in WHOLES:
            yield from _kinds_in(element)


def _says_nothing(element: Element) -> bool:
    """The end of what was counted at its start, a setting at its usual value, or what is said twice."""
    tag, text, parent = element.tag, (element.text or "").strip(), element.getparent()
    if element.get("type") in ("stop", "continue", "discontinue", "bottom"):
        return True
    if tag in ("words", "rehearsal", "other-dynamics", "fingering"):
        return not text
    if tag == "tie":
        return parent.find("notations/tied") is not None
    if tag == "lyric":
        return not "".join(element.xpath("text/text()")).strip() and not element.xpath("humming | laughing")
    if tag == "notehead":
        is_unseen = text == "none" and parent.get("print-object") == "no"
        return parent.find("rest") is not None or is_unseen or text in _USUAL_TEXTS
    if tag == "swing":
        return element.find("straight") is not None or element.findtext("first") == element.findtext("second")
    if tag == "key":
        return element.findtext("fifths") == "0"
    if tag == "bar-style":
        return text in _USUAL_TEXTS or parent.find("repeat") is not None
    if tag == "transpose":
        return not any(float(value or 0) for value in element.xpath("chromatic/text() | octave-change/text()"))
    return (tag, text) in (("staff-lines", "5"), ("capo", "0"), ("inversion", "0"), ("staff-type", "regular"))


def words_for(kind: str) -> str:
    """A pattern for a diagnostic that names this kind."""
    tag = kind.partition(" ")[0] if kind.partition(" ")[0] in _BY_TEXT else kind
    own = re.escape(tag.replace("-", " ").removesuffix("s")).replace(r"\ ", ".")
    return "|".join(filter(None, (own, _CALLED.get(tag))))
