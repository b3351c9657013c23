"""Reads one voice of one bar, and gives each sound its time."""

from dataclasses import dataclass, field

from cnconvert.model import Mark
from cnconvert.notations.counternote.holds import QUARTER, length_of, tuplet_normal
from cnconvert.readers.counternote.arts import BadVoice, Context, SoundReader
from cnconvert.readers.counternote.sheet import Stretch
from cnconvert.readers.counternote.slips.in_voices import MAY_MISLEAD, Surroundings, adding_a_hold, warn_of_lookalikes
from cnconvert.readers.counternote.sounds import TICKS_PER_32ND, Cut, Kind, Sound, Time, divided
from cnconvert.readers.counternote.tokens import Token, stray_message, tokenise


@dataclass(slots=True)
class Phrase:
    """Times count from the start of the bar."""

    sounds: list[Sound] = field(default_factory=list)
    length: Time = 0  # without what a cut runs into later bars
    opening: Time = 0  # the holds before the first sound
    jumps: list[Token] = field(default_factory=list)
    faulty: bool = False


@dataclass(slots=True)
class _Element:
    item: Sound | Cut
    token: Token
    holds: int = 0  # in thirty-seconds, as are the next
    overflow: int = 0  # of those, the ones after `+`
    weight: int = 1
    fills_bar: bool = False


