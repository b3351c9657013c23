"""A part's variables, and the staves, words and chord names that use them."""

from dataclasses import replace

from cnconvert.analysis.clefs import infer_clefs
from cnconvert.model import ClefChange, ClefSign, Direction, Movement, Part, Transposition
from cnconvert.model.walk import notes_of
from cnconvert.notations.fretboards import GUITAR_TUNING
from cnconvert.notations.general_midi import drum
from cnconvert.notations.lilypond import DRUM_NAMES, HEAD_STYLES, MIDI_INSTRUMENTS
from cnconvert.writers.lilypond.chords import chord_lines, figure_lines
from cnconvert.writers.lilypond.directions import StaffDirections
from cnconvert.writers.lilypond.lanes import Sheet, Signs
from cnconvert.writers.lilypond.lyrics import verse_lines
from cnconvert.writers.lilypond.notes import Kind, drum_key
from cnconvert.writers.lilypond.text import Variables, block, spelled_number, text_or_lines
from cnconvert.writers.lilypond.values import absolute_pitch
from cnconvert.writers.lilypond.voices import VoiceBar, VoiceWriter
from cnconvert.writers.measures.movement import Measure
from cnconvert.writers.measures.pitches import LETTERS, position_of

_CONTEXTS = {Kind.STAFF: "", Kind.DRUMS: "Drum", Kind.TAB: "Tab"}
_MIDDLE_LINE = 7 * 4 + LETTERS.index("B")


def at_fretted_pitch(part: Part, movement: Movement) -> Part:
    """LilyPond frets the written pitch, so a guitar's octave moves from its transposition into its clef."""
    clefs = [*infer_clefs(part, movement), *(clef for clef in part.directions if isinstance(clef, ClefChange))]
    shifts = [shift for shift in part.directions if isinstance(shift, Transposition)]
    if not shifts or not (part.tab_twin or any(clef.clef.sign is ClefSign.TAB for clef in clefs)):
        return part
    directions: list[Direction] = [one for one in part.directions if not isinstance(one, ClefChange | Transposition)]
    for change in clefs:
        shift = next((one for one in shifts if not one.staff_only or one.staff == change.staff), None)
        octaves = shift.semitones // 12 if shift and not shift.fifths and change.clef.sign is not ClefSign.TAB else 0
        directions.append(replace(change, clef=replace(change.clef, octaves=change.clef.octaves or octaves)))
    return replace(part, directions=sorted(directions, key=lambda direction: direction.onset))


