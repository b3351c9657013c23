"""A part's <staff> elements. MEI nests its beams, tuplets and tremolos, so those are made into a tree here."""

from dataclasses import replace
from itertools import groupby

from cnconvert.analysis.rhythm.values import Beam, Fill, notate
from cnconvert.model import Key
from cnconvert.writers.measures.layout import BarVoice, is_doubled
from cnconvert.writers.measures.rhythm import within_reach
from cnconvert.writers.measures.settings import BarSetting
from cnconvert.writers.mei.definitions import clef_element, key_element
from cnconvert.writers.mei.markup import inline, tag
from cnconvert.writers.mei.notes import NoteWriter
from cnconvert.writers.mei.sheet import PartPlan, Sheet


def part_staves(sheet: Sheet, plan: PartPlan) -> list[list[str]]:
    """The lines of each bar."""
    movement, notes, found = sheet.movement, NoteWriter(sheet, plan), []
    for index, measure in enumerate(plan.measures):
        bar, voices, lines = movement.bars[index], measure.voices, []
        notes.open_bar(index)
        for staff in range(plan.part.staves):
            sharing = sorted((own for own in voices if own.home == staff), key=lambda own: own.number)
            layers = []
            changes = _changes(measure.setting, staff, bar.start)
            for voice in sharing or [_blank(staff, bar.length)]:
                if span := sheet.long_rests.get(index):
                    layers += tag("layer", [inline("multiRest", num=len(span))], n=voice.number)
                    continue
                if voice.bar_rest and (changes or not bar.meter):
                    _spell_out_rest(voice, bar.length, movement.resolution)
                voice.pieces = within_reach(tuple(voice.pieces))
                for offset, _ in changes:
                    if all(piece.offset != offset for piece in voice.pieces):
                        message = "a clef or key under a held note comes after that note in MEI"
                        sheet.report.note("moved-direction", message, bar.start + offset, plan.part)
                layers += tag("layer", _Layer(voice, notes, changes).lines(), n=voice.number)
            lines += tag("staff", layers, n=plan.first_staff + staff)
        found.append(lines)
    notes.signs.close()
    return found


def _blank(staff: int, length: int) -> BarVoice:
    """For a staff that has only the notes of another staff's voices."""
    voice = BarVoice(1, staff, staff, (), held=[None], hidden=frozenset({0}))
    voice.rest_for_the_bar(length)
    return voice


def _changes(setting: BarSetting, staff: int, start: int) -> list[tuple[int, str]]:
    """Clefs and keys within the bar, by offset, the earliest last."""
    changes = []
    for tick, changed_staff, before, after in setting.changes:
        if changed_staff == staff and after.clef != before.clef:
            changes.append((tick - start, clef_element(after.clef)))
        if changed_staff == staff and after.signature != before.signature:
            changes.append((tick - start, key_element(Key(after.signature))))
    return changes[::-1]


def _spell_out_rest(voice: BarVoice, length: int, resolution: int) -> None:
    voice.pieces, voice.bar_rest = notate(((length, Fill.REST),), None, resolution), False
    voice.hidden = frozenset(piece.offset for piece in voice.pieces if voice.hidden)


class _Layer:
    def __init__(self, voice: BarVoice, notes: NoteWriter, changes: list[tuple[int, str]]) -> None:
        self._voice, self._notes, self._changes = voice, notes, changes
        self._pieces = list(voice.pieces)
        self._beams: list[int | None] = []  # for each piece, the first on its beam
        for index, piece in enumerate(voice.pieces):
            self._beams.append(None if not piece.beams else index if piece.beams[0] is Beam.BEGIN else self._beams[-1])
        self._pairs = {index for index in range(len(self._pieces) - 1) if voice.alternations and self._pair(index)}

    def _pair(self, index: int) -> bool:
        """Whether an <fTrem> can hold this piece and the next. It halves their values itself."""
        pair, voice = self._pieces[index : index + 2], self._voice
        first, second = (voice.held[piece.span] for piece in pair)
        if pair[0].span not in voice.alternations or not all(map(is_doubled, pair)):
            return False
        if (
            not first
            or not second
            or first.after_graces
            or second.graces
            or pair[0].tuplets[:-1] != pair[1].tuplets[:-1]
        ):
            return False
        self._pieces[index : index + 2] = [replace(piece, tuplets=piece.tuplets[:-1]) for piece in pair]
        return True

    def lines(self) -> list[str]:
        found = self._level(range(len(self._pieces)), 0, False)
        while self._changes:
            found.append(self._changes.pop()[1])
        return found

    def _level(self, members: range, depth: int, in_beam: bool) -> list[str]:
        nodes: list[range] = []
        for tuplets, run in groupby(members, key=lambda index: self._pieces[index].tuplets[depth : depth + 1]):
            indexes = list(run)
            nodes += [range(indexes[0], indexes[-1] + 1)] if tuplets else [range(own, own + 1) for own in indexes]
        lines = []
        for beam, group in groupby(nodes, key=self._beam_of):
            run_of_nodes = list(group)
            is_beamed = beam is not None and not in_beam and sum(map(len, run_of_nodes)) > 1
            inner = [line for node in run_of_nodes for line in self._node(node, depth, in_beam or is_beamed)]
            lines += tag("beam", inner) if is_beamed else inner
        return lines

    def _beam_of(self, node: range) -> int | None:
        beams = {self._beams[index] for index in node}
        return beams.pop() if len(beams) == 1 else None

    def _node(self, node: range, depth: int, in_beam: bool) -> list[str]:
        index, voice = node.start, self._voice
        piece, lines = self._pieces[index], []
        if index - 1 in self._pairs and len(piece.tuplets) == depth:
            return []
        while self._changes and self._changes[-1][0] <= piece.offset:
            lines.append(self._changes.pop()[1])
        if len(piece.tuplets) > depth:
            tuplet = piece.tuplets[depth]
            is_unseen = tuplet.value is None or all(self._pieces[own].offset in voice.hidden for own in node)
            shown = {"num_visible": False, "bracket_visible": False} if is_unseen else {}
            inner = self._level(node, depth + 1, in_beam)
            return lines + tag("tuplet", inner, num=tuplet.actual, numbase=tuplet.normal, **shown)
        before, own, after = self._notes.piece(voice, index, in_beam)
        event = voice.held[piece.span]
        if event and index in self._pairs:
            _, second, after = self._notes.piece(voice, index + 1, in_beam)
            own = tag("fTrem", [*own, *second], beams=event.tremolo or None)
        elif event and event.notes and (event.tremolo or event.tremolo_to_next):
            own = self._notes.with_tremolo(own, event, piece)
        return lines + before + own + after
