"""Reads a track's bars in turn, and puts every sound on one line of time."""

import re
from bisect import bisect_right
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import pairwise

from cnconvert.diagnostics import Place
from cnconvert.notations.counternote.editions import Edition
from cnconvert.notations.counternote.holds import GROOVE_BODY, HOLDS, QUARTER, Groove, parse_groove
from cnconvert.notations.counternote.text import TWEAK
from cnconvert.readers.counternote.above import take_tweaks_above
from cnconvert.readers.counternote.arts import Context
from cnconvert.readers.counternote.bar_signs import BarCues
from cnconvert.readers.counternote.chants import Singer
from cnconvert.readers.counternote.cues import CueReader
from cnconvert.readers.counternote.groups import KnownGroups, known_groups
from cnconvert.readers.counternote.phrases import Phrase, read_phrase
from cnconvert.readers.counternote.reps import repeated
from cnconvert.readers.counternote.rings import hand_on_rings
from cnconvert.readers.counternote.sheet import BarText, Stretch, TrackText, VoiceText
from cnconvert.readers.counternote.slips import in_bars, in_tracks
from cnconvert.readers.counternote.sounds import (
    REP,
    SIGNS,
    STRUCK,
    TICKS_PER_32ND,
    TICKS_PER_QUARTER,
    Kind,
    Sound,
    Time,
    divided,
)
from cnconvert.readers.counternote.stage import Cast, Player
from cnconvert.readers.counternote.tokens import Token

OWN_GROOVE = re.compile(rf"(?=[0-9])({GROOVE_BODY})(?=\s|$)")
_LONG_VOICE = 20_000  # characters


@dataclass(slots=True)
class TimedBar:
    text: BarText
    cues: BarCues
    start: Time
    length: Time = 0
    jumps: list[Token] = field(default_factory=list)

    @property
    def end(self) -> Time:
        return self.start + self.length


@dataclass(slots=True)
class _Playing:
    """Where a player has got to."""

    singer: Singer
    held: Sound | None = None
    busy_until: Time = 0  # with a cut from an earlier bar
    bars: list[TimedBar] = field(default_factory=list)  # those that it has played in


@dataclass(slots=True)
class _VoiceBar:
    text: VoiceText
    player: Player
    phrase: Phrase
    groove: Groove