class PartWriter:
    def __init__(self, sheet: Sheet, number: int, measures: list[Measure], variables: Variables, subject: str) -> None:
        """`subject` is what its variables are named after."""
        self._sheet, self._number, self._measures = sheet, number, measures
        self._variables, self._subject = variables, subject
        self._part = part = sheet.movement.parts[number]
        self._kinds = [self._kind(staff) for staff in range(part.staves)]
        self._tuning = part.instrument.tuning or GUITAR_TUNING
        self._staff_subjects = [f"{subject} {self._staff_word(staff)}" for staff in range(part.staves)]
        self._staff_names = [variables.name(words, "Staff") for words in self._staff_subjects]
        self._twin_voices: list[str] = []

    def contexts(self, global_command: str) -> list[str]:
        part = self._part
        lines = []
        for text in chord_lines(self._sheet, self._number, self._measures)[::-1]:
            lines.append(r"\new ChordNames " + self._define(self._subject, "Harmony", r"\chordmode", text))
        if part.instrument.tuning and Kind.TAB not in self._kinds and not part.tab_twin:
            self._sheet.lose("tuning", "a tuning with no tablature is", 0, self._number)
        voices = self._voices()
        is_group = part.staves > 1 or part.tab_twin
        staves = [
            line
            for staff in range(part.staves)
            for line in self._staff(staff, [voice for voice in voices if voice.home == staff], global_command, is_group)
        ]
        if part.tab_twin:
            settings = [self._tuning_setting(), r"\remove Staff_performer"]
            staves += block(rf"\new TabStaff{_with(settings)} <<", [global_command, *self._twin_voices], ">>")
        if is_group:
            group = (
                "PianoStaff" if all(kind is Kind.STAFF for kind in self._kinds) and not part.tab_twin else "StaffGroup"
            )
            staves = block(rf"\new {group}{_with(self._names())} <<", staves, ">>")
        lines += staves
        if text := figure_lines(self._sheet, self._number):
            lines.append(r"\new FiguredBass " + self._define(self._subject, "Figures", r"\figuremode", text))
        return lines

    def _voices(self) -> list[VoiceWriter]:
        by_number: dict[int, list[VoiceBar | None]] = {}
        for index, measure in enumerate(self._measures):
            heads = {note: head for note, (head, _) in measure.heads().notes.items()}
            for voice in measure.voices:
                if voice.number not in by_number:
                    by_number[voice.number] = [None] * len(self._measures)
                by_number[voice.number][index] = VoiceBar.of(measure, voice, heads)
        writers = []
        for _, bars in sorted(by_number.items()):
            kind = self._kinds[next(bar.voice.home for bar in bars if bar)]
            strings = len(self._tuning) if Kind.TAB in self._kinds or self._part.tab_twin else 0
            writers.append(VoiceWriter(self._sheet, self._number, bars, kind, strings))
        return writers

    def _staff(self, staff: int, voices: list[VoiceWriter], global_command: str, is_in_group: bool) -> list[str]:
        kind, context, subject = self._kinds[staff], _CONTEXTS[self._kinds[staff]], self._staff_subjects[staff]
        # A tablature twin plays the same variables, and has no use for clefs and dynamics.
        onsets = voices[0].onsets() if voices and not self._part.tab_twin else set()
        directions = StaffDirections(self._sheet, self._number, staff, onsets)
        if kind is Kind.STAFF:
            directions.add_settings(self._measures)
        elif kind is Kind.TAB:
            directions.add_settings(self._measures, only_keys=True)
        directions.add_signs()
        reachable = [name if other is kind else "" for name, other in zip(self._staff_names, self._kinds, strict=True)]
        content, words = [global_command], []
        for rank, voice in enumerate(voices):
            name = self._variables.name(subject, "Music")
            lines = voice.lines(directions.in_voice if rank == 0 else Signs(), reachable)
            verses = self._verses(voice)
            if verses:
                lines.insert(0, r"\set melismaBusyProperties = #'() \dynamicUp")
            mode = r"\drummode" if kind is Kind.DRUMS else voice.notes.relative.opening
            command = self._variables.define(name, mode, lines)
            content.append(rf'\new {context}Voice = "{name}" {command}')
            self._twin_voices.append(rf"\new TabVoice {command}")
            for place, (number, verse) in enumerate(verses.items(), 1):
                lyrics = r"\new Lyrics" + f' = "{name}Verse{number}"' * (number != place)
                words.append(rf'{lyrics} \lyricsto "{name}" ' + self._define(subject, "Verse", r"\lyricmode", verse))
        if directions.on_spacers:
            lines = self._sheet.lines(self._sheet.spacers(directions.on_spacers))
            lines = [r"\dynamicUp"] * bool(words) + lines
            content.append(rf"\new {context}Voice " + self._define(subject, "Signs", "", lines))
        settings = ([] if is_in_group else self._names()) + self._staff_settings(staff)
        return [
            *block(rf'\new {context}Staff = "{self._staff_names[staff]}"{_with(settings)} <<', content, ">>"),
            *words,
        ]

    def _verses(self, voice: VoiceWriter) -> dict[int, list[str]]:
        """The text of each verse that it sings, by its number."""
        numbers = sorted({lyric.verse for event in voice.sung for lyric in event.lyrics if lyric.text})
        for rest in (event for event in voice.events if event.lyrics and not event.notes):
            self._sheet.lose("lyric", "a syllable on a rest is", rest.onset, self._number)
        for event in voice.sung:
            for _ in (lyric for lyric in event.lyrics if lyric.extend and not lyric.syllabic.ends_word):
                message = "inside a word, a hyphen takes the place of a melisma line in LilyPond"
                self._sheet.report.note("lost-melisma", message, event.onset, self._sheet.movement.parts[self._number])
        on_graces = any(event.grace and event.lyrics for event in voice.sung)
        events = [event for event in voice.sung if on_graces or not event.grace]
        opening = [r"\set includeGraceNotes = ##t"] * on_graces
        return {number: opening + verse_lines(events, number) for number in numbers}

    def _define(self, subject: str, role: str, mode: str, lines: list[str]) -> str:
        return self._variables.define(self._variables.name(subject, role), mode, lines)

    def _kind(self, staff: int) -> Kind:
        notes = [note for voice in self._part.voices if voice.staff == staff for note in notes_of(voice)]
        if notes and all(note.unpitched for note in notes):
            return Kind.DRUMS
        return Kind.TAB if self._measures[0].setting.staves[staff].is_tab else Kind.STAFF

    def _staff_word(self, staff: int) -> str:
        if self._part.staves == 2:
            return ("upper", "lower")[staff]
        return spelled_number(staff + 1) if self._part.staves > 1 else ""

    def _names(self) -> list[str]:
        names = {"instrumentName": self._part.name, "shortInstrumentName": self._part.abbreviation}
        return [f"{setting} = {text_or_lines(name)}" for setting, name in names.items() if name]

    def _staff_settings(self, staff: int) -> list[str]:
        kind, program = self._kinds[staff], self._part.instrument.program
        if kind is Kind.DRUMS:
            lines = self._measures[0].setting.staves[staff].lines
            return [self._drum_table(staff), *[rf"\override StaffSymbol.line-count = #{lines}"] * (lines != 5)]
        settings = [] if program is None else [f'midiInstrument = "{MIDI_INSTRUMENTS[program]}"']
        if kind is Kind.TAB:
            settings.append(self._tuning_setting())
            settings += [r"\tabFullNotation"] * (self._part.staves == 1)
        elif self._part.tab_twin or Kind.TAB in self._kinds:
            settings.append(r"\omit StringNumber")
        return settings

    def _tuning_setting(self) -> str:
        """Frets count from the capo."""
        pitches = (absolute_pitch(pitch + self._part.instrument.capo) for pitch in self._tuning)
        return rf"stringTunings = \stringTuning <{' '.join(pitches)}>"

    def _drum_table(self, staff: int) -> str:
        """LilyPond's own table has no place for half of the drums."""
        notes = (note for voice in self._part.voices if voice.staff == staff for note in notes_of(voice))
        entries = []
        for key, note in sorted({drum_key(note): note for note in notes}.items()):
            head = drum(key).head
            style = HEAD_STYLES[head] if head else "default"
            entries.append(f"({DRUM_NAMES[key][1]} {style} #f {position_of(note) - _MIDDLE_LINE})")
        return f"drumStyleTable = #(alist->hash-table '({' '.join(entries)}))"


def _with(settings: list[str]) -> str:
    return rf" \with {{ {' '.join(settings)} }}" if settings else ""
