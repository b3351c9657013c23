"""A file's words: their encoding, which MIDI does not record, and what they are for."""

import re
from dataclasses import dataclass, field

from cnconvert.diagnostics import Log
from cnconvert.legacy_encodings import is_mostly_utf8, legacy_codec
from cnconvert.model import Lyric, Metadata
from cnconvert.readers.midi.chunks import Track
from cnconvert.readers.midi.conductor import COPYRIGHT, CUE, LYRIC, MARKER, TEXT, TRACK_NAME, metas_of
from cnconvert.readers.midi.lyrics import Piece, lyrics_of

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\ufeff\ufffe\uffff]+")
_CREDIT = re.compile(r"(subtitle|work|composer|lyricist|arranger|performer): (.+)", re.IGNORECASE)
_UNTITLED = re.compile(
    r"(untitled|unnamed|control track|conductor( track)?|tempo( track| map)?|track|seq(uence)?)[ -]?\d*", re.I
)


@dataclass(slots=True)
class Texts:
    metadata: Metadata = field(default_factory=Metadata)
    markers: list[tuple[int, str]] = field(default_factory=list)
    remarks: list[tuple[int, str]] = field(default_factory=list)
    lyrics: dict[int, list[tuple[int, Lyric]]] = field(default_factory=dict)  # by the number of their track


def find_encoding(tracks: list[Track], given: str | None, log: Log) -> str:
    texts = [data for track in tracks for _, kind, data in track.metas if TEXT <= kind <= CUE and not data.isascii()]
    sample = b"\n".join(texts)
    if given:
        return given
    try:
        sample.decode()
    except UnicodeError:
        if not is_mostly_utf8(sample):
            return legacy_codec(sample, log)
        log.warn("encoding", "some bytes of the text are not UTF-8, and cannot be read")
    return "utf-8"


def _decoded(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding, errors="replace")
    except UnicodeError:  # from codecs that cannot replace
        return data.decode("latin-1")


def decode(data: bytes, encoding: str) -> str:
    """With a space for each run of control characters."""
    return _CONTROLS.sub(" ", _decoded(data, encoding))


def _pieces(events: list[tuple[int, bytes]], encoding: str) -> list[Piece]:
    """With a line break for each run of control characters."""
    return [(tick, _CONTROLS.sub("\n", _decoded(data.rstrip(b"\0"), encoding))) for tick, data in events]


def first_text(track: Track, kind: int, encoding: str) -> str:
    texts = (decode(data, encoding).strip() for _, other, data in track.metas if other == kind)
    return next(filter(None, texts), "")


def read_texts(tracks: list[Track], encoding: str, named_by_first_track: bool) -> Texts:
    def stripped(kind: int, among: list[Track]) -> list[tuple[int, str]]:
        return [(tick, text) for tick, data in metas_of(among, kind) if (text := decode(data, encoding).strip())]

    texts = Texts(markers=sorted(stripped(MARKER, tracks) + stripped(CUE, tracks), key=lambda marker: marker[0]))
    metadata = texts.metadata
    metadata.rights = "; ".join(dict.fromkeys(text for _, text in stripped(COPYRIGHT, tracks)))
    if named_by_first_track and not _UNTITLED.fullmatch(name := first_text(tracks[0], TRACK_NAME, encoding)):
        metadata.title = name
    karaoke = _karaoke_track(tracks)
    titles = []
    for track in tracks:
        sung = [(tick, data) for tick, kind, data in track.metas if kind == (TEXT if track is karaoke else LYRIC)]
        if (track is karaoke or not karaoke) and (lyrics := lyrics_of(_pieces(sung, encoding))):
            texts.lyrics[track.number] = lyrics
        for tick, text in stripped(TEXT, [track]):
            if text.startswith("@T"):
                titles.append(text[2:].strip())
            elif not tick and (credit := _CREDIT.fullmatch(text)):
                setattr(metadata, credit[1].lower(), credit[2])
            elif text.startswith("@I") or (track is not karaoke and not text.startswith("@")):
                texts.remarks.append((tick, text.removeprefix("@I")))
    if titles:
        metadata.title, metadata.performer = (*titles, "")[:2]
        texts.remarks += [(0, title) for title in titles[2:]]
    texts.remarks = sorted(dict.fromkeys(texts.remarks), key=lambda remark: remark[0])
    return texts


def _karaoke_track(tracks: list[Track]) -> Track | None:
    """A .kar file has its words in the plain text events of one track, and marks itself with @ tags."""

    def syllables(track: Track) -> int:
        return sum(kind == TEXT and not data.startswith(b"@") for _, kind, data in track.metas)

    starts = [data[:2] for _, data in metas_of(tracks, TEXT)]
    is_tagged = any(start in (b"@K", b"@T", b"@L") for start in starts)
    if not is_tagged and not (len(starts) >= 8 and any(start[:1] in (b"\\", b"/") for start in starts)):
        return None
    track = max(tracks, key=syllables)
    return track if syllables(track) > len(metas_of(tracks, LYRIC)) else None
