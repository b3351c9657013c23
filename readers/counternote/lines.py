"""Sorts the lines of a text into a sheet."""

import re
from enum import Enum, auto

from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.notations.counternote.dialects import Dialect
from cnconvert.notations.counternote.editions import TWEAKS, Edition, edition_of
from cnconvert.notations.counternote.form import ROUND_NAME
from cnconvert.notations.counternote.holds import GROOVE_BODY
from cnconvert.notations.counternote.seeds import read_mode, read_seed
from cnconvert.notations.counternote.text import TWEAK
from cnconvert.notations.counternote.tweaks import FAMILIAR_STAGE_KEYS
from cnconvert.readers.counternote.sheet import BarText, Entry, Segment, Sheet, Stretch, TrackText, VoiceText
from cnconvert.readers.counternote.slips import in_lines

_BAR_NUMBER = re.compile(r"(\d+)((?:['’]\d+)*)\s*(#.*)?")
_VOICE = re.compile(r"([^\s|#\"]*)\s?\|")
_CONTINUATION = re.compile(r"([^\s|+#\"]*)\s?\+(?!\+)")
_ENTRY = re.compile(r"([A-Z][A-Z0-9_ -]*):(?=\s|$)")
_SUB_ENTRY = re.compile(r"([^\s:|]+):")
_GROOVE = re.compile(rf"\|{GROOVE_BODY}\|")
_RULE = re.compile(r"[—–_-]{3,}")
_FENCE = re.compile(r"^\s*(```|~~~)[\w. -]*$")
_TRAILING_REMARK = re.compile(r"[|+]\s+(#\s)")
_LISTS = ("VOICES", "RAPS")
_BLOCKS = {"###": "doc", "@@@": "def", "$$$": "script", "&&&": "tweak"}
_MOST_DIGITS = 9


class _Zone(Enum):
    SCORE_STAGE = auto()
    TRACK_STAGE = auto()
    MUSIC = auto()
    OUTSIDE = auto()


def sort_lines(text: str, dialect: Dialect, limits: Limits, log: Log) -> Sheet:
    lines = _inside_fences(text.split("\n"))
    framed = any(line.strip() == "++*" for line in lines)
    edition, tweaks = edition_of(text)
    if tweaks > TWEAKS:
        log.warn("newer-tweaks", f"this text has tweaks {tweaks}, from a later cnconvert; some may be read as text")
    sorter = _Sorter(Sheet(framed=framed, edition=edition, tweaks=tweaks), dialect, limits, log)
    for number, line in enumerate(lines, 1):
        line = line.rstrip()
        sorter.take(Stretch(line, number, len(line) - len(line.lstrip()), len(line)))
    if framed and sorter.zone is not _Zone.OUTSIDE:
        log.warn("open-frame", "expected `*++` at the end; the text may have been cut off", Place(len(lines)))
    sorter.close_track()
    return sorter.sheet


def _inside_fences(lines: list[str]) -> list[str]:
    """Blanks what is outside Markdown fences, if there are any, keeping the line numbers."""
    fences = [index for index, line in enumerate(lines) if ("```" in line or "~~~" in line) and _FENCE.match(line)]
    if not fences:
        return lines
    kept = [""] * len(lines)
    for first, last in zip(fences[::2], [*fences[1::2], len(lines)], strict=False):
        kept[first + 1 : last] = lines[first + 1 : last]
    if not any("|" in line for line in kept):
        return ["" if _FENCE.match(line) else line for line in lines]
    return kept


