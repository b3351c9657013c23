"""A second reader of Counternote 0.9.0, which shares no code with the product.

It deletes the tweaks, keeps only notes and play order, and refuses whatever the language leaves open.
The older letters are refused too, since the writer must not use them.
"""

import math
import re
from collections import Counter
from dataclasses import dataclass, field, replace
from fractions import Fraction

HOLDS = {hold: Fraction(2**power, 8) for power, hold in enumerate(";:,.-=")}
TONE_STARTS = "mbfzsltndcrk"
TONE_FILES = dict(zip(["or", "ar", "r", "u", "o", "a", "e", "i", "l", "al", "il"], range(-5, 6), strict=True))
SPAN_FILES = dict(zip(["mw", "my", "m", "p", "v", "h", "l", "t", "n", "nw", "ny"], range(-5, 6), strict=True))
RHYMES = dict(zip("vlmnzaruoeip", range(-5, 7), strict=True))
DRIFTS = dict(zip("vlmnzaruoeip", (-42, -33, -25, -17, -8, 0, 8, 17, 25, 33, 42, 50), strict=True))
DEGREES = "XRWBJYPVLMNZ"
DRUMS = "pf ks kk bm dn dm gn gm tx ts xt st xd kt cx xp cs sp kl tt dd"
OTHER_RAPS = "sw hx nh xh ss xs xx rk dt lt dk tk hd sd rf ws rn ck cp jz lh"
RAPS = {*DRUMS.split(), *OTHER_RAPS.split()}

HOLD = r"[;:,.\-=]"
SPAN_START = "mw|my|nw|ny|[mpvhltn]"
RHYME = "[vlmnzaruoeip]"
TONE = re.compile(rf"([{TONE_STARTS}])(or|ar|al|il|[ruoaeil])({RHYME})?")
SPAN = re.compile(rf"({SPAN_START})({RHYME})({RHYME})?")
KNIT = re.compile(rf"({SPAN_START})?([A-Z])((?:{RHYME}(?:x*{RHYME})*)?)")
MODE = re.compile(r"([A-Z])(pv|ev|evn|ovm|ov|rv|op)")
METER = rf"(?:(?:\d+{HOLD}+)+\d*|(?:!|{HOLD})+)"
GROOVE = rf"({METER})(?:([/\\])({METER}))?"
TWEAK = re.compile(r"#\[.*?\]#")
TOKEN = re.compile(rf"{HOLD}+|[A-Za-z][A-Za-z0-9*^/\\]*|\+aa|.")


class Refused(Exception):
    """The text is not plainly Counternote."""


@dataclass
class Sound:
    """A word that takes time. `line` and `column` count from 1 and point at the word that carries the note."""

    onset: Fraction
    length: Fraction
    word: str
    line: int
    column: int
    voice: str = ""
    bar: int = 0  # an index into its track's bars
    pitches: tuple = ()
    in_ring: bool = False


@dataclass
class Bar:
    number: int
    laps: tuple
    cues: list = field(default_factory=list)
    voices: dict = field(default_factory=dict)  # label: [(character, line, column)]
    jumps: list = field(default_factory=list)
    start: Fraction = Fraction(0)
    length: Fraction = Fraction(0)


@dataclass
class Track:
    labels: dict = field(default_factory=dict)  # label: whether it is a comp
    raps: set = field(default_factory=set)
    bars: list = field(default_factory=list)
    rounds: dict = field(default_factory=dict)  # name: the index of its first bar
    sounds: list = field(default_factory=list)
    notes: list = field(default_factory=list)  # [onset, length, pitch], from the start of the first track


def read(text):
    """The tracks of a text."""
    tracks, start = [], Fraction(0)
    for stage, lines in _sections(text):
        track = Track()
        _read_stage(track, stage)
        _read_lines(track, lines)
        start = _read_bars(track, start)
        _merge_ties(track)
        tracks.append(track)
    return tracks


def notes(tracks):
    """Sorted (onset, length, pitch) in quarters; graces, raps and comps are left out."""
    return sorted(tuple(note) for track in tracks for note in track.notes)


def play_order(track):
    """Indexes of the track's bars, as they are played."""
    starts = sorted({0, *track.rounds.values()})
    order, passes, visits, index, jumped = [], Counter(), Counter(), 0, False
    while index < len(track.bars):
        bar, own_round = track.bars[index], max(start for start in starts if start <= index)
        passes[own_round] += jumped or index == own_round
        following, jumped = index + 1, False
        if not bar.laps or passes[own_round] in bar.laps:
            order.append(index)
            if visits[index] < len(bar.jumps):
                following, jumped = _target(track, bar.jumps[visits[index]]), True
            visits[index] += 1
        index = following
    return order


