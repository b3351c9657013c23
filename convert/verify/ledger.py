"""Sets the differences between a score and what reads back against what the writer said."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace

from cnconvert.compare.differences import Difference
from cnconvert.compare.topics import OF_A_STAFF, OF_THE_WHOLE, SETTINGS, Aspect, Topic
from cnconvert.diagnostics import Diagnostic, Place
from cnconvert.losses import Feature, Keeping
from cnconvert.losses.kinds import code_of, whole_of
from cnconvert.model import Mark, Score
from cnconvert.verify import meanings


def unnamed(
    score: Score, differences: list[Difference], keeping: Keeping | None, said: list[Diagnostic]
) -> list[Difference]:
    """The differences that nothing in `said` accounts for. It has each report apart, with its own place."""
    ledger = _Ledger(score, keeping, said)
    # Notes and staves first, since they take their signs with them; and additions last, since they may be moves.
    ordered = sorted(differences, key=lambda found: (found.first is None, found.kind not in ("note", "part-division")))
    left = {id(found) for found in ordered if not ledger.accounts_for(found)}
    return [found for found in differences if id(found) in left]


@dataclass(slots=True)
class _Claim:
    """One report of a writer's. It names `count` things: in its bar if that is one, else from its bar on."""

    said: Diagnostic
    named: defaultdict[Hashable, set[Hashable]] = field(default_factory=lambda: defaultdict(set))

    def take(self, found: Difference, thing: Hashable) -> bool:
        """Counts the thing against the claim, if there is room. Each topic counts apart, and so do additions."""
        named = self.named[found.subject.topics[0], found.first is None]
        is_uncounted = self.said.code in meanings.OF_WHOLE_BARS | meanings.OF_WHOLE_PARTS
        is_uncounted = is_uncounted or (self.said.code in meanings.OF_MOVES and found.change == "changed")
        if is_uncounted or thing in named or len(named) < self.said.count:
            named.add(thing)
            return True
        return False

    def has_named_a_loss_of(self, topic: Topic) -> bool:
        return bool(self.named[topic, False])


class _Ledger:
    def __init__(self, score: Score, keeping: Keeping | None, said: list[Diagnostic]) -> None:
        self._lost = _lost_whole(keeping, {diagnostic.code for diagnostic in said})
        self._claims: defaultdict[str, defaultdict[int | None, list[_Claim]]] = defaultdict(lambda: defaultdict(list))
        for diagnostic in said:
            if diagnostic.code in meanings.OF_WHOLE_PARTS:
                diagnostic = replace(diagnostic, place=Place(part=diagnostic.place.part), count=1)
            bar = diagnostic.place.bar if diagnostic.count == 1 else None
            self._claims[diagnostic.code][bar].append(_Claim(diagnostic))
        numbers = [bar.number for movement in score.movements for bar in movement.bars]
        self._last_index = {number: index for index, number in enumerate(numbers)}
        self._first_index = {number: index for index, number in reversed(list(enumerate(numbers)))}
        self._changed_notes: set[Hashable] = set()  # the moments at which a named difference has changed a note
        self._redivided: set[str] = set()  # the parts whose staves a named difference has changed

    def accounts_for(self, found: Difference) -> bool:
        subject = found.subject
        if subject.is_echo or (subject.on_note and _moment(found) in self._changed_notes):
            return True
        if found.kind == "slur" and found.change == "changed" and _last_moment(found) in self._changed_notes:
            return True
        if (found.kind in OF_A_STAFF or found.kind == "staff") and not self._redivided.isdisjoint(subject.parts):
            return True
        if found.first is None or (found.kind in SETTINGS and not found.first.text):
            is_named = self._is_worked_out(found) or self._names_addition(found)
        else:
            is_named = not self._lost.isdisjoint(subject.topics) or self._names_loss(found)
        if is_named and found.kind == "note":
            self._changed_notes.add(_moment(found))
        if is_named and found.kind == "part-division":
            self._redivided.update(subject.parts)
        return is_named

    def _is_worked_out(self, added: Difference) -> bool:
        topic = added.subject.topics[0]
        if topic in meanings.WORKED_OUT or (topic in self._lost and added.kind in (*SETTINGS, "bar-number")):
            return True
        return topic in meanings.WORKED_OUT_IF_ABSENT and added.subject.is_unstated

    def _names_loss(self, found: Difference) -> bool:
        codes = [code for code in self._claims if any(meanings.names(code, topic) for topic in found.subject.topics)]
        if Feature.METADATA in self._lost:  # its code is that of titles too, which it does not name
            codes = [code for code in codes if code != code_of(Feature.METADATA)]
        return any(claim.take(found, _thing(found)) for claim in self._claims_at(codes, found))

    def _names_addition(self, added: Difference) -> bool:
        """A stand-in for what is lost, a setting that now starts elsewhere, or the other end of a move."""
        topic = added.subject.topics[0]
        codes = [code for code in self._claims if meanings.names(code, topic) or meanings.stands_in(code, topic)]
        for claim in self._claims_at(codes, added):
            code = claim.said.code
            is_expected = meanings.stands_in(code, topic) or code in meanings.OF_WHOLE_BARS or added.kind in SETTINGS
            is_move = topic not in self._lost and claim.has_named_a_loss_of(topic)
            if (is_expected or is_move) and claim.take(added, _thing(added)):
                return True
        return False

    def _claims_at(self, codes: list[str], found: Difference) -> Iterable[_Claim]:
        """Those for the difference's own bar, and then those that reach further."""
        bars, parts = found.subject.bars, found.subject.parts
        has_no_bar = not bars or found.kind in OF_THE_WHOLE
        for code in codes:
            for bar in self._claims[code] if has_no_bar else (*bars, None):
                for claim in self._claims[code].get(bar, ()):
                    place = claim.said.place
                    # A report of several things names only the part of the first.
                    in_part = not place.part or not parts or place.part in parts or claim.said.count > 1
                    if in_part and (
                        has_no_bar or place.bar is None or any(self._is_from(place.bar, own) for own in bars)
                    ):
                        yield claim

    def _is_from(self, first: int, number: int) -> bool:
        """Bar numbers may come again, so this asks whether any bar of that number is late enough."""
        return self._last_index.get(number, len(self._last_index)) >= self._first_index.get(first, 0)


def _lost_whole(keeping: Keeping | None, codes: set[str]) -> set[Topic]:
    """The kinds that the writer does not keep at all, and has said so or need not say so."""
    if keeping is None:
        return set()
    kinds: list[Feature | Mark] = [*Feature, *Mark]
    lost = {kind for kind in kinds if kind not in keeping.kept and (kind in keeping.unsaid or code_of(kind) in codes)}
    # No signature at all draws no warning, and a reader may infer another.
    lost |= {Feature.KEY} - keeping.kept
    # A mode is only a hint, which a format that holds it still need not restate under one signature.
    lost |= {Feature.KEY_MODE} & keeping.unsaid
    return {kind for kind in kinds if kind in lost or whole_of(kind) in lost}


def _moment(found: Difference) -> Hashable:
    return round(found.subject.time, 3), found.subject.parts


def _last_moment(found: Difference) -> Hashable:
    return round(found.subject.end, 3), found.subject.parts


def _thing(found: Difference) -> Hashable:
    """What a writer would count as one: the signs of one kind on a chord are often reported together."""
    subject = found.subject
    is_of_a_chord = subject.topics[0] in (Aspect.RHYTHM, Feature.GRACE, Feature.CONTROL) or (
        subject.on_note and found.kind != "lyric"
    )
    return _moment(found) if is_of_a_chord else id(found)
