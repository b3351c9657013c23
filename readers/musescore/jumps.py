"""D.C., D.S., coda and Fine. A jump names three markers by their labels: where to go, up to where, and where then."""

from bisect import bisect_right
from collections import defaultdict

from cnconvert.model import BarSign, SignDetail, Words
from cnconvert.notations.jump_words import sign_in_words
from cnconvert.notations.smufl import with_plain_signs
from cnconvert.readers.builder import Sign, SignKind
from cnconvert.readers.musescore.reading import Reading
from cnconvert.readers.musescore.values import Element, is_hidden, is_on, word

_Label = tuple[int, str]  # the first bar of a section, and a label that a marker has there


def read_jumps(reading: Reading) -> None:
    reading.builder.sections = _Jumps(reading).read()


class _Jumps:
    def __init__(self, reading: Reading) -> None:
        self.reading, self.bars = reading, reading.bars
        self.starts = sorted({0, *reading.sections})
        # Signs may be shown above several staves.
        self.signs: dict[tuple[int, str, str], Element] = {}
        for index, element in sorted(reading.signs, key=lambda sign: sign[0]):
            self.signs.setdefault((index, element.tag, word(element, "label")), element)
        self.sections_with: defaultdict[str, list[int]] = defaultdict(list)  # by label
        for index, tag, label in self.signs:
            if tag == "Marker" and label:
                self.sections_with[label].append(self._section_of(index))
        # What the jumps make of each marker, with the name that pairs it.
        self.roles: defaultdict[_Label, dict[SignKind, str]] = defaultdict(dict)
        self.reaches: dict[int, int] = {}  # by section: the furthest later one that a jump joins it to
        self.plain_jumps: dict[int, int] = {}  # by section: the bar of its last jump that plays to the end
        self.repeats_kept_to: dict[int, int] = {}  # by section: the bar of its last jump that plays repeats

    def read(self) -> list[int]:
        """Returns the first bar of each section that is played by itself, with no jump across its start."""
        self.reading.part_name = ""
        for tag, add in (("Jump", self._add_jump), ("Marker", self._add_marker)):
            for (index, own_tag, _), element in self.signs.items():
                if own_tag == tag:
                    self.reading.bar = index
                    add(element, self._section_of(index))
        apart, reached = [], -1
        for first, end in zip(self.starts, [*self.starts[1:], len(self.bars)], strict=True):
            self._settle_repeats(first, end)
            if first > reached:
                apart.append(first)
            reached = max(reached, self.reaches.get(first, first))
        return apart

    def _section_of(self, index: int) -> int:
        return self.starts[bisect_right(self.starts, index) - 1]

    def _find(self, label: str, section: int) -> _Label | None:
        """A marker is sought in the section, then in those before it, then in those after."""
        sections = self.sections_with.get(label)
        return (sections[max(0, bisect_right(sections, section) - 1)], label) if sections else None

    def _add_jump(self, element: Element, section: int) -> None:
        reading = self.reading
        label = word(element, "jumpTo")
        target = (section, label) if label == "start" else self._find(label, section)
        if not target:
            reading.damaged("a jump has no marker to go to, and stays words", element)
            if (words := self._words(element, self.bars[reading.bar].end)).text:
                reading.builder.parts[0].add_direction(words)
            return
        self._join(section, target[0])
        if label != "start":
            self.roles[target][SignKind.SEGNO] = _name(target)
        elif section:  # a D.C. goes to the start of its own section
            tick = self.bars[section].start
            reading.builder.signs.append(Sign(SignKind.SEGNO, tick, is_stated=True, is_hidden=True, name=_name(target)))
        goal = self._add_goal(element, target[0], section)
        if not goal:
            self.plain_jumps[section] = reading.bar
        if target == (0, "start"):
            self._add_sign(element, SignKind.DA_CAPO, "", goal)
        else:
            self._add_sign(element, SignKind.DAL_SEGNO, _name(target), goal)
        if is_on(element, "playRepeats"):
            self.repeats_kept_to |= dict.fromkeys((target[0], section), reading.bar)

    def _add_goal(self, jump: Element, first_section: int, last_section: int) -> BarSign | None:
        until = self._find(word(jump, "playUntil"), last_section)
        if not until or not first_section <= until[0] <= last_section:
            return None
        then = self._find(word(jump, "continueAt"), last_section)
        if not then:
            self.roles[until][SignKind.FINE] = ""
            return BarSign.FINE
        self._join(last_section, then[0])
        self.roles[until][SignKind.TO_CODA] = self.roles[then][SignKind.CODA] = _name(then)
        return BarSign.TO_CODA

    def _join(self, one: int, other: int) -> None:
        first, last = sorted((one, other))
        self.reaches[first] = max(last, self.reaches.get(first, last))

    def _add_marker(self, element: Element, section: int) -> None:
        """One that no jump names does nothing in MuseScore, so it is read as a player would read it."""
        reading, bar = self.reading, self.bars[self.reading.bar]
        if roles := self.roles.get((section, word(element, "label"))):
            for kind, name in roles.items():
                self._add_sign(element, kind, name)
            return
        words = self._words(element, bar.end if "right" in word(element, "style").lower() else bar.start)
        if not words.text:
            return
        reading.builder.add_words(reading.builder.parts[0], words, reading.bar)
        named = sign_in_words(words.text)
        if named and named.kind in (SignKind.FINE, SignKind.TO_CODA) and reading.bar < self.plain_jumps.get(section, 0):
            message = "a Fine or To Coda that no jump names is followed, though MuseScore plays past it"
            reading.note("musescore-playback", message, element)

    def _add_sign(self, element: Element, kind: SignKind, name: str, until: BarSign | None = None) -> None:
        reading = self.reading
        words = self._words(element, self.bars[reading.bar].start)
        sign = Sign(kind, words.onset, reading.bar, is_stated=True, is_hidden=not words.text, name=name, until=until)
        sign.words = (reading.movement.parts[0], words) if words.text else None
        reading.builder.signs.append(sign)

    def _words(self, element: Element, tick: int) -> Words:
        return Words(tick, 0, "" if is_hidden(element) else with_plain_signs(self.reading.text_in(element)))

    def _settle_repeats(self, first: int, end: int) -> None:
        bars = self.bars
        for bar in bars[first : min(end, self.repeats_kept_to.get(first, -1) + 1)]:
            bar.repeat_after_jump = bar.repeat_times > 0
        self._note_unopened_repeats(first, end)
        closing = next((bar for bar in bars[first:end] if bar.repeat_start or bar.repeat_times), None)
        if first and closing and not closing.repeat_start:
            bars[first].repeat_start = True
            bars[first].details += (SignDetail(BarSign.REPEAT_START, ""),)

    def _note_unopened_repeats(self, first: int, end: int) -> None:
        is_closed = False
        for index, bar in enumerate(self.bars[first:end], first):
            is_closed &= not bar.repeat_start
            if is_closed and bar.repeat_times and not bar.ending:
                self.reading.bar = index
                message = "a repeat with no opening sign starts after the last one, though MuseScore goes further back"
                self.reading.note("musescore-playback", message)
            is_closed |= bar.repeat_times > 0


def _name(label: _Label) -> str:
    return f"{label[0]} {label[1]}"
