"""Words for pitches, knits and raps."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import count, pairwise, product

from cnconvert.harmony.roots import chord_root
from cnconvert.model import Note
from cnconvert.notations.counternote.dialects import DRIFT_CENTS, STRAND_OCTAVES, Dialect, Knitting, Stops
from cnconvert.notations.counternote.raps import Rap, known_raps, proposed_raps
from cnconvert.notations.counternote.seeds import tone_start
from cnconvert.notations.counternote.words import Setting, read_word, signed, tone_pitch


class _Words(dict[tuple[int, ...], str | None]):
    """Makes each word when it is first looked up."""

    def __init__(self, make: Callable[[tuple[int, ...]], str | None]) -> None:
        self._make = make

    def __missing__(self, pitches: tuple[int, ...]) -> str | None:
        word = self[pitches] = self._make(pitches)
        return word


class Namer:
    """The words of one setting. A method gives None for what no word can say."""

    def __init__(self, setting: Setting, in_spans: bool, tonic: int | None) -> None:
        self.setting, self.dialect, self.in_spans, self.tonic = setting, setting.dialect, in_spans, tonic
        self.words = _Words(self._word)  # by their pitches
        self._span_starts = {file: start for start, file in reversed(self.dialect.span_starts.items())}
        self._degrees = {degree: capital for capital, degree in reversed(self.dialect.degrees.items())}

    def word(self, pitches: tuple[int, ...]) -> str | None:
        return self.words[pitches]

    def _word(self, pitches: tuple[int, ...]) -> str | None:
        return self.drifted(pitches[0], 0) if len(pitches) == 1 else self._knit(pitches)

    def drifted(self, pitch: int, cents: int) -> str | None:
        """A tone or span, with the drift of exactly these cents."""
        drift = self.dialect.threads[DRIFT_CENTS.index(cents)] if cents else ""
        ambiguous = None
        for name in (self.span, self._tone) if self.in_spans else (self._tone, self.span):
            base = name(pitch)
            if base and self._says(word := base + drift, pitch, cents):
                # `lal` could be a drifted span or a high tone, so a word with one meaning comes first.
                if not drift or tone_pitch(word, self.setting) is None:
                    return word
                ambiguous = ambiguous or word
        return ambiguous

    def _says(self, word: str, pitch: int, cents: int) -> bool:
        reading = read_word(word, self.setting)
        if reading is None or word in known_raps(self.dialect):
            return False
        return (reading.pitches, reading.cents) == ((pitch,), cents)

    def span(self, pitch: int) -> str | None:
        start = self._span_start(pitch)
        return start and start + self._thread(pitch - self.setting.root)

    def letter(self, pitch: int) -> str:
        """What names a pitch in a trill or mordent."""
        if self.dialect.has_keys:
            return tone_start(pitch - self.setting.root, self.dialect)
        return self._thread(pitch - self.setting.root)

    def chord(self, root: int, intervals: Sequence[int], bass: int | None) -> str:
        """A comp's word, from pitch classes and the intervals above the root."""
        threads = "".join(map(self._thread, intervals[1:]))
        if bass is None or bass == root:
            # With no thread, or with only the last two of an `A`, it could be taken for something else.
            return self._capital(root) + (threads if len(threads) > 1 else "a" + threads)
        if self.dialect.knitting is Knitting.BRAID:
            return self._thread(bass - root) + self._capital(root) + threads
        return f"{self._span_start(self.setting.root - 12)}{self._capital(root)}{self._thread(bass - root)}a{threads}"

    def _thread(self, interval: int) -> str:
        return self.dialect.threads[interval % 12]

    def _span_start(self, pitch: int) -> str | None:
        return self._span_starts.get((pitch - self.setting.root + 5) // 12)

    def _tone(self, pitch: int) -> str | None:
        start = tone_start(pitch - self.setting.root * self.dialect.has_keys, self.dialect)
        words = (start + rhyme for rhyme in self.dialect.tone_rhymes)
        return next((word for word in words if tone_pitch(word, self.setting) == pitch), None)

    def _capital(self, rank: int) -> str:
        if self.in_spans or self.dialect.has_keys:
            return self._degrees[(rank - self.setting.root) % 12]
        return tone_start(rank, self.dialect).upper()

    def _knit(self, pitches: tuple[int, ...]) -> str | None:
        root = chord_root(pitches, self.tonic)
        if self.dialect.knitting is Knitting.WEAVE:
            start = self._span_start(pitches[0])
            threads = [self._thread(high - root).rjust((high - low) // 12 + 1, "x") for low, high in pairwise(pitches)]
            return start and start + self._capital(root) + self._thread(pitches[0] - root) + "".join(threads)
        lowest = self._tone(pitches[0])
        if self.dialect.stops is Stops.DIRECTED_SPAN and len(pitches) == 2 and pitches[1] - pitches[0] <= 36:
            octaves = (pitches[1] - pitches[0] - 1) // 12
            start = next(start for start, own in STRAND_OCTAVES.items() if own == octaves) if octaves >= 0 else "a"
            return lowest and lowest + start + self._thread(pitches[1] - pitches[0])
        if len(set(pitches)) < len(pitches):
            return None
        # Straight after the capital an `x` would be a voice, so a skipped octave there is `h`.
        threads = [
            ("x" if index else "h") * ((high - low - 1) // 12) + self._thread(high - root)
            for index, (low, high) in enumerate(pairwise(pitches))
        ]
        return lowest and lowest + self._capital(root) + "".join(threads)


@lru_cache(maxsize=256)
def namer_for(setting: Setting, in_spans: bool, tonic: int | None) -> Namer:
    return Namer(setting, in_spans, tonic)


def nearest_drifts(pitch: int, cents: float) -> Iterator[tuple[int, int]]:
    """Pitches with a drift, the nearest to `pitch` and `cents` first."""
    options = ((pitch + step, drift) for step in (0, -1, 1) for drift in DRIFT_CENTS)
    return iter(sorted(options, key=lambda option: abs(100 * (option[0] - pitch) + option[1] - cents)))


def can_be_lone(interval: int) -> bool:
    """Whether one letter is enough to name a neighbour this far away."""
    return interval != 0 and signed(interval) == interval and abs(interval) < 6


def name_raps(notes: Iterable[Note], dialect: Dialect) -> dict[Rap, str]:
    """A word for each unpitched sound, in the order of their keys."""
    known = {rap: word for word, rap in reversed(known_raps(dialect).items())}
    letters = ("".join(word) for size in count(2) for word in product("qjgwx", *["bcdfgjkw"] * (size - 1)))
    spare = (word for word in letters if word not in known_raps(dialect))
    return {rap: known.get(rap) or next(spare) for rap in sorted({Rap(note.pitch, note.name) for note in notes})}


def needs_defining(word: str, dialect: Dialect) -> bool:
    return word not in proposed_raps(dialect)
