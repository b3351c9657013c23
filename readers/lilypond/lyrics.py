"""Sets each line of lyrics under the notes of its voice."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from dataclasses import replace
from fractions import Fraction

from cnconvert.model import ELISION, Event, Lyric, Syllabic
from cnconvert.readers.lilypond.contexts import Context, Level, Placed
from cnconvert.readers.lilypond.files import Files
from cnconvert.readers.lilypond.music import Sort, text_of
from cnconvert.readers.lilypond.notes import is_unseen
from cnconvert.readers.lilypond.voices import Entry


class LyricsReader:
    def __init__(self, entries: dict[Context, list[Entry]], files: Files) -> None:
        """`entries` are those of each voice."""
        self._files = files
        self._notes = {voice: [one for one in sung if one.event.notes] for voice, sung in entries.items()}
        self._named: defaultdict[str, list[Context]] = defaultdict(list)
        self._by_time: defaultdict[Context | None, dict[Fraction, Entry]] = defaultdict(dict)  # by staff
        for voice, notes in self._notes.items():
            self._named[voice.name].append(voice)
            for entry in notes if voice.type != "NullVoice" and voice.level is Level.VOICE else ():
                if not entry.event.grace:
                    self._by_time[voice.home].setdefault(entry.placed.time, entry)
        self._verses: Counter[Context | None] = Counter()

    def read(self, line: Context, staff_above: Context) -> None:
        """One line may follow one voice after another."""
        passages: defaultdict[object, list[Placed]] = defaultdict(list)
        for placed in line.steps:
            if placed.step.sort is Sort.SYLLABLE:
                passages[placed.follows].append(placed)
        verse = 0
        for syllables in passages.values():
            syllables.sort(key=lambda one: one.time)
            singer, hosts = self._hosts(syllables, staff_above)
            if not verse:
                numbered = re.search("[Vv]erse([1-9][0-9]?)$", line.name)
                verse = self._verses[singer] = max(self._verses[singer] + 1, int(numbered[1]) if numbered else 0)
            self._sing(syllables, [host.event if host else None for host in hosts], verse)

    def _hosts(self, syllables: list[Placed], staff_above: Context) -> tuple[Context | None, list[Entry | None]]:
        """Returns who sings them, and the note for each."""
        follows = syllables[0].follows
        name = follows[0] if follows else text_of(syllables[0].properties.get("associatedVoice"))
        voices = self._voices(name) if name else []
        staff = voices[0].home if voices and voices[0].level is Level.VOICE else staff_above
        hosts: list[Entry | None]
        if follows:
            hosts = self._following(syllables, voices, follows[1])
            if voices and (voices[0].type == "NullVoice" or voices[0].level is Level.LINE):
                hosts = [host and self._by_time[staff].get(host.placed.time) for host in hosts]
        else:
            own = {entry.placed.time: entry for voice in voices for entry in self._notes[voice] if entry.event.length}
            hosts = self._under(syllables, own or self._by_time[staff])
        return voices[0] if voices else staff, hosts

    def _voices(self, name: str | Context) -> list[Context]:
        """A name may be given to one voice after another on a staff."""
        if isinstance(name, Context):
            return [name] if name in self._notes else []
        named = self._named.get(name, [])
        return [voice for voice in named if voice.home is named[0].home]

    def _following(self, syllables: list[Placed], voices: list[Context], start: Fraction) -> list[Entry | None]:
        """A syllable's time is its place in the line. It moves on by a note for each, and past any melisma."""
        notes, name = self._in_order(voices), None
        index = bisect_left(notes, start, key=lambda entry: entry.placed.time)
        hosts: list[Entry | None] = []
        count, host = 0, None
        for syllable in syllables:
            properties = syllable.properties
            while count <= syllable.time:
                while index < len(notes) and not _takes_syllable(notes[index], syllable):
                    index += 1
                host = notes[index] if index < len(notes) else None
                index, count = index + 1, count + 1
            hosts.append(host)
            # A change of voice takes effect a syllable late.
            if host and (wanted := text_of(properties.get("associatedVoice"))) != (name or "") and wanted:
                notes, name = self._in_order(self._voices(wanted)), wanted
                self._files.spend("expansion", len(notes), syllable.step.spot)
                index = bisect_left(notes, host.placed.time + host.placed.length, key=lambda one: one.placed.time)
        return hosts

    def _under(self, syllables: list[Placed], notes: dict[Fraction, Entry]) -> list[Entry | None]:
        """Syllables with durations of their own need not meet a note. One that does not takes the nearest."""
        times, hosts = sorted(notes), list[Entry | None]()
        for syllable in syllables:
            index = bisect_left(times, syllable.time)
            if index and (index == len(times) or times[index] >= syllable.time + syllable.length):
                index -= 1
            hosts.append(notes[times[index]] if times else None)
            if times and times[index] != syllable.time and text_of(syllable.step.content).strip():
                message = "a syllable that starts between notes is set under the nearest"
                self._files.warn("lilypond-lyrics", message, syllable.step.spot)
        return hosts

    def _in_order(self, voices: list[Context]) -> list[Entry]:
        return sorted((entry for voice in voices for entry in self._notes[voice]), key=lambda one: one.placed.time)

    def _sing(self, syllables: list[Placed], events: list[Event | None], verse: int) -> None:
        starts_word = True
        sung: list[tuple[Placed, Event | None, str, set[str]]] = []
        for syllable, event in zip(syllables, events, strict=True):
            signs = {post.name for post in syllable.step.posts}
            if text := text_of(syllable.step.content).strip():
                sung.append((syllable, event, text, signs))
            elif sung:
                sung[-1][3].update(signs)  # a hyphen may follow the `_` of a melisma
        for syllable, event, text, signs in sung:
            ends_word = "--" not in signs
            label = text_of(syllable.properties.get("stanza")).strip()
            lyric = Lyric(
                text,
                verse,
                Syllabic.of(starts_word=starts_word, ends_word=ends_word),
                extend="__" in signs,
                hidden=is_unseen(syllable.properties, "LyricText."),
                label=label,
            )
            starts_word = ends_word
            if event:
                _add_lyric(event, lyric)
            else:
                self._files.warn("lilypond-lyrics", "a syllable that has no note is left out", syllable.step.spot)


def _add_lyric(event: Event, lyric: Lyric) -> None:
    if before := next((other for other in event.lyrics if other.verse == lyric.verse), None):
        text = before.text + ELISION * before.syllabic.ends_word + lyric.text
        syllabic = Syllabic.of(starts_word=before.syllabic.starts_word, ends_word=lyric.syllabic.ends_word)
        lyric = replace(before, text=text, syllabic=syllabic)
    event.lyrics = (*(other for other in event.lyrics if other is not before), lyric)


def _takes_syllable(entry: Entry, syllable: Placed) -> bool:
    if entry.event.grace and syllable.properties.get("includeGraceNotes") is not True:
        return False
    return not entry.holds_syllable or syllable.properties.get("ignoreMelismata") is True
