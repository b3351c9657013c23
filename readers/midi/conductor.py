"""The meta events that hold for the whole piece, whichever track they are on."""

from collections import Counter
from collections.abc import Iterator

from cnconvert.diagnostics import Log
from cnconvert.model import Key, Meter, Mode
from cnconvert.notations.midi_signature import LITERAL, PLAYED, SEQUENCER_SPECIFIC
from cnconvert.readers.midi.chunks import Track
from cnconvert.transcription.recording import Fidelity

TEXT, COPYRIGHT, TRACK_NAME, INSTRUMENT_NAME, LYRIC, MARKER, CUE = range(1, 8)
DEVICE_NAME, PORT, TEMPO, METER, KEY = 0x09, 0x21, 0x51, 0x58, 0x59
_SHORTEST_UNIT = 7  # a 128th, as a power of two


def metas_of(tracks: list[Track], kind: int) -> list[tuple[int, bytes]]:
    """The tick and data of each meta event of a kind, by time and then by track."""
    found = [(tick, data) for track in tracks for tick, other, data in track.metas if other == kind]
    return sorted(found, key=lambda meta: meta[0])


def tempos_of(tracks: list[Track]) -> list[tuple[int, float]]:
    microseconds = ((tick, int.from_bytes(data[:3])) for tick, data in metas_of(tracks, TEMPO) if len(data) >= 3)
    return [(tick, 60_000_000 / length) for tick, length in microseconds if length]


def meters_of(tracks: list[Track]) -> list[tuple[int, Meter]]:
    stated = metas_of(tracks, METER)
    return list({tick: Meter(data[0], 1 << data[1]) for tick, data in stated if _is_meter(data)}.items())


def keys_of(tracks: list[Track]) -> list[tuple[int, Key]]:
    """Where tracks disagree, as transposing instruments make them, most win. C major may be a mere default."""
    votes: dict[int, Counter[Key]] = {}
    for track in tracks:
        own = {tick: data for tick, kind, data in track.metas if kind == KEY and _is_key(data)}
        for tick, data in own.items():
            key = Key(int.from_bytes(data[:1], signed=True), Mode.MINOR if data[1] else Mode.MAJOR)
            votes.setdefault(tick, Counter())[key] += 3 if key != Key(0, Mode.MAJOR) else 2 if track.messages else 1
    return [(tick, votes[tick].most_common(1)[0][0]) for tick in sorted(votes)]


def signature_of(tracks: list[Track]) -> bytes:
    """Empty unless cnconvert wrote the file."""
    signs = {data for _, data in metas_of(tracks[:1], SEQUENCER_SPECIFIC)}
    return next((sign for sign in (LITERAL, PLAYED) if sign in signs), b"")


def fidelity_of(tracks: list[Track]) -> Fidelity:
    return {LITERAL: Fidelity.LITERAL, PLAYED: Fidelity.PLAYED}.get(signature_of(tracks), Fidelity.UNKNOWN)


def report_impossible(tracks: list[Track], log: Log) -> None:
    for what, count in Counter(_impossible(tracks)).items():
        log.tally("midi-meta", f"an impossible {what} is ignored", count=count)


def _impossible(tracks: list[Track]) -> Iterator[str]:
    for track in tracks:
        for _, kind, data in track.metas:
            if kind == TEMPO and (len(data) < 3 or not any(data[:3])):
                yield "tempo"
            elif kind == METER and not _is_meter(data):
                yield "meter (of zero beats, or a unit under a 128th)"
            elif kind == KEY and not _is_key(data):
                yield "key signature"


def _is_meter(data: bytes) -> bool:
    return len(data) >= 2 and data[0] > 0 and data[1] <= _SHORTEST_UNIT


def _is_key(data: bytes) -> bool:
    return len(data) >= 2 and abs(int.from_bytes(data[:1], signed=True)) <= 7 and data[1] <= 1
