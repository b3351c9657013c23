"""Bars and tracks that can be read, but hardly as they were meant."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from cnconvert.diagnostics import Edit, Log
from cnconvert.notations.counternote.dialects import BREATH, TIE, Dialect
from cnconvert.notations.counternote.holds import DEFAULT_GROOVE, GROOVE_BODY
from cnconvert.notations.counternote.raps import Rap
from cnconvert.notations.counternote.text import TWEAK
from cnconvert.notations.counternote.words import Setting, read_word
from cnconvert.readers.counternote.sheet import BarText, Stretch, TrackText, VoiceText
from cnconvert.readers.counternote.slips.advice import advice_for, lap_advice, major_scale, repeat_advice
from cnconvert.readers.counternote.slips.in_tracks import numbering, relabelling
from cnconvert.readers.counternote.slips.in_voices import Surroundings, mends_for
from cnconvert.readers.counternote.slips.mends import rewriting, writing

_SOL_FA = frozenset({"do", "re", "mi", "fa", "so", "sol", "la", "ti", "si"})
_MOST_LABELS = 3
_SIXTEENTHS = re.compile(r"(?<!\S)([a-z]{2}),([a-z]{2})'([a-z]{2}),([a-z]{2})(?!\S)")


def warn_of_bar_signs(voice: VoiceText, dialect: Dialect, log: Log) -> bool:
    """For a voice that does not fit its groove. Returns whether a sign at a bar line is why."""
    first, last = voice.segments[0].music, voice.segments[-1].music
    found = [
        (line.place(index), f"this `:` is a sixteenth, and no repeat sign; {repeat_advice(dialect)}")
        for line, index in ((first, first.start), (last, last.stop - 1))
        if line.start < line.stop and line.line[index] == ":" and not line.line[index - 1].isalpha()
    ]
    if ending := re.match(r"[12]\.(?=\s)", first.text):
        found.append((first.place(), f"this `{ending[0]}` is a groove; {lap_advice(dialect)}"))
    for place, message in found:
        log.warn("repeat-sign", message, place)
    return bool(found)


def warn_of_empty_voice(voice: VoiceText, has_jumps: bool, dialect: Dialect, log: Log) -> None:
    """For a voice with no sounds."""
    music = voice.segments[0].music
    if re.fullmatch(GROOVE_BODY, music.text) and music.text[0].isdigit():
        cue = f"{dialect.cue} {music.line.strip()[:60]}"
        mends = () if voice.label else (rewriting(replace(music, start=0, stop=len(music.line)), cue),)
        log.warn("cue-as-voice", f"this is a silent voice; a cue is `{cue}`", music.place(mends=mends))
    elif music.text.strip() == dialect.jump != dialect.rep and not has_jumps:
        mend = writing(dialect.rep, Edit(music.number, music.start, music.stop, f" {dialect.rep} "))
        log.warn("lone-jump", f"this bar is silent; `{dialect.rep}` repeats the bar before", music.place(mends=(mend,)))


def warn_of_unlisted_voice(voice: VoiceText, lacking: Sequence[tuple[str, bool]], log: Log) -> None:
    """`lacking` has each label under `VOICES:` that the bar is without, and whether it is a comp's."""
    music = voice.segments[0].music
    words = [word[0] for word in _words(music)]
    is_chords = not all(word.islower() for word in words) and all(map(_may_be_in_comp, words))
    comps = [label for label, is_comp in lacking if is_comp]
    others = [label for label, is_comp in lacking if not is_comp]
    if is_chords and comps and not voice.label:
        message = f"these chords are played, on a staff of their own; chord symbols need their label, `{comps[0]}|`"
        log.warn("unlabelled-comp", message, music.place(mends=(relabelling(voice, comps[0]),)))
    elif voice.label and others:
        message = f"`VOICES:` has no `{voice.label[:40]}`, so this is another instrument"
        mends = tuple(relabelling(voice, label) for label in others[:_MOST_LABELS])
        log.tally("unknown-voice", message, music.place(music.line.find(voice.label), mends))


def _may_be_in_comp(word: str) -> bool:
    return word in (TIE, BREATH) or not word.islower()


def warn_of_stacked_lines(bar: BarText, declared: int, log: Log) -> None:
    if not bar.is_numbered and sum(not voice.label for voice in bar.voices) > max(1, declared):
        message = (
            "lines with no bar number between them sound together;"
            " put a number on a line above each bar, or label the voices if they are meant to"
        )
        mends = () if declared > 1 or any(voice.label for voice in bar.voices) else (numbering(bar.voices, bar.number),)
        log.tally("stacked-lines", message, bar.voices[1].segments[0].music.place(mends=mends))


def warn_of_sol_fa(track: TrackText, setting: Setting, log: Log) -> None:
    used: dict[str, Stretch] = {}
    for music in (segment.music for bar in track.bars for voice in bar.voices for segment in voice.segments):
        for word in _words(music):
            if word[0] not in _SOL_FA and word[0] not in (TIE, BREATH):
                return
            used.setdefault(word[0], music)
    if len(used.keys() & _SOL_FA) > 2 and "re" in used and used.keys() & {"do", "mi"}:
        message = (
            f"these words are not read as sol-fa; under a seed, do re mi fa sol la ti are `{major_scale(setting)}`"
        )
        log.warn("lookalike", message, used["re"].place())


def report_rare_readings(voice: VoiceText, setting: Setting, raps: Mapping[str, Rap], log: Log) -> None:
    """Drifts and syncs that one letter too many or a habit would also give."""
    for music in (segment.music for segment in voice.segments):
        for word in _words(music, shortest=3):
            reading = None if word[0] in raps else read_word(word[0], setting)
            if reading and reading.cents:
                start, message = music.start + word.start(), f"`{word[0]}` is a microtone"
                if advice := advice_for(word[0], True, setting, raps):
                    around = Surroundings(setting, raps, is_comp=False, full_length=DEFAULT_GROOVE.length)
                    mends = mends_for(advice, music, start, start + len(word[0]), around)
                    log.warn("lookalike", f"{message}; {advice.text}", music.place(start, mends))
                else:
                    log.note("drift", f"{message}: its last letter adds {reading.cents:+d} cents", music.place(start))
        for cut in _SIXTEENTHS.finditer(music.text) if setting.dialect.sync == "'" else ():
            if cut[2] != cut[3] and all(word in raps for word in cut.groups()):
                apart, at = cut[0].replace("'", " "), music.start + cut.end(2)
                message = f"`'` joins two raps, so this is a triplet; four sixteenths are `{apart}`"
                log.note(
                    "sync-in-cut", message, music.place(at, (writing(apart, Edit(music.number, at, at + 1, " ")),))
                )


def _words(music: Stretch, shortest: int = 2) -> Iterator[re.Match[str]]:
    sounds = TWEAK.sub(lambda found: " " * len(found[0]), music.text).partition("%")[0]
    return re.finditer(rf"[A-Za-z]{{{shortest},}}", sounds)