def _need(condition, message):
    if not condition:
        raise Refused(message)


def _target(track, name):
    if name in track.rounds:
        return track.rounds[name]
    round_name, _, number = name.rpartition("'")
    _need(number.isdigit() and (not round_name or round_name in track.rounds), f"%{name} leads nowhere")
    first = track.rounds.get(round_name, 0)
    later = [start for start in track.rounds.values() if round_name and start > first]
    found = [i for i in range(first, min(later, default=len(track.bars))) if track.bars[i].number == int(number)]
    _need(len(found) == 1, f"%{name} names {len(found)} bars")
    return found[0]


# Lines


def _sections(text):
    """Each track's stage (after the score's) and its numbered lines."""
    lines = list(enumerate(text.split("\n"), 1))
    signs = [line.strip() for _, line in lines if line.strip()]
    if "++*" not in signs:
        return [([], lines)]
    _need(signs[0] == "++*" and signs[-1] == "*++", "the frame does not enclose the score")
    blocks = []
    for number, line in lines:
        if line.strip() in ("++*", "+++", "*++"):
            blocks.append([])
        elif blocks:
            blocks[-1].append((number, line))
    score_stage, *rest, _ = blocks
    _need(len(rest) % 2 == 0, "a track needs a stage and music")
    return [(score_stage + stage, music) for stage, music in zip(rest[::2], rest[1::2], strict=True)]


def _read_stage(track, lines):
    heading = ""
    for number, line in lines:
        plain = TWEAK.sub("", line)
        if not plain.strip():
            continue
        key, colon, _ = plain.strip().partition(":")
        _need(colon, f"line {number} is no entry of a stage")
        if not plain[0].isspace():
            heading = key
        elif heading == "VOICES":
            _need(key not in track.labels, f"line {number}: a second voice {key}")
            track.labels[key] = "#[comp]#" in line
        elif heading == "RAPS":
            clashes = key in ("aa", "hh", "sw") or TONE.fullmatch(key) or SPAN.fullmatch(key)
            _need(key in RAPS or not clashes, f"line {number}: the rap {key} is already a word")
            track.raps.add(key)


def _without(pattern, cells):
    gone = {index for match in re.finditer(pattern, _text(cells)) for index in range(*match.span())}
    return [cell for index, cell in enumerate(cells) if index not in gone] if gone else cells


def _text(cells):
    return "".join(cell[0] for cell in cells)


def _read_lines(track, lines):
    cues, unfinished = [], []
    for number, line in lines:
        if line.lstrip().startswith('"'):
            _need(track.bars and track.bars[-1].voices, f"line {number}: a chant under no voice")
            continue
        _need(re.sub(r'"(\\.|[^"\\])*"', "", line).isascii(), f"line {number} is not ASCII")
        cells = _without(TWEAK, [(character, number, column) for column, character in enumerate(line.rstrip(), 1)])
        text = _text(cells).strip()
        if text.startswith("#"):
            cues.append(text[1:].split())
        elif re.fullmatch(r"\d+('\d+)*", text):
            _need(not unfinished, f"line {number}: a voice is still open")
            bar_number, *laps = map(int, text.split("'"))
            track.bars.append(Bar(bar_number, tuple(laps), cues))
            cues = []
        elif "|" in text or (unfinished and text):
            _need(track.bars, f"line {number}: a voice in no bar")
            track.bars[-1].cues += cues
            cues = []
            _read_voice_line(track, cells, unfinished)
        elif text:
            _need(text not in track.rounds, f"line {number}: a second round {text}")
            track.rounds[text] = len(track.bars)
    _need(not unfinished, "a voice is still open at the end")


def _read_voice_line(track, cells, unfinished):
    voices, place = track.bars[-1].voices, f"line {cells[0][1]}"
    match = re.fullmatch(r"\s*(\w*)([|+])([^|]*)(\|| \+)\s*", _text(cells))
    _need(match, f"{place} is no voice")
    label = match[1]
    _need(not label or not track.labels or label in track.labels, f"{place}: {label} is not under VOICES")
    if match[2] == "|":
        label = label or str(len(voices))
        _need(label not in voices, f"{place}: {label} is in the bar twice")
        voices[label] = []
        unfinished.append(label)
    else:
        label = label or "".join(unfinished[:1])
        _need(label in unfinished, f"{place} continues no voice")
    voices[label] += [*cells[slice(*match.span(3))], (" ", 0, 0)]
    if match[4] == "|":
        unfinished.remove(label)


