"""MEI. The document is first made safe, and brought into the plain form that music21 reads."""

import re
from collections import Counter
from contextlib import suppress
from copy import deepcopy
from typing import Any

from lxml import etree

from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.model import Metadata, Movement, Score
from cnconvert.model.pitch import STEPS_BY_FIFTHS
from cnconvert.model.walk import part_events
from cnconvert.options import Options
from cnconvert.readers.music21.guard import Music21Error, check_meter, guarded
from cnconvert.readers.music21.streams import movement_of, score_of
from cnconvert.source import Source

Element = etree._Element

_NAMESPACE = "http://www.music-encoding.org/ns/mei"
_MEI = f"{{{_NAMESPACE}}}"
# music21 skips these with all the notes in them, so their tags are taken away.
_WRAPPERS = ("ending", "app", "lem", "rdg", "choice", "corr", "reg", "sic", "orig", "supplied", "unclear", "add")
_GROUPINGS = ("bTrem", "fTrem", "graceGrp")
_UNREAD = (
    *("dynam", "hairpin", "dir", "fermata", "trill", "mordent", "turn", "harm", "pedal", "octave", "arpeg", "gliss"),
    *("reh", "fing", "tempo", "mRpt", "beatRpt", "multiRest", "ending", "bTrem", "fTrem"),
)


def read_mei(source: Source, options: Options, log: Log) -> Score:
    root = _parse(source, log)
    scores = root.findall(f".//{_MEI}music//{_MEI}score")
    if root.tag != f"{_MEI}mei" or not scores:
        log.fail("mei-syntax", "this is no MEI document with a <score> in it")
    head = root.find(f"{_MEI}meiHead")
    movements = [_read_movement(score, head, options.limits, log) for score in scores]
    if len(movements) == 1:
        return score_of(movements, Metadata())
    whole = movements[0].metadata
    for movement, score in zip(movements, scores, strict=True):
        division = next(score.iterancestors(f"{_MEI}mdiv"), score)
        movement.metadata = Metadata(title=division.get("label", ""))
    return score_of(movements, whole)


def _parse(source: Source, log: Log) -> Element:
    text = re.sub(r"\A\s*<\?xml[^>]*>", "", source.text(log))
    if "<!ENTITY" in text:
        log.fail("mei-entities", "the file declares XML entities; the limit on those is 0")
    if _NAMESPACE not in text:
        text = re.sub(r"<mei\b", f'<mei xmlns="{_NAMESPACE}"', text, count=1)
    # Recovering is only for invalid ids, which are common and harmless; a fatal fault still fails.
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True, recover=True
    )
    root = None
    with suppress(etree.XMLSyntaxError):
        root = etree.fromstring(text.encode(errors="replace"), parser)
    for fault in parser.error_log.filter_from_fatals():
        log.fail("mei-syntax", f"the XML is not well-formed: {fault.message.strip()}", Place(line=fault.line))
    if root is None:
        log.fail("mei-syntax", "there is no XML here")
    return root


def _read_movement(score: Element, head: Element | None, limits: Limits, log: Log) -> Movement:
    root = etree.Element(f"{_MEI}mei")
    root.append(etree.Element(f"{_MEI}meiHead") if head is None else deepcopy(head))
    score = deepcopy(score)
    etree.SubElement(root, f"{_MEI}music").append(score)
    _simplify(score, log)
    _state_accidentals(score)
    _check_sizes(score, limits, log)
    try:
        stream = guarded(lambda: _convert(etree.tostring(root, encoding="unicode")), log)
    except Music21Error as error:
        log.fail("mei-syntax", f"music21 cannot read this MEI: {error}")
    movement = movement_of(stream, limits, log)
    read = sum(len(event.notes) for part in movement.parts for event in part_events(part))
    if (missing := sum(1 for _ in score.iter(f"{_MEI}note")) - read) > 0:
        log.tally("mei-notes", "notes stand where music21 does not look for them, and are not read", count=missing)
    return movement


def _convert(text: str) -> Any:
    from music21.mei import MeiToM21Converter

    return MeiToM21Converter(text).run()