def read_phrase(lines: list[Stretch], context: Context, bar_length: Time, held: Sound | None, is_comp: bool) -> Phrase:
    tokens = tokenise(lines, context.setting.dialect)
    around = Surroundings(context.setting, context.raps, is_comp, bar_length // TICKS_PER_32ND)
    if any(MAY_MISLEAD.search(line.line, line.start, line.stop) for line in lines):
        warn_of_lookalikes(tokens, around, context.log)
    reader = _PhraseReader(tokens, context, held, bar_length, around)
    while True:
        try:
            reader.read()
            break
        except BadVoice:
            reader.phrase.sounds = []
            if not reader.skip_foreign():
                break
    reader.phrase.faulty = reader.faulty
    return reader.phrase


class _PhraseReader(SoundReader):
    def __init__(
        self, tokens: list[Token], context: Context, held: Sound | None, bar_length: Time, around: Surroundings
    ) -> None:
        super().__init__(tokens, context, held, around)
        self.bar_length = bar_length
        self.phrase = Phrase()
        self.now: Time = 0
        self.overflow: Time = 0
        self.group: list[_Element] = []
        self.separated = True  # a sound may come next
        self.after_hold = False
        self.last: Sound | None = None  # takes the signs that follow
        self.lengthened: Sound | None = None  # by holds that open a group
        self.rings: list[tuple[Sound, Token]] = []

    def read(self) -> None:
        tokens = self.tokens
        while (kind := tokens[self.at].kind) != "end":
            if kind == "word":
                self._add(tokens[self.at])
            elif kind == "space":
                if self.group:
                    self._close_group()
                self.at += 1
                self.after_hold = False
            elif kind == "holds":
                self._hold(length_of(tokens[self.at].text))
            else:
                self._sign(tokens[self.at])
        if self.rings:
            self.give_up("open-ring", "expected `}` to close this ring before the bar ends", self.rings[-1][1])
        end = tokens[self.at]
        if self.tweaks or self.opens or self.pedal_down:
            self.phrase.sounds.append(self.with_prefixes(Sound(Kind.SIGNS, end.line, end.position, onset=self.now)))
        self.phrase.length = self.now - self.overflow

    def skip_foreign(self) -> bool:
        """Goes on after a word of another notation, since the next may be one too."""
        if self.foreign is None or self.tokens[self.at].kind == "end":
            return False
        self.at += 1
        while self.tokens[self.at].kind not in ("space", "end"):
            self.at += 1
        self.group, self.rings, self.separated = [], [], True
        return True

    def _add(self, token: Token) -> None:
        if not self.separated and not self.faulty:
            self.error("no-separator", "expected a hold or `'` between two sounds", token)
        item: Sound | Cut
        if token.kind == "[":
            item = self._cut(1)
        else:
            item = self.last = self.read_sound(syncs=True)
        if self.group and self._widens(self.group[-1].item, item):
            self.group[-1].weight += 1
            self.group[-1].overflow = 0
            self._carry_holds()
        else:
            self.group.append(_Element(item, token))
        self.separated = self.after_hold = False

    def _widens(self, before: Sound | Cut, item: Sound | Cut) -> bool:
        """Where there is no `+aa`, a plain `aa` gives the nested cut before it another slot."""
        return self.dialect.has_keys and isinstance(before, Cut) and isinstance(item, Sound) and item.kind is Kind.TIE

    def _carry_holds(self) -> None:
        """The holds before a `+aa` count for the cut, which now ends in a sound."""
        element = self.group[-1]
        self.group.append(_Element(Cut(), element.token, weight=0))

    def _hold(self, length: int) -> None:
        self.at += 1
        self.separated = self.after_hold = True
        if self.group:
            self.group[-1].holds += length
            return
        ticks = length * TICKS_PER_32ND
        if self.lengthened:
            self.lengthened.length += ticks
        elif not self.phrase.sounds:
            self.phrase.opening += ticks
        self.now += ticks

    def _sign(self, token: Token) -> None:
        kind = token.kind
        if kind == "[":
            self._add(token)
        elif kind == "separator":
            self.at += 1
            self.separated, self.after_hold = True, False
        elif kind == "?" and self.last:
            self._stay(self.last)
        elif kind == "}}" and len(self.rings) > 1:
            self._close_ring(token)
            self._close_ring(token)
            self.at += 1
        elif kind in ("wider", "+", "++", "{", "}", "rep", "jump"):
            self._structure(token)
            self.at += 1
        elif not self._take_mark():
            message = stray_message(token) if kind == "stray" else f"`{token.text}` has no sound to belong to"
            self.give_up("unexpected", "`]` closes no cut" if kind == "]" else message, token)

    def _take_mark(self) -> bool:
        if self.take_prefix():
            return True
        token = self.tokens[self.at]
        if token.kind in ("}}", ")") and not self.last:
            self.last = Sound(Kind.SIGNS, token.line, token.position, onset=self.now)
            self.phrase.sounds.append(self.last)
        if token.kind == "}}" and self.last:
            self.last.pedal_up = True
            self.at += 1
            return True
        return self.last is not None and self.take_suffix(self.last, self.after_hold)

    def _stay(self, sound: Sound) -> None:
        sound.marks += (Mark.FERMATA,)
        self.at += 1
        following = self.tokens[self.at]
        if following.kind == "holds" and self.after_hold:
            sound.stay = length_of(following.text) * TICKS_PER_32ND
            self.at += 1
        elif self.dialect.special_holds and not self.after_hold and self.group:
            ahead = self.at
            while self.tokens[ahead].kind in (")", "~", "}}"):
                ahead += 1
            if self.tokens[ahead].kind not in ("holds", "++", "separator"):
                self.group[-1].holds += QUARTER
                self.separated = self.after_hold = True

    def _structure(self, token: Token) -> None:
        kind = token.kind
        latest = self.group[-1] if self.group else None
        if kind == "wider":
            owner = next((element for element in reversed(self.group) if element.weight), None)
            if owner is None:
                self.give_up("bad-cut", "`+aa` follows a nested cut, with no space between", token)
            owner.weight += 1
            self._carry_holds()
            self.separated = self.after_hold = False
        elif kind == "+":
            following = self.tokens[self.at + 1]
            if latest is None or following.kind != "holds":
                self.give_up("bad-cut", "expected `+aa`, or holds that run into the next bar, as in `[…]=+=`", token)
            latest.overflow += length_of(following.text)
        elif kind == "++":
            if latest and not latest.holds and len(self.group) == 1:
                latest.fills_bar = True
        elif kind == "{":
            self._open_ring(token)
        elif kind == "}":
            self._close_ring(token)
        else:
            self._close_group()
            if kind == "jump":
                self.phrase.jumps.append(token)
            else:
                self._rep(token)

    def _rep(self, token: Token) -> None:
        holds = token.text.lstrip("%0123456789")
        bars = token.text.lstrip("%")[:6]
        rep = Sound(Kind.REP, token.line, token.position, onset=self.now)
        rep.length = length_of(holds) * TICKS_PER_32ND if holds else self.bar_length * int(bars or 1)
        rep.reps_bars = 0 if holds else int(bars or 1)
        self.phrase.sounds.append(self.with_prefixes(rep))
        self.now += rep.length
        self.last = self.lengthened = None

    def _open_ring(self, token: Token) -> None:
        outer = self.group[-1].item if self.group else self.lengthened
        if not isinstance(outer, Sound):
            self.give_up("bad-ring", "a ring starts with the sound that is held, as in `vo{lv.}`", token)
        self._place_plainly()
        self.rings.append((outer, token))
        self.context.limits.check("nesting", len(self.rings), self.context.log, token.line.place(token.position))
        self.lengthened, self.separated = None, True

    def _close_ring(self, token: Token) -> None:
        self._close_group()
        if not self.rings:
            self.give_up("bad-ring", "`}` closes no ring", token)
        outer, opening = self.rings.pop()
        outer.length = self.now - outer.onset
        if not outer.length:
            self.give_up("bad-ring", "expected sounds with holds in this ring", opening)
        self.lengthened = outer

    def _cut(self, depth: int) -> Cut:
        opening = self.tokens[self.at]
        self.context.limits.check("nesting", depth, self.context.log, opening.line.place(opening.position))
        self.at += 1
        self.after_hold = False
        cut, separated = Cut(), True
        while (token := self.tokens[self.at]).kind != "]":
            if token.kind in ("word", "["):
                if not separated and not self.faulty:
                    self.error("no-separator", "expected `'` between the sounds of a long cut", token)
                self._add_to_cut(cut, token, depth)
                separated = False
            elif token.kind in ("separator", "space") or (token.kind == "holds" and self.dialect.has_keys):
                self.at += 1
                separated = True
            else:
                self._sign_in_cut(cut, token, opening)
        self.at += 1
        if not cut.items:
            self.give_up("bad-cut", "expected sounds in this cut", opening)
        return cut

    def _add_to_cut(self, cut: Cut, token: Token, depth: int) -> None:
        item: Sound | Cut
        if token.kind == "[":
            item = self._cut(depth + 1)
        else:
            item = self.last = self.read_sound(syncs=False)
        if cut.items and self._widens(cut.items[-1], item):
            cut.weights[-1] += 1
        else:
            cut.items.append(item)
            cut.weights.append(1)

    def _sign_in_cut(self, cut: Cut, token: Token, opening: Token) -> None:
        if token.kind == "wider" and cut.items:
            self.at += 1
            cut.weights[-1] += 1
        elif token.kind == "++":
            self.at += 1
        elif token.kind == "end":
            self.give_up("open-cut", "expected `]` to close this cut", opening)
        elif not self._take_mark():
            holds = "expected `'` or `]`; a long cut's holds go after its `]`"
            self.give_up("bad-cut", stray_message(token) if token.kind == "stray" else holds, token)

    def _close_group(self) -> None:
        group = self.group
        self.separated = True
        if not group:
            return
        last = group[-1]
        if last.fills_bar:
            last.holds = max(0, (self.bar_length - self.now) // TICKS_PER_32ND)
        if not [element for element in group if not element.holds or element.weight != 1]:
            self._place_plainly()
            return
        total = sum([element.holds for element in group])
        if total and not last.holds:
            self._place_short_cut(total)
        elif not self.faulty:
            self._report_missing_hold()
        self.group = []

    def _place_short_cut(self, holds: int) -> None:
        kept = [element for element in self.group if element.weight]
        cut = Cut([element.item for element in kept], [element.weight for element in kept])
        self._place_whole(cut, holds, sum([element.overflow for element in self.group]))

    def _report_missing_hold(self) -> None:
        last = self.group[-1]
        lacking = next((element for element in self.group if not element.holds), last)
        message = f"expected a hold after `{lacking.token.text[:40]}`, such as `.` for a quarter"
        if last.holds:
            message += "; a short cut ends in a sound, with no hold after it"
        mends = adding_a_hold(last.token, self.tokens[self.at], self.around) if len(self.group) == 1 else ()
        self.error("no-hold", message, lacking.token, mends)

    def _place_plainly(self) -> None:
        for element in self.group:
            if not element.holds and element is not self.group[-1]:
                self.give_up("no-hold", f"expected a hold after `{element.token.text[:40]}`", element.token)
            self._place_whole(element.item, element.holds, element.overflow)
        self.group = []

    def _place_whole(self, item: Sound | Cut, holds: int, overflow: int) -> None:
        """Places what stands in no other cut. A cut with a sound of its own in each slot states its tuplet."""
        self._place(item, holds * TICKS_PER_32ND)
        self.overflow += overflow * TICKS_PER_32ND
        if isinstance(item, Sound) or overflow or not holds or self.context.tweaks < 3:
            return
        slots = sum(item.weights)
        if slots > 1 and (normal := tuplet_normal(slots, holds)):
            sounds = [inner for inner in item.items if isinstance(inner, Sound) and inner.kind is not Kind.TIE]
            if len(sounds) == slots:
                sounds[0].tuplet = slots, normal

    def _place(self, item: Sound | Cut, length: Time) -> None:
        if isinstance(item, Sound):
            item.onset, item.length, item.ring = self.now, length, len(self.rings)
            self.phrase.sounds.append(item)
            self.lengthened = item
            self.now += length
            return
        slot = divided(length, sum(item.weights) or 1)
        if not isinstance(slot, int):
            self.context.limits.check(
                "resolution", slot.denominator, self.context.log, self.group[0].token.line.place()
            )
        for inner, weight in zip(item.items, item.weights, strict=True):
            self._place(inner, slot * weight)