class Timeline:
    def __init__(self, track: TrackText, cast: Cast, context: Context) -> None:
        self.track, self.cast, self.context, self.log = track, cast, context, context.log
        self.cues = CueReader(context.setting.dialect, context.log, context.edition, context.tweaks)
        self.bars: list[TimedBar] = []
        self.was_seeded = False
        self.times: set[Time] = set()  # the onset and the length of every sound
        self._playing: dict[Player, _Playing] = {}
        self._has_rounds = any(bar.rounds for bar in track.bars)
        self._sound_count = 0
        self._rep_count = 0
        self._groups: KnownGroups | None = None

    def read(self) -> None:
        for index, text in enumerate(self.track.bars):
            bar = TimedBar(text, self.cues.read(text.number, text.cues), self.bars[-1].end if self.bars else 0)
            self.bars.append(bar)
            if not index or self.context.setting is not self.cues.setting:
                self.context.setting = self.cues.setting
                self._groups = known_groups(self.context)
            self.was_seeded |= self.cues.setting.seeded
            self._read_bar(bar, index)
        if self.bars:
            self._read_closing_cues()
            self._cover_last_cut()
            if self.context.states_third_edition:
                self._hand_on_rings()
            if self.context.edition is Edition.TYPED:
                in_bars.warn_of_sol_fa(self.track, self.context.setting, self.log)
            if self.context.edition is Edition.TYPED and not self.log.has_errors:
                in_tracks.warn_of_odd_bars(self.track.bars, [player.label for player in self.cast.declared], self.log)

    def _read_closing_cues(self) -> None:
        lines = self.track.closing_cues
        remarks = self.cues.read(0, lines).bar.remarks
        self.bars[-1].cues.bar.remarks += remarks
        if sum(bool(line.text.strip("# ")) for line in lines) > len(remarks):
            message = "no voice follows this cue, so it does nothing; a cue goes above its bar's voices"
            self.log.warn("stray-cue", message, lines[-1].place())

    def _read_bar(self, bar: TimedBar, index: int) -> None:
        players = self.cast.players_of([text.label for text in bar.text.voices])
        lines = [self._read_voice(text, player, bar) for text, player in zip(bar.text.voices, players, strict=True)]
        if len(set(players)) < len(players):
            self.log.error("voice-twice", f"bar {bar.text.number} has one voice twice", bar.text.where.place())
        if bar.text.number == 0:
            _remove_padding([line.phrase for line in lines])
        bar.length = max([line.phrase.length for line in lines], default=0)
        misfits = [line for line in lines if line.phrase.length != line.groove.length * TICKS_PER_32ND]
        if bar.length <= 0:
            bar.length = self._nominal(bar)
        elif misfits and not any(line.phrase.faulty for line in lines):
            if not [line for line in misfits if in_bars.warn_of_bar_signs(line.text, self.cues.dialect, self.log)]:
                self._check_fit(bar, max(lines, key=lambda line: line.phrase.length), index)
            self._note_short_voices(bar, lines)
        if bar.cues.length:
            self._cut_short(bar, lines, bar.cues.length * TICKS_PER_QUARTER)
        bar.text.where.check_limit("bar_length", bar.length // TICKS_PER_QUARTER, self.context.limits, self.log)
        for line in lines:
            if line.text.above and not line.phrase.faulty:
                take_tweaks_above(bar.cues.for_voices, line.text.above, line.phrase.sounds, self.log)
            self._enter(line, bar)
            if line.phrase.jumps:
                self._take_jumps(line.phrase.jumps, bar)
        self._pass_on_tweaks(bar, players)
        self._check_lines(bar, lines)

    def _check_lines(self, bar: TimedBar, lines: list[_VoiceBar]) -> None:
        in_bars.warn_of_stacked_lines(bar.text, len(self.cast.in_order), self.log)
        for line in lines:
            if not line.phrase.sounds and not line.phrase.faulty:
                in_bars.warn_of_empty_voice(line.text, bool(bar.jumps), self.cues.dialect, self.log)
            if self.cast.declared and not line.player.is_declared:
                in_bar = [other.player for other in lines]
                lacking = [(own.label, own.is_comp) for own in self.cast.declared if own not in in_bar]
                in_bars.warn_of_unlisted_voice(line.text, lacking, self.log)

    def _note_short_voices(self, bar: TimedBar, lines: list[_VoiceBar]) -> None:
        for line in lines:
            if 0 < line.phrase.length < bar.length == line.groove.length * TICKS_PER_32ND:
                last = line.text.segments[-1].music
                self.log.note(
                    "short-voice", "a voice is shorter than its bar, and silent for the rest", last.place(last.stop)
                )

    def _nominal(self, bar: TimedBar) -> Time:
        meter = bar.cues.bar.meter or self.cues.groove.meter
        return divided(4 * TICKS_PER_QUARTER * meter.beats, meter.unit)

    def _read_voice(self, text: VoiceText, player: Player, bar: TimedBar) -> _VoiceBar:
        playing = self._playing.get(player)
        if playing is None:
            playing = self._playing[player] = _Playing(Singer(self.context.limits, self.log))
        lines = [segment.music for segment in text.segments]
        groove = self._own_groove(lines, bar) or self.cues.groove
        if len(lines) > 1 or len(lines[0].line) > _LONG_VOICE:
            self._check_long_voice(lines, groove)
        phrase = self._groups.phrase(lines) if self._groups is not None and not player.is_comp else None
        if phrase is None:
            phrase = read_phrase(lines, self.context, groove.written * TICKS_PER_32ND, playing.held, player.is_comp)
            if Kind.REP in [sound.kind for sound in phrase.sounds]:
                _size_reps(phrase, playing.bars, groove)
        if self.context.edition is Edition.TYPED and not phrase.faulty:
            in_bars.report_rare_readings(text, self.context.setting, self.context.raps, self.log)
        self._sound_count += len(phrase.sounds)
        lines[0].check_limit("notes", self._sound_count, self.context.limits, self.log)
        if groove.compound and groove.written != groove.length:
            _squeeze(phrase, Fraction(groove.length, groove.written))
        return _VoiceBar(text, player, phrase, groove)

    def _check_long_voice(self, lines: list[Stretch], groove: Groove) -> None:
        """Adds up the holds of a very long voice without reading it."""
        if sum(line.stop - line.start for line in lines) > _LONG_VOICE:
            text = TWEAK.sub("", " ".join(line.text for line in lines))
            length = sum(text.count(hold) * value for hold, value in HOLDS.items()) * groove.length // groove.written
            self.context.limits.check("bar_length", length // QUARTER, self.log, lines[0].place())

    def _own_groove(self, lines: list[Stretch], bar: TimedBar) -> Groove | None:
        """Reads, and takes out of `lines`, a groove that touches the voice's opening `|`."""
        first = lines[0]
        found = OWN_GROOVE.match(first.line, first.start, first.stop)
        if found is None:
            return None
        lines[0] = replace(first, start=found.end())
        try:
            groove = parse_groove(found[1])
        except ValueError as error:
            self.log.error("bad-groove", str(error), first.place())
            return None
        if not groove.compound:
            self.cues.set_groove(groove)
            bar.cues.bar.meter = groove.meter
        return groove

    def _check_fit(self, bar: TimedBar, longest: _VoiceBar, index: int) -> None:
        cues, number = bar.cues, bar.text.number
        expected = longest.groove.length * TICKS_PER_32ND
        if bar.length in (expected, self._nominal(bar)) or cues.is_irregular or cues.length or not cues.bar.meter:
            return
        following = self.track.bars[index + 1] if index + 1 < len(self.track.bars) else None
        at_edge = bool(index == 0 or bar.text.rounds or following is None or following.rounds or bar.text.laps)
        is_short = bar.length < expected
        completes_pickup = following is None and index > 0 and bar.length + self.bars[0].length == expected
        if is_short and (number == 0 or completes_pickup or (at_edge and self._has_rounds)):
            return
        click = longest.groove.click * TICKS_PER_32ND
        has = Fraction(bar.length) / click
        voice = longest.player.label or str(bar.text.voices.index(longest.text) + 1)
        message = (
            f"bar {number}, voice {voice} has {_mixed(has)} click{'' if has == 1 else 's'};"
            f" the groove has {_mixed(Fraction(expected, click))}"
        )
        last = longest.text.segments[-1].music
        beyond = (sound.place for sound in longest.phrase.sounds if sound.end > expected)
        place: Place = next(beyond, last.place(last.stop))
        if is_short and index == 0 and number == 1 and following:
            message += "; a pickup is bar `0`"
            place = replace(place, mends=(in_tracks.renumbering_from_zero(self.track.bars),))
        excused = at_edge and (is_short or self._has_rounds)
        (self.log.note if excused else self.log.warn)("bar-length", message, place)

    def _cut_short(self, bar: TimedBar, lines: list[_VoiceBar], length: Fraction) -> None:
        """A bar that holds cannot measure is written a little long, and its last sounds end with it."""
        sounds = [sound for line in lines for sound in line.phrase.sounds]
        if any(sound.onset >= length and sound.kind is Kind.STRUCK for sound in sounds):
            self.log.warn(
                "bad-tweak", "a sound starts after the bar's stated length, which is ignored", sounds[0].place
            )
            return
        bar.length = _simplest(length)
        for sound in sounds:
            sound.onset = min(sound.onset, bar.length)
            sound.length = min(sound.length, bar.length - sound.onset)
            if not sound.length:
                sound.kind = Kind.SIGNS

    def _enter(self, line: _VoiceBar, bar: TimedBar) -> None:
        playing, entered = self._playing[line.player], line.player.sounds
        first, start, busy_until = len(entered), bar.start, playing.busy_until
        for sound in line.phrase.sounds:
            sound.onset += start
            if sound.onset < busy_until and sound.kind is not SIGNS:
                self._overlap(sound, busy_until)
            if sound.kind is STRUCK:
                playing.held = sound
            if sound.kind is REP:
                copies = self._repeated(sound, entered, playing.bars[-sound.reps_bars :] if sound.reps_bars else [])
                self.times.update([time for copy in copies for time in (copy.onset, copy.length)])
                entered += copies
            else:
                self.times.add(sound.onset)
                self.times.add(sound.length)
                entered.append(sound)
            if sound.onset + sound.length > playing.busy_until:
                playing.busy_until = sound.onset + sound.length
        playing.bars.append(bar)
        if not [segment for segment in line.text.segments if segment.chants]:
            return
        if line.player.is_comp:
            in_tracks.warn_of_chant_under_comp(bar.text, line.text, self.log)
        elif not line.phrase.faulty:
            playing.singer.sing(line.text.segments, entered[first:])

    def _overlap(self, sound: Sound, busy_until: Time) -> None:
        """While a cut runs on from an earlier bar, `aa` only marks its place."""
        if sound.kind not in (Kind.TIE, Kind.BREATH):
            self.log.error("bad-cut", "expected `aa` here: the cut from the bar before is still going on", sound.place)
        if sound.end <= busy_until:
            sound.kind, sound.length = Kind.SIGNS, 0
        else:
            sound.onset, sound.length = busy_until, sound.end - busy_until

    def _repeated(self, rep: Sound, earlier: list[Sound], bars: list[TimedBar]) -> list[Sound]:
        """Copies of the sounds of the last bars, or of the time just before."""
        start = bars[0].start if bars else rep.onset - rep.length
        stop = bars[-1].end if bars else rep.onset
        if start < 0 or len(bars) < rep.reps_bars:
            self.log.error("bad-rep", "this rep goes back further than the voice has played", rep.place)
            return []
        copies = [replace(rep, kind=Kind.SIGNS, length=0)]
        first = bisect_right(earlier, start, key=lambda sound: sound.onset)
        while first and earlier[first - 1].end >= start and earlier[first - 1].onset < stop:
            first -= 1
        self._rep_count += len(earlier) - first + 1
        self.context.limits.check("expansion", self._rep_count, self.log, rep.place)
        is_whole = self.context.states_third_edition
        for sound in earlier[first:]:
            onset, end = max(sound.onset, start), min(sound.end, stop, start + rep.length)
            if onset < end:
                copies.append(repeated(sound, rep, rep.onset + onset - start, end - onset, is_whole))
        return copies

    def _take_jumps(self, jumps: list[Token], bar: TimedBar) -> None:
        named = [jump for jump in jumps if jump.text[1:].strip()]
        if named and bar.jumps and [jump.text[1:].strip() for jump in named] != [j.text[1:].strip() for j in bar.jumps]:
            message = "the voices of this bar jump differently; the first is followed"
            self.log.warn("jumps-differ", message, named[0].line.place(named[0].position))
        bar.jumps = bar.jumps or named

    def _pass_on_tweaks(self, bar: TimedBar, players: list[Player]) -> None:
        """A cue's other tweaks belong to the voices under it: one voice of each part."""
        if not bar.cues.for_voices:
            return
        firsts = {id(player.part): player for player in reversed(players or list(self.cast.players.values()))}
        for signs in bar.cues.for_voices:
            players = list(firsts.values())
            for player in players[-1:] if "system" in signs.tweaks[0].words else players:
                place = bisect_right(player.sounds, bar.start, key=lambda sound: sound.onset)
                player.sounds.insert(place, replace(signs, onset=bar.start))

    def _hand_on_rings(self) -> None:
        starts = [bar.start for bar in self.bars]
        for host, guest in pairwise(self.cast.in_order):
            played = self._playing[guest].bars if guest in self._playing else []
            hand_on_rings(host, guest, starts, {bar.start for bar in played})

    def _cover_last_cut(self) -> None:
        last = self.bars[-1]
        end = max((playing.busy_until for playing in self._playing.values()), default=0)
        if end > last.end:
            self.log.warn("bar-length", "a cut runs past the last bar, which grows to hold it", last.text.where.place())
            last.length = end - last.start


def _remove_padding(phrases: list[Phrase]) -> None:
    padding = min((phrase.opening for phrase in phrases if phrase.length), default=0)
    if padding < max((phrase.length for phrase in phrases), default=0):
        for phrase in phrases:
            phrase.length -= min(padding, phrase.length)
            for sound in phrase.sounds:
                sound.onset = max(0, sound.onset - padding)


def _size_reps(phrase: Phrase, played: list[TimedBar], groove: Groove) -> None:
    """A rep of whole bars lasts as long as they did, and one of several bars runs on into the next."""
    for rep in phrase.sounds:
        if rep.kind is Kind.REP and rep.reps_bars and played and rep is phrase.sounds[-1]:
            stretch = Fraction(groove.written, groove.length)
            bars = played[-rep.reps_bars :]
            phrase.length = _simplest(rep.onset + bars[0].length * stretch)
            rep.length = _simplest((bars[-1].end - bars[0].start) * stretch)


def _squeeze(phrase: Phrase, ratio: Fraction) -> None:
    phrase.length, phrase.opening = _simplest(phrase.length * ratio), _simplest(phrase.opening * ratio)
    for sound in phrase.sounds:
        sound.onset, sound.length = _simplest(sound.onset * ratio), _simplest(sound.length * ratio)


def _simplest(time: Time) -> Time:
    return time.numerator if time.denominator == 1 else time


def _mixed(number: Fraction) -> str:
    """`4`, `4 1/2`."""
    units, rest = divmod(number, 1)
    return " ".join(str(part) for part in (units, rest) if part) or "0"