def _check_sizes(score: Element, limits: Limits, log: Log) -> None:
    limits.check("bars", sum(1 for _ in score.iter(f"{_MEI}measure")), log)
    limits.check("voices", len({staff.get("n") for staff in score.iter(f"{_MEI}staffDef")}), log)
    for element in score.iter(f"{_MEI}scoreDef", f"{_MEI}staffDef"):
        for count in re.findall(r"\d+", element.get("meter.count", "")):
            unit = element.get("meter.unit", "4").strip()
            if not unit.isdecimal():
                log.fail("meter", f"the unit of a meter must be a number, not {unit[:20]!r}")
            check_meter(count, unit, limits, log)
    for element in score.iter(f"{_MEI}note", f"{_MEI}rest", f"{_MEI}chord", f"{_MEI}space"):
        if len(element.get("dots", "")) > 1:
            log.fail("mei-syntax", "a note has more than nine dots")


def _simplify(score: Element, log: Log) -> None:
    for name, count in sorted(Counter(etree.QName(each).localname for each in score.iter(*_tags(_UNREAD))).items()):
        log.tally("mei-skipped", f"<{name}> signs are not read", count=count)
    for alternatives in list(score.iter(f"{_MEI}app", f"{_MEI}choice")):
        preferred = next(alternatives.iterchildren(*_tags(("lem", "corr", "reg"))), None)
        for index, other in enumerate(list(alternatives)):
            if other is not preferred and (index or preferred is not None):
                alternatives.remove(other)
        log.note("mei-variant", "of an editor's alternatives, the preferred or the first is read")
    for group in score.iter(f"{_MEI}graceGrp"):
        for note in group.iter(f"{_MEI}note", f"{_MEI}chord"):
            note.set("grace", note.get("grace") or group.get("grace") or "acc")
    # music21 reads a meter and a key only from the attributes of a definition.
    for definition in score.iter(f"{_MEI}scoreDef", f"{_MEI}staffDef"):
        for sign in definition.iterchildren(f"{_MEI}meterSig", f"{_MEI}keySig"):
            prefix = etree.QName(sign).localname.removesuffix("Sig")
            for name in ("count", "unit", "sig"):
                if value := sign.get(name):
                    definition.set(f"{prefix}.{name}", value)
        if signature := definition.get("keysig"):
            definition.set("key.sig", signature)
    etree.strip_tags(score, *_tags(_WRAPPERS + _GROUPINGS))


def _state_accidentals(score: Element) -> None:
    """music21 looks only at a note's own accidental. If the file leaves the rest implied, they are written out."""
    if any(each.get("accid.ges") for each in score.iter(f"{_MEI}note", f"{_MEI}accid")):
        return
    signatures: dict[str | None, str] = {}  # by staff; None for all
    for element in score.iter(f"{_MEI}scoreDef", f"{_MEI}staffDef", f"{_MEI}staff"):
        if element.tag == f"{_MEI}staff":
            _carry_accidentals(element, signatures.get(element.get("n")) or signatures.get(None, "0"))
        elif signature := element.get("key.sig"):
            signatures = {None: signature} if element.tag == f"{_MEI}scoreDef" else signatures
            signatures[element.get("n")] = signature


def _carry_accidentals(staff: Element, signature: str) -> None:
    found = re.fullmatch(r"([1-7])([sf])", signature)
    letters = STEPS_BY_FIFTHS.lower()[:: -1 if found and found[2] == "f" else 1]
    in_key = dict.fromkeys(letters[: int(found[1])], found[2]) if found else {}
    for layer in staff.iter(f"{_MEI}layer"):
        in_bar: dict[tuple[str, str | None], str] = {}
        for note in layer.iter(f"{_MEI}note"):
            place = (note.get("pname", ""), note.get("oct"))
            if written := next(filter(None, (each.get("accid") for each in note.iter())), None):
                in_bar[place] = written
            elif implied := in_bar.get(place) or in_key.get(place[0]):
                note.set("accid", implied)


def _tags(names: tuple[str, ...]) -> list[str]:
    return [_MEI + name for name in names]
