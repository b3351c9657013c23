"""Takes the GPIF document out of a `.gp` file, which is a zip archive, or a `.gpx`, which is Guitar Pro 6's own."""

import struct

from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.readers.xml_documents import unzip_score

_PACKED, _PLAIN = b"BCFZ", b"BCFS"
_SECTOR = 4096
_FILE_ENTRY = 2
_NAME, _SIZE, _SECTORS = slice(4, 131), 0x8C, 0x94  # within an entry
_MOST_EMPTY_RUNS = 1_000


def is_archive(data: bytes) -> bool:
    return data.startswith((b"PK", _PACKED, _PLAIN))


def gpif_of(data: bytes, limits: Limits, log: Log) -> bytes:
    if data.startswith(b"PK"):
        return unzip_score(data, lambda name: name.endswith("score.gpif"), "GuitarPro", limits, log)
    if data.startswith(_PACKED):
        data = _unpacked(data, limits, log)
    document = _file(data[len(_PLAIN) :], b"score.gpif", limits, log) if data.startswith(_PLAIN) else None
    if document is None:
        log.fail("guitarpro-archive", "the file holds no score: it is damaged, or locked with a password")
    return document


def _unpacked(data: bytes, limits: Limits, log: Log) -> bytes:
    """A stream of bits: a 0 opens up to three plain bytes, and a 1 a copy of earlier ones."""
    size = int.from_bytes(data[4:8], "little")
    limits.check("unpacked_size", max(size, 8 * len(data)), log)
    bits = format(int.from_bytes(b"\1" + data[8:]), "b")[1:]
    output, at, empty_runs = bytearray(), 0, 0
    while len(output) < size and at + 5 <= len(bits) and empty_runs < _MOST_EMPTY_RUNS:
        if bits[at] == "1":
            width = int(bits[at + 1 : at + 5], 2)
            distance, length = (_low_bit_first(bits, start, width) for start in (at + 5, at + 5 + width))
            at += 5 + 2 * width
            if distance > len(output):
                break
            run = bytes(output[len(output) - distance : len(output) - distance + min(distance, length)])
        else:
            count = _low_bit_first(bits, at + 1, 2)
            run = int(bits[at + 3 : at + 3 + 8 * count] or "0", 2).to_bytes(count)
            at += 3 + 8 * count
        output += run
        empty_runs += not run
    return bytes(output)


def _low_bit_first(bits: str, start: int, width: int) -> int:
    return int(bits[start : start + width][::-1] or "0", 2)


def _file(disk: bytes, name: bytes, limits: Limits, log: Log) -> bytes | None:
    """A file's entry fills a sector, and lists the sectors of its content."""
    for start in range(_SECTOR, len(disk) - _SECTOR + 1, _SECTOR):
        entry = disk[start : start + _SECTOR]
        if int.from_bytes(entry[:4], "little") != _FILE_ENTRY or entry[_NAME].partition(b"\0")[0] != name:
            continue
        (size,) = struct.unpack_from("<I", entry, _SIZE)
        limits.check("unpacked_size", size, log)
        # The list of a file over 4 MB runs on into the next sectors.
        table = disk[start + _SECTORS : start + _SECTORS + 4 * -(-size // _SECTOR)]
        numbers = struct.unpack_from(f"<{len(table) // 4}I", table)
        content = b"".join(disk[number * _SECTOR : (number + 1) * _SECTOR] for number in numbers)
        return content[:size] if len(content) >= size else None
    return None
