"""Writes LilyPond 2.24, as a person would keep it."""

import re
from dataclasses import replace
from itertools import pairwise

from cnconvert.diagnostics import Log
from cnconvert.losses import Keeping, features, keeps
from cnconvert.losses.unsaid import INFERRED, SOURCE_HABITS
from cnconvert.model import GroupSymbol, Metadata, Movement, Score
from cnconvert.notations.lilypond import HEADER_FIELDS, VERSION
from cnconvert.options import Options
from cnconvert.writers.lilypond.conductor import global_lines
from cnconvert.writers.lilypond.lanes import Sheet
from cnconvert.writers.lilypond.notes import MARKS
from cnconvert.writers.lilypond.parts import PartWriter, at_fretted_pitch
from cnconvert.writers.lilypond.repeats import nested_form
from cnconvert.writers.lilypond.text import Variables, block, spelled_number, string, text_or_lines
from cnconvert.writers.lilypond.ties import with_ties_in_one_voice
from cnconvert.writers.measures.movement import PrintedMovement, printable
from cnconvert.writers.measures.report import Reporter

_KEPT = MARKS | features("""
    MICROTONE UNPITCHED CROSS_STAFF HIDDEN FINGERING STRING GLIDE NOTEHEAD BRACKETED_HEAD SMALL_NOTE HALF_TIE
    BRACKETED_ACCIDENTAL TUPLET GRACE GRACE_VALUE GRACE_SLASH LYRIC MELISMA HIDDEN_LYRIC VERSE_LABEL SLUR TREMOLO CUE
    STEMLESS DYNAMIC WORDS DRAWN_LINE HAIRPIN NIENTE PEDAL PEDAL_KIND PEDAL_STYLE OCTAVE_LINE CLEF STAFF_LINES
    INNER_BARLINE MULTI_REST STAFF_KEY TRANSPOSITION STAFF_TRANSPOSITION CHORD_SYMBOL HIDDEN_CHORD ALTERNATE_CHORD
    FIGURED_BASS PART_NAME ABBREVIATION STAFF TAB_TWIN INSTRUMENT INSTRUMENT_CHANGE TUNING GROUP BAR_NUMBER METER
    METER_SYMBOL METER_GROUPS HIDDEN_METER KEY TEMPO METRONOME TEMPO_TEXT SECTION REMARK BARLINE BARLINE_FERMATA REPEAT
    ENDING JUMP JUMP_SIGN MOVEMENT CREDITS MOVEMENT_CREDITS PAGE_TEXT METADATA
""")
_GROUPS = {GroupSymbol.BRACKET: "StaffGroup", GroupSymbol.BRACE: "GrandStaff"}
# Any other name could be a command, or a field that changes the page.
_OTHER_FIELDS = frozenset({"source", "date", "dedication", "instrument", "meter", "style", "license", "maintainer"})
_LONGEST_CREDIT = 80  # letters, which are about as wide as a staff space
_MM_A_LETTER = 2.2


@keeps(Keeping("LilyPond", _KEPT, SOURCE_HABITS | INFERRED))
def write(score: Score, options: Options, log: Log) -> str:
    is_single = len(score.movements) < 2
    movements = [
        printable(Score([movement], score.metadata if is_single else Metadata()), options, log)
        for movement in score.movements or [Movement(1)]
    ]
    variables, scores = Variables(), []
    for number, movement in enumerate(movements, 1):
        prefix = "" if is_single else f"movement {spelled_number(number)} "
        body = _music(movement, prefix, variables, options, log)
        body += [] if is_single else _header(movement.metadata, log, {"title": "piece"})
        body += [_layout(movement), r"\midi { }"]
        scores += [*_page_text(movement, below=False), *block(r"\score {", body), "", *_page_text(movement, below=True)]
    header = _header(movements[0].metadata if is_single else score.metadata, log, {})
    lines = [rf'\version "{VERSION}"', "", *header, *[""] * bool(header), *variables.lines, *scores]
    return "\n".join(lines).rstrip() + "\n"