# Time


def _length(holds):
    return sum(HOLDS[hold] for hold in holds)


def _meter_length(meter):
    if not meter[0].isdigit():
        plain = set(meter) - {"!"}
        _need(len(plain) == 1, f"the accents of |{meter}| have no one length")
        return len(meter) * _length(plain)
    terms = re.findall(rf"(\d+)({HOLD}*)", meter)
    return sum(int(count) * _length(holds or terms[-2][1]) for count, holds in terms)


def _groove(match):
    """The bar's length, and the factor that squeezes its voices."""
    written = _meter_length(match[1])
    real = _meter_length(match[3]) if match[2] == "\\" else written
    return real, real / written


def _apply_cue(words, seed, groove):
    """The root (None for tones) and the groove after a cue."""
    seeds = [match for word in words if (match := TONE.fullmatch(word)) and not match[3]]
    modes = [match for word in words if (match := MODE.fullmatch(word))]
    grooves = [match for word in words if (match := re.fullmatch(rf"\|{GROOVE}\|", word))]
    pulses = [word for word in words if word.startswith("@")]
    if len(seeds) + len(modes) + len(grooves) + len(pulses) < len(words):
        return seed, groove
    _need(max(len(seeds), len(modes), len(grooves)) <= 1, f"the cue {words} contradicts itself")
    if seeds:
        seed = 54 + (64 + TONE_STARTS.index(seeds[0][1]) - 54) % 12 + 12 * TONE_FILES[seeds[0][2]]
    elif modes and modes[0][1].lower() in TONE_STARTS:
        seed = None
    return seed, _groove(grooves[0]) if grooves else groove


def _read_bars(track, start):
    """Times the bars and their sounds from `start`, and returns the end."""
    seed, groove, earlier = None, (Fraction(4), 1), {}
    for index, bar in enumerate(track.bars):
        for words in bar.cues:
            seed, groove = _apply_cue(words, seed, groove)
        voices = {}
        for label, cells in bar.voices.items():
            voices[label] = earlier[label] = _voice(track, bar, cells, groove[1], earlier.get(label))
        opening = [sounds[0].onset if sounds else end for sounds, end in voices.values()]
        padding = min(opening, default=0) if bar.number == 0 else 0
        bar.start, bar.length = start, max((end for _, end in voices.values()), default=groove[0]) - padding
        for label, (sounds, _) in voices.items():
            for sound in sounds:
                onset, pitches = start + sound.onset - padding, _sync_pitches(sound, seed, track.raps)
                track.sounds.append(
                    replace(sound, onset=onset, voice=label + "{}" * sound.in_ring, bar=index, pitches=pitches)
                )
        start += bar.length
    return start


def _voice(track, bar, cells, squeeze, last_bar):
    """The sounds of one voice in one bar, timed from the bar's start, and the voice's length."""
    if own := re.match(rf"(?=\d){GROOVE} ", _text(cells)):
        cells, squeeze = cells[own.end() :], _groove(own)[1]
    if ending := re.search(r"( +%(?!%)\S*)+ *$", _text(cells)):
        jumps = [word[1:] for word in ending[0].split() if word != "%"]
        _need(not jumps or bar.jumps in ([], jumps), f"bar {bar.number}: the voices jump apart")
        bar.jumps, cells = jumps or bar.jumps, cells[: ending.start()]
    cells = _without(rf"(?<={HOLD})\?{HOLD}*|\?", _without(r"[!~()]|\{\{|\}\}", cells))
    sounds, time = [], Fraction(0)
    for group in re.finditer(r"[^\s{]*\{[^{}]*\}\S*|\S+", _text(cells)):
        if "{" in group[0]:
            time = _ring(cells[slice(*group.span())], time, sounds, track.raps)
        elif group[0] == "%%":
            _need(last_bar and group[0] == _text(cells).strip(), f"bar {bar.number}: %% must stand alone, after a bar")
            return last_bar
        elif group[0].startswith("%%"):
            span = _length(group[0][2:])
            _need(any(sound.onset == time - span for sound in sounds), f"bar {bar.number}: a rep starts at no sound")
            again = [sound for sound in sounds if sound.onset >= time - span]
            sounds += [Sound(old.onset + span, old.length, old.word, old.line, old.column) for old in again]
            time += span
        else:
            time = _group(_tokens(cells[slice(*group.span())]), time, sounds, track.raps)
    for sound in sounds:
        sound.onset, sound.length = sound.onset * squeeze, sound.length * squeeze
    return sounds, time * squeeze


