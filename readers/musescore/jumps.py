"""D.C., D.S., coda and Fine. A jump names three markers by their labels: where to go, up to where, and where then."""

from dataclasses import replace

from cnconvert.analysis.play_order import usual_jump_words
from cnconvert.model import Bar, BarSign, Jump, SignDetail, Words
from cnconvert.readers.musescore.reading import Reading
from cnconvert.readers.musescore.values import Element, is_hidden, is_on, word

_USUAL_TEXTS = {BarSign.SEGNO: "𝄋", BarSign.CODA: "𝄌", BarSign.TO_CODA: "To Coda", BarSign.FINE: "Fine"}
_AT_THE_START = (BarSign.SEGNO, BarSign.CODA)


def settle_jumps(reading: Reading) -> None:
    bars = reading.bars
    for first, end in zip([0, *reading.sections], [*reading.sections, len(bars)], strict=True):
        # Signs may be shown above several staves.
        signs = {
            (index, own.tag, word(own, "label")): own for index, own in reversed(reading.signs) if first <= index < end
        }
        markers = sorted(
            ((index, own) for (index, tag, _), own in signs.items() if tag == "Marker"), key=lambda pair: pair[0]
        )
        roles: dict[str, SignDetail] = {}  # by label
        for (reading.bar, tag, _), jump in signs.items():
            if tag == "Jump":
                _add_jump(reading, jump, first, {word(marker, "label") for _, marker in markers}, roles)
        for reading.bar, marker in markers:
            _add_marker(reading, marker, roles)
        closing = next((bar for bar in bars[first:end] if bar.repeat_start or bar.repeat_times), None)
        if first and closing and not closing.repeat_start and not bars[first].repeat_start:
            _mark(bars[first], SignDetail(BarSign.REPEAT_START, ""))
    _drop_what_is_usual(bars)


def _add_jump(reading: Reading, element: Element, first: int, labels: set[str], roles: dict[str, SignDetail]) -> None:
    bars, text = reading.bars, _printed(reading, element)
    target, until, then = (word(element, tag) for tag in ("jumpTo", "playUntil", "continueAt"))
    name = f"{first} {target}"
    if target != "start" and target not in labels:
        reading.damaged("a jump has no marker to go to, and stays words", element)
        _say(reading, text, bars[reading.bar].end)
        return
    if target != "start":
        roles[target] = SignDetail(BarSign.SEGNO, name=name)
    elif first:  # a D.C. goes to the start of its own section
        _mark(bars[first], SignDetail(BarSign.SEGNO, "", name))
    goal = None if until not in labels else BarSign.TO_CODA if then in labels else BarSign.FINE
    if goal:
        roles[until] = SignDetail(goal, name=f"{first} {then}" if goal is BarSign.TO_CODA else "")
    if goal is BarSign.TO_CODA:
        roles[then] = SignDetail(BarSign.CODA, name=f"{first} {then}")
    bar = bars[reading.bar]
    bar.jump = Jump.DA_CAPO if target == "start" and not first else Jump.DAL_SEGNO
    bar.details += (SignDetail(BarSign.JUMP, text, name if bar.jump is Jump.DAL_SEGNO else "", until=goal),)
    for repeated in bars[first : reading.bar + 1] if is_on(element, "playRepeats") else ():
        repeated.repeat_after_jump = repeated.repeat_times > 0


def _add_marker(reading: Reading, element: Element, roles: dict[str, SignDetail]) -> None:
    """One that no jump names does nothing in MuseScore, so it is read as a player would read it."""
    bar, text = reading.bars[reading.bar], _printed(reading, element)
    idle = {"𝄋": BarSign.SEGNO, "𝄌": BarSign.CODA}
    if any(own.jump for own in reading.bars):
        idle["fine"] = BarSign.FINE
    role = roles.get(word(element, "label"))
    if role is None and (sign := idle.get(text.lower().rstrip("."))):
        role = SignDetail(sign)
    if role:
        _mark(bar, replace(role, text=text))
    else:
        _say(reading, text, bar.end if "right" in word(element, "style").lower() else bar.start)


def _printed(reading: Reading, element: Element) -> str:
    return "" if is_hidden(element) else reading.text(element.find("text"))


def _mark(bar: Bar, detail: SignDetail) -> None:
    setattr(bar, detail.sign.name.lower(), True)
    bar.details = (*(other for other in bar.details if other.sign is not detail.sign), detail)


def _say(reading: Reading, text: str, tick: int) -> None:
    if text and reading.movement.parts:
        reading.movement.parts[0].directions.append(Words(tick, 0, text))


def _drop_what_is_usual(bars: list[Bar]) -> None:
    """Names matter only among several signs of a kind, and a jump's goal only where there are both kinds."""
    needs_names = any(sum(bar.has(sign) for bar in bars) > 1 for sign in _AT_THE_START)
    has_both_goals = any(bar.fine for bar in bars) and any(bar.to_coda for bar in bars)
    for bar in bars:
        bar.details = tuple(
            replace(own, name=own.name * needs_names, until=own.until if has_both_goals else None)
            for own in bar.details
        )
    jump_words = usual_jump_words(bars)
    for index, bar in enumerate(bars):
        usual = _USUAL_TEXTS | {BarSign.JUMP: jump_words.get(index, "")}
        plain = (replace(own, text=None) if own.text == usual.get(own.sign) else own for own in bar.details)
        bar.details = tuple(own for own in plain if own != SignDetail(own.sign))