class _Sorter:
    def __init__(self, sheet: Sheet, dialect: Dialect, limits: Limits, log: Log) -> None:
        self.sheet, self.dialect, self.limits, self.log = sheet, dialect, limits, log
        self.zone = _Zone.OUTSIDE if sheet.framed else _Zone.MUSIC
        self.track = TrackText()
        self.bar: BarText | None = None
        self.unnumbered = False  # the bar has no number line, so a blank line or a repeated label ends it
        self.labels: dict[str, VoiceText] = {}
        self.segment: Segment | None = None  # the one that a chant would belong to
        self.rounds: list[str] = []
        self.cues: list[Stretch] = []
        self.list: Entry | None = None
        self.list_column = 0  # of its key
        self.block = ""
        self.bar_count = 0
        self.last_blank = 0  # a line number

    def take(self, line: Stretch) -> None:
        text = line.text
        if self.dialect.has_keys and self._take_aside(line, text):
            return
        if self.bar and text[-1:] in ("|", '"'):  # most lines; none of the cases below can be one of them
            self._take_music(line, text)
        elif not text or _RULE.fullmatch(text):
            self.last_blank = line.number
            if self.unnumbered:
                self._close_bar()
        elif text in ("++*", "+++", "*++") or (text == "***" and self.dialect.has_keys):
            self._take_frame(text)
        elif self.zone is _Zone.OUTSIDE:
            self.log.tally("outside-frame", "text outside `++*` and `*++` is ignored", line.place())
        elif text[0] == "#" and self.zone is not _Zone.MUSIC:
            self.cues.append(line)
        elif self.track.bars or not self._take_entry(line, text):
            self.zone, self.list = _Zone.MUSIC, None
            self._take_music(line, text)

    def close_track(self) -> None:
        self._close_bar()
        track = self.track
        if track.bars:
            track.closing_rounds, track.closing_cues, self.cues = self.rounds, self.cues, []
        if track.bars or track.stage:
            self.sheet.tracks.append(track)
        self.track, self.rounds, self.list = TrackText(), [], None

    def _take_frame(self, sign: str) -> None:
        if sign == "+++" and self.zone is _Zone.TRACK_STAGE:
            self.zone, self.list = _Zone.MUSIC, None
        elif sign == "+++" and not self.sheet.framed and not self.track.bars and self.track.stage:
            self.list = None
        else:
            self.close_track()
            self.zone = {"++*": _Zone.SCORE_STAGE, "*++": _Zone.OUTSIDE}.get(sign, _Zone.TRACK_STAGE)

    def _take_aside(self, line: Stretch, text: str) -> bool:
        """Docs, defs, scripts and tweak lines, which only the newest version has."""
        if text[:3] in _BLOCKS and self.block in ("", text[:3]):
            self.block = "" if self.block else text[:3]
            kind, start = _BLOCKS[text[:3]], line.start + 3
        elif self.block:
            kind, start = _BLOCKS[self.block], line.start
        elif text[:2] + text[:1] in _BLOCKS or text[:2] == "$ ":
            kind, start = _BLOCKS[text[0] * 3], line.start + 2
        else:
            return False
        body = line.line[start:].strip()
        if body and kind in ("def", "script"):
            self.log.tally("skipped-" + kind, f"{kind}s are not run", line.place())
        elif body:
            written = f"# #[{body}]#" if kind == "tweak" else f"## {body}"
            self.cues.append(Stretch(written, line.number, 0, len(written)))
        return True

    def _take_entry(self, line: Stretch, text: str) -> bool:
        start = line.start
        if self.dialect.stage_prefix and text[0] in "'‘’":
            start = line.stop - len(text[1:].lstrip())
            if start == line.stop:
                return True
        found = _ENTRY.match(line.line, start)
        listed = _SUB_ENTRY.match(line.line, start) if self.list else None
        is_new_entry = found and len(found[1]) > 2 and start <= self.list_column
        if self.list and listed and not is_new_entry:
            self.list.entries.append(Entry(listed[1], Stretch(line.line, line.number, listed.end(), line.stop)))
        elif found:
            value = Stretch(line.line, line.number, found.end(), line.stop)
            entry = Entry(self._stage_key(found[1].strip(), value), value)
            on_score = self.zone is _Zone.SCORE_STAGE or entry.key in ("SCORE", "NOTATION")
            (self.sheet.stage if on_score else self.track.stage).append(entry)
            self.list, self.list_column = entry if entry.key in _LISTS else None, start
        return bool(found or listed)

    def _stage_key(self, key: str, value: Stretch) -> str:
        if self.sheet.edition is Edition.FIRST:
            return key
        in_lines.warn_of_mistaken_entry(key, value, self.dialect, self.log)
        return "TRACK" if key == "TITLE" and self.zone is _Zone.TRACK_STAGE else FAMILIAR_STAGE_KEYS.get(key, key)

    def _take_music(self, line: Stretch, text: str) -> None:
        if text[0] == "#" or (self.dialect.has_keys and self._is_bare_cue(text)):
            self.cues.append(line)
        elif text[0] in '"“„”':
            if self.segment:
                self.segment.chants.append(line)
            else:
                self.log.error("stray-chant", "a chant goes under the voice that sings it", line.place())
        elif found := _BAR_NUMBER.fullmatch(text):
            self._open_numbered_bar(found, line)
        elif found := _VOICE.match(line.line, line.start):
            self._open_voice(found[1], line, found.end())
        elif found := _CONTINUATION.match(line.line, line.start):
            self._continue_voice(found[1], line, found.end())
        elif "|" in TWEAK.sub("", text):
            in_lines.report_bad_voice(line, self.dialect, self.log)
            self.segment = Segment(line)  # so that its chants draw no errors of their own
        else:
            self._take_round(line, text)

    def _take_round(self, line: Stretch, text: str) -> None:
        above = self.segment.music if self.segment and self.segment.music.number > self.last_blank else None
        if above and in_lines.lacks_opening_quote(line, self.log):
            return
        is_as_written = self.sheet.edition is not Edition.TYPED and self.last_blank == line.number - 1
        slip = in_lines.mistaken_voice(text, self.dialect)
        if not slip and not (is_as_written and ROUND_NAME.fullmatch(text)):
            slip = in_lines.mistaken_round(line, above, bool(self.track.bars), self.dialect)
        if slip:
            in_lines.report_mistaken_round(line, slip, self.log)
        self._close_bar()
        self.rounds.append(text)

    def _is_bare_cue(self, text: str) -> bool:
        first = text.split(maxsplit=1)[0]
        is_seed = read_seed(first, self.dialect) is not None or (first[0] == "X" and read_mode(first, self.dialect))
        return bool(text[0] == "@" or is_seed or (first[1:2].isdigit() and _GROOVE.fullmatch(first)))

    def _open_numbered_bar(self, found: re.Match[str], line: Stretch) -> None:
        numbers = re.findall(r"\d+", found[1] + found[2]) if found[2] else [found[1]]
        if max(map(len, numbers)) > _MOST_DIGITS:
            self.limits.check("bars", 10**_MOST_DIGITS, self.log, line.place())
        number, *laps = [int(number[-_MOST_DIGITS:]) for number in numbers]
        if 0 in laps:
            self.log.error("bad-lap", "laps count from 1", line.place())
        self._open_bar(BarText(number, line, tuple(sorted(set(laps)))))
        if found[3]:
            self.cues.append(Stretch(line.line, line.number, line.start + found.start(3), line.stop))
            self._hand_over_cues()

    def _open_bar(self, bar: BarText) -> BarText:
        self._close_bar()
        self.bar_count += 1
        bar.where.check_limit("bars", self.bar_count, self.limits, self.log)
        bar.rounds, self.rounds = self.rounds, []
        self.track.bars.append(bar)
        self.bar = bar
        self._hand_over_cues()
        return bar

    def _hand_over_cues(self) -> None:
        if self.bar and self.cues:
            self.bar.cues += self.cues
            self.cues = []

    def _close_bar(self) -> None:
        for voice in self.bar.voices if self.bar else ():
            if voice.is_open:
                music = voice.segments[-1].music
                self.log.warn(
                    "open-voice", "this voice ends in `+`, but no line goes on with it", music.place(music.stop)
                )
        self.bar, self.segment, self.unnumbered, self.labels = None, None, False, {}

    def _open_voice(self, label: str, line: Stretch, start: int) -> None:
        bar = self.bar
        if bar is None or (self.unnumbered and label in self.labels):
            bar = self._open_bar(BarText(self.track.bars[-1].number + 1 if self.track.bars else 1, line))
            self.unnumbered, bar.is_numbered = True, False
        if label in self.labels:
            in_lines.report_voice_twice(bar, label, line, self.log)
            bar = self._open_bar(BarText(bar.number + 1, line, is_numbered=False))
        if label.isdigit():
            message = "this number is read as a voice's label; a bar's number goes on a line of its own"
            self.log.tally("number-as-label", message, line.place())
        voice = VoiceText(label, [])
        if label:
            self.labels[label] = voice
        bar.voices.append(voice)
        self._add_segment(voice, line, start)

    def _continue_voice(self, label: str, line: Stretch, start: int) -> None:
        candidates = [self.labels.get(label)] if label else self.bar.voices if self.bar else []
        waiting = (voice for voice in candidates if voice and voice.is_open)
        # Blocks of unlabelled voices go on in their order, so the voice with the fewest lines comes first.
        voice = min(waiting, key=lambda voice: len(voice.segments), default=None)
        if voice:
            self._add_segment(voice, line, start)
        else:
            self.log.error("stray-continuation", "this line goes on with a voice, but none ends in ` +`", line.place())

    def _add_segment(self, voice: VoiceText, line: Stretch, start: int) -> None:
        text, stop = line.line, line.stop
        if text[-1] not in "|+" and (remark := _TRAILING_REMARK.search(text, start)):
            self.cues.append(Stretch(text, line.number, remark.start(1), stop))
            stop = remark.start() + 1
        voice.is_open = stop > start and text[stop - 1] == "+" and text[stop - 2] in " \t"
        if voice.is_open or (stop > start and text[stop - 1] == "|"):
            stop -= 1
        else:
            in_lines.report_open_voice(line, self.log)
        self.segment = Segment(Stretch(text, line.number, start, stop))
        voice.segments.append(self.segment)
        if self.cues:
            self._take_tweaks_above(voice)
            self._hand_over_cues()

    def _take_tweaks_above(self, voice: VoiceText) -> None:
        """A line with no cue sign is the voice's own. Over a whole stack, that needs the third edition's marker."""
        is_first = self.bar is not None and len(self.bar.voices) == len(voice.segments) == 1
        if self.sheet.tweaks >= 3 and not (is_first and self.sheet.edition is Edition.TYPED):
            voice.above += tuple(cue.number for cue in self.cues if cue.text.startswith("#["))