def _music(movement: Movement, prefix: str, variables: Variables, options: Options, log: Log) -> list[str]:
    report, parts = Reporter(movement, log), []
    for part in movement.parts:
        fretted = at_fretted_pitch(part, movement)
        if fretted is not part:
            report.note("fretted-pitch", "a part with tablature is written at the pitch that it sounds", 0, part)
        playable, moved = with_ties_in_one_voice(fretted)
        parts.append(playable)
        for tick in moved:
            report.note("lost-voice", "a note that is tied across voices is written in one of them", tick, part)
    movement = replace(movement, parts=parts)
    form = nested_form(movement.bars, options.limits)
    sheet, view = Sheet(movement, form, report), PrintedMovement(movement)
    for bar, following in pairwise(movement.bars) if form else ():
        if bar.ending and following.ending not in ((), bar.ending) and not (bar.repeat_times or 1 in following.ending):
            report.note("added-repeat", "LilyPond closes every ending but the last with a repeat sign", bar.start)
    name = variables.name(prefix, "Global")
    global_command = variables.define(name, "", global_lines(sheet, view.frames))
    contexts = []
    for number, part in enumerate(parts):
        has_letters = re.search("[A-Za-z]", part.name)
        subject = prefix + (part.name if has_letters else f"part {number + 1}" if len(parts) > 1 else "part")
        contexts.append(PartWriter(sheet, number, view.measures(part), variables, subject).contexts(global_command))
    return block("<<", _grouped(sheet, contexts), ">>")


def _grouped(sheet: Sheet, contexts: list[list[str]]) -> list[str]:
    """Puts the parts' contexts into their groups, the smallest first."""
    reach = {number: number for number in range(len(contexts))}  # from the first part of each block to its last
    for group in sorted(sheet.movement.groups, key=lambda group: group.last - group.first):
        members = [first for first in reach if group.first <= first <= group.last]
        if group.symbol not in _GROUPS or group.first not in reach or reach[members[-1]] != group.last:
            sheet.lose("group", "a group of this kind, or across another, is", 0)
            continue
        name = rf" \with {{ instrumentName = {string(group.name)} }}" if group.name else ""
        lines = [line for first in members for line in contexts[first]]
        contexts[group.first] = block(rf"\new {_GROUPS[group.symbol]}{name} <<", lines, ">>")
        reach[group.first] = group.last
        for first in members[1:]:
            del reach[first]
    return [line for first in reach for line in contexts[first]]


def _layout(movement: Movement) -> str:
    """With room for the parts' names."""
    longest = {
        "indent": max((len(line) for part in movement.parts for line in part.name.splitlines()), default=0),
        "short-indent": max(len(part.abbreviation) for part in movement.parts),
    }
    settings = [rf"{name} = {min(50, round(4 + _MM_A_LETTER * size))}\mm " for name, size in longest.items() if size]
    return rf"\layout {{ {''.join(settings)}}}"


def _header(metadata: Metadata, log: Log, renamed: dict[str, str]) -> list[str]:
    fields = {renamed.get(name, field): getattr(metadata, name) for name, field in HEADER_FIELDS.items()}
    fields["performer"] = metadata.performer
    for name, text in metadata.other:
        if name in _OTHER_FIELDS and name not in fields:
            fields[name] = text
        else:
            log.tally("lost-metadata", "header fields that LilyPond has no name for are not kept")
    lines = [f"{name} = {_field(name, text)}" for name, text in fields.items() if text]
    return block(r"\header {", lines) if lines else []


def _field(name: str, text: str) -> str:
    """A long credit would run off the page."""
    if len(text) > _LONGEST_CREDIT and "\n" not in text and name in HEADER_FIELDS.values():
        return rf"\markup \override #'(line-width . {_LONGEST_CREDIT}) \wordwrap-string {string(text)}"
    return text_or_lines(text)


def _page_text(movement: Movement, below: bool) -> list[str]:
    lines = []
    for credit in (credit for credit in movement.credits if credit.below == below):
        column = rf"\column {{ {' '.join(map(string, credit.text.splitlines()))} }}"
        before, after = {"left": ("", ' ""'), "right": ('"" ', "")}.get(credit.alignment.value, ("", ""))
        lines += [rf"\markup \fill-line {{ {before}{column}{after} }}", ""]
    return lines