def _ring(cells, time, sounds, raps):
    """Adds a held sound and those that sound under it, and returns the time after it."""
    place = f"line {cells[0][1]}, column {cells[0][2]}"
    match = re.fullmatch(rf"([A-Za-z]+)({HOLD}*)\{{(.+)\}}({HOLD}*)", _text(cells))
    _need(match, f"{place}: a ring is one sound, any delay, braces and further holds")
    inner, end = [], time + _length(match[2])
    for group in re.finditer(r"\S+", match[3]):
        end = _group(_tokens(cells[match.start(3) :][slice(*group.span())]), end, inner, raps)
    _need(all(sound.word != "aa" for sound in inner), f"{place}: in a ring it is open what aa holds")
    end += _length(match[4])
    sounds += [replace(sound, in_ring=True) for sound in inner]
    sounds.append(Sound(time, end - time, match[1], *cells[0][1:]))
    return end


def _tokens(cells):
    """(text, line, column) of each word, run of holds and sign. A word's place is that of its main note."""
    found = []
    for match in TOKEN.finditer(_text(cells)):
        offset = _main_word(match[0]).start() if match[0][0].isalpha() else 0
        found.append((match[0], *cells[match.start() + offset][1:]))
    return found


def _group(tokens, time, sounds, raps):
    """Adds a group's sounds, and returns the time after it."""
    place = f"line {tokens[0][1]}, column {tokens[0][2]}"
    if tokens[0][0][0] in HOLDS:
        opening = _length(tokens.pop(0)[0])
        if sounds:
            sounds[-1].length += opening
        time += opening
    beyond = 0
    if len(tokens) > 3 and tokens[-2][0] == "+" and tokens[-1][0][0] in HOLDS:
        beyond, tokens = _length(tokens[-1][0]), tokens[:-2]
    slots, joints = [], []
    while tokens:
        slot, joint = _slot(tokens, place), tokens.pop(0)[0] if tokens else ""
        _need(joint in ("", "'") or joint[0] in HOLDS, f"{place}: a stray {joint}")
        _need(joint != "'" or tokens, f"{place}: nothing follows '")
        if joints and joints[-1] == "'" and _is_sync(slots[-1], slot, raps, place):
            slots[-1], joints[-1] = (f"{slots[-1][0]}'{slot[0]}", *slots[-1][1:]), joint
        else:
            slots.append(slot)
            joints.append(joint)
    if slots and not joints[-1]:
        total = _length("".join(joints).replace("'", ""))
        _need(total, f"{place}: a sound with no hold")
        _place(slots, time, total, sounds, place)
        return time + total
    for slot, joint in zip(slots, joints, strict=True):
        _need(joint != "'", f"{place}: ' among plain notes")
        _place([slot], time, _length(joint) + (beyond if slot is slots[-1] else 0), sounds, place)
        time += _length(joint)
    return time


def _slot(tokens, place):
    """Takes a word, or a long cut as a list of slots."""
    _need(tokens, f"{place}: a cut is not closed")
    token = tokens.pop(0)
    if token[0] != "[":
        _need(token[0][0].isalpha() or token[0] == "+aa", f"{place}: a stray {token[0]}")
        return token
    slots = [_slot(tokens, place)]
    while tokens and tokens[0][0] in ("'", "+aa"):
        if tokens[0][0] == "'":
            tokens.pop(0)
        slots.append(_slot(tokens, place))
    _need(tokens and tokens.pop(0)[0] == "]", f"{place}: a cut is not closed")
    return slots


def _is_sync(left, right, raps, place):
    words = ["[" if isinstance(slot, list) else _main_word(slot[0].split("'")[-1])[0] for slot in (left, right)]
    if words[0] == words[1] or {"aa", "hh"} & set(words) or not (RAPS | raps) & set(words):
        return False
    _need("[" not in words and right[0] not in left[0].split("'"), f"{place}: ' may be a sync or a separator")
    return True


