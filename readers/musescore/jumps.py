"""D.C., D.S., coda and Fine. A jump names three markers by their labels: where to go, up to where, and where then."""

from cnconvert.model import BarSign, SignDetail, Words
from cnconvert.notations.smufl import with_plain_signs
from cnconvert.readers.builder import Sign, SignKind
from cnconvert.readers.musescore.reading import Reading
from cnconvert.readers.musescore.values import Element, is_hidden, is_on, word

_Roles = dict[str, tuple[SignKind, str]]  # by a marker's label: what the jumps make of it, and the name that pairs it


def read_jumps(reading: Reading) -> None:
    bars = reading.bars
    for first, end in zip([0, *reading.sections], [*reading.sections, len(bars)], strict=True):
        # Signs may be shown above several staves.
        signs = {
            (index, own.tag, word(own, "label")): own for index, own in reversed(reading.signs) if first <= index < end
        }
        labels = {label for _, tag, label in signs if tag == "Marker"}
        roles: _Roles = {}
        for (reading.bar, tag, _), jump in signs.items():
            if tag == "Jump":
                _add_jump(reading, jump, first, labels, roles)
        for (reading.bar, tag, _), marker in reversed(signs.items()):
            if tag == "Marker":
                _add_marker(reading, marker, roles)
        closing = next((bar for bar in bars[first:end] if bar.repeat_start or bar.repeat_times), None)
        if first and closing and not closing.repeat_start and not bars[first].repeat_start:
            bars[first].repeat_start = True
            bars[first].details += (SignDetail(BarSign.REPEAT_START, ""),)


def _add_jump(reading: Reading, element: Element, first: int, labels: set[str], roles: _Roles) -> None:
    bars = reading.bars
    target, until, then = (word(element, tag) for tag in ("jumpTo", "playUntil", "continueAt"))
    name = f"{first} {target}"
    if target != "start" and target not in labels:
        reading.damaged("a jump has no marker to go to, and stays words", element)
        if (words := _words(reading, element, bars[reading.bar].end)).text:
            reading.builder.parts[0].add_direction(words)
        return
    if target != "start":
        roles[target] = (SignKind.SEGNO, name)
    elif first:  # a D.C. goes to the start of its own section
        reading.builder.signs.append(Sign(SignKind.SEGNO, bars[first].start, is_stated=True, is_hidden=True, name=name))
    goal = None
    if until in labels and then in labels:
        goal = BarSign.TO_CODA
        roles[until], roles[then] = (SignKind.TO_CODA, f"{first} {then}"), (SignKind.CODA, f"{first} {then}")
    elif until in labels:
        goal = BarSign.FINE
        roles[until] = (SignKind.FINE, "")
    if target == "start" and not first:
        _add_sign(reading, element, SignKind.DA_CAPO, "", goal)
    else:
        _add_sign(reading, element, SignKind.DAL_SEGNO, name, goal)
    for repeated in bars[first : reading.bar + 1] if is_on(element, "playRepeats") else ():
        repeated.repeat_after_jump = repeated.repeat_times > 0


def _add_marker(reading: Reading, element: Element, roles: _Roles) -> None:
    """One that no jump names does nothing in MuseScore, so it is read as a player would read it."""
    bar = reading.bars[reading.bar]
    if role := roles.get(word(element, "label")):
        _add_sign(reading, element, *role)
        return
    words = _words(reading, element, bar.end if "right" in word(element, "style").lower() else bar.start)
    if words.text:
        reading.builder.add_words(reading.builder.parts[0], words, reading.bar)


def _add_sign(reading: Reading, element: Element, kind: SignKind, name: str, until: BarSign | None = None) -> None:
    words = _words(reading, element, reading.bars[reading.bar].start)
    sign = Sign(kind, words.onset, reading.bar, is_stated=True, is_hidden=not words.text, name=name, until=until)
    sign.words = (reading.movement.parts[0], words) if words.text else None
    reading.builder.signs.append(sign)


def _words(reading: Reading, element: Element, tick: int) -> Words:
    return Words(tick, 0, "" if is_hidden(element) else with_plain_signs(reading.text(element.find("text"))))