def _place(slots, time, length, sounds, place):
    """Shares a length evenly among slots."""
    shares = []
    for slot in slots:
        if slot[0] == "+aa":
            _need(shares and isinstance(shares[-1][0], list), f"{place}: +aa follows no cut")
            shares[-1][1] += length / len(slots)
        else:
            shares.append([slot, length / len(slots)])
    for slot, share in shares:
        if isinstance(slot, list):
            _place(slot, time, share, sounds, place)
        else:
            sounds.append(Sound(time, share, *slot))
        time += share


def _merge_ties(track):
    held = {}  # for each voice, its last notes and where its last sound ends
    for sound in track.sounds:
        last_notes, end = held.get(sound.voice, ([], None))
        if _main_word(sound.word)[0] != "aa":
            pitches = () if track.labels.get(sound.voice) else sound.pitches
            last_notes = [[sound.onset, sound.length, pitch] for pitch in pitches]
            track.notes += last_notes
        elif end is not None and sound.onset + sound.length <= end:
            continue  # it marks the place of a cut from an earlier bar
        else:
            _need(end == sound.onset, f"line {sound.line}, column {sound.column}: aa has nothing to hold")
            for note in last_notes:
                note[1] += sound.length
        held[sound.voice] = last_notes, sound.onset + sound.length


# Pitch


def _main_word(chain):
    """The match of the word that takes the time: the last whole one that is no target of a glide or trill."""
    return list(re.finditer(r"(?:^\+?|(?<=[^^]\^)(?=[A-Z]|[a-z][A-Za-z]))[A-Za-z]+(\*\d+)?", chain))[-1]


def _sync_pitches(sound, seed, raps):
    place, pitches = f"line {sound.line}, column {sound.column}", []
    for chain in sound.word.split("'"):
        words = re.split(r"\^\^|//|\\\\|[\^/\\]", chain)
        _need("aa" not in words[1:], f"{place}: in {chain} it is open what aa holds")
        _need(all(words[:-1]), f"{place}: {chain} has two signs in a row")
        _need(words[-1] or not chain.endswith("^") or KNIT.fullmatch(words[-2]), f"{place}: only a knit rolls")
        for word in words:
            if word and word not in RHYMES and word not in SPAN_FILES:
                _pitches(word, seed, raps, place)
        pitches += _pitches(_main_word(chain)[0], seed, raps, place)
    return tuple(pitches)


def _pitches(word, seed, raps, place):
    word, _, harmonic = word.partition("*")
    if word in ("aa", "hh") or word in RAPS or word in raps:
        return []
    root, above = seed or 60, round(12 * math.log2(int(harmonic or 1)))
    if knit := KNIT.fullmatch(word):
        return [pitch + above for pitch in _knit(knit, seed, place)]
    tone, span = TONE.fullmatch(word), SPAN.fullmatch(word)
    _need(tone or span, f"{place}: {word} is no word")
    if span and (seed or not tone):
        pitch, drift = root + 12 * SPAN_FILES[span[1]] + RHYMES[span[2]], span[3]
    else:
        pitch, drift = 64 + 12 * TONE_FILES[tone[2]] + TONE_STARTS.index(tone[1]), tone[3]
    return [round(pitch + above + DRIFTS[drift or "a"] / 100, 2)]


def _knit(match, seed, place):
    root, (start, capital, threads) = seed or 60, match.groups()
    if re.fullmatch(rf"A[hlt]{RHYME}", match[0]):
        return [root, root + 12 * SPAN_FILES[threads[0]] + RHYMES[threads[1]]]
    if not seed and capital.lower() in TONE_STARTS:
        degree = 4 + TONE_STARTS.index(capital.lower())
    else:
        _need(capital in DEGREES + "AUOEI", f"{place}: {capital} is no capital here")
        degree = DEGREES.index(capital) if capital in DEGREES else RHYMES[capital.lower()]
    if not start and not threads.startswith("a"):
        threads = "a" + threads
    _need(threads, f"{place}: a weave with no threads")
    pitches = [root + 12 * SPAN_FILES[start or "h"] + (degree + RHYMES[threads[0]] + 5) % 12 - 5]
    for skips, thread in re.findall(rf"(x*)({RHYME})", threads[1:]):
        pitches.append(pitches[-1] + (root + degree + RHYMES[thread] - pitches[-1]) % 12 + 12 * len(skips))
    return pitches
