"""How quickly, and in how much memory, input past each limit is refused. Linux only.

python -m benchmarks.limits
"""

import io
import struct
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

MOST_SECONDS, MOST_MEGABYTES = 2, 500
MEASURED = """
import pathlib, sys, time
from cnconvert.cli.main import main
status = main(sys.argv[1:])
peak = int(pathlib.Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
print(status, f"{time.process_time():.2f}", peak // 1024)
"""
NOTE = "<note><pitch><step>C</step><octave>4</octave></pitch><duration>{}</duration></note>"
PRIMES = [number for number in range(1009, 1400) if all(number % factor for factor in range(2, 38))]


def musicxml(body: str, divisions: int = 1, head: str = "") -> str:
    measure = f'<measure number="1"><attributes><divisions>{divisions}</divisions></attributes>{body}</measure>'
    parts = '<part-list><score-part id="P"><part-name/></score-part></part-list>'
    return f'<?xml version="1.0"?>{head}<score-partwise>{parts}<part id="P">{measure}</part></score-partwise>'


def midi(events: bytes, division: int = 96) -> bytes:
    return b"MThd" + struct.pack(">IHHH", 6, 0, 1, division) + b"MTrk" + struct.pack(">I", len(events)) + events


def swollen_zip() -> bytes:
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("a.xml", "w") as file,
    ):
        for _ in range(2_000):
            file.write(b" " * 1_000_000)
    return packed.getvalue()


def cases() -> Iterator[tuple[str, str | bytes, tuple[str, ...]]]:
    """A file's name, its content, and the flags to convert it with."""
    entities = "".join(f'<!ENTITY e{level} "{f"&e{level - 1};" * 10}">' for level in range(1, 10))
    doubling = "".join(f"macro M{level} = {{ $M{level - 1} $M{level - 1} }}\n" for level in range(1, 40))
    repeat = '<barline><repeat direction="backward" times="2000000000"/></barline>'
    changes = "".join(f"<attributes><divisions>{prime}</divisions></attributes>{NOTE.format(1)}" for prime in PRIMES)
    yield "two-gigabytes.mxl", swollen_zip(), ()
    yield "large.cn", "1\n | do= |\n" * 10_000_000, ()
    yield "entities.musicxml", musicxml("<words>&e9;</words>", head=f'<!DOCTYPE a [<!ENTITY e0 "ha">{entities}]>'), ()
    yield "nested.musicxml", musicxml("<a>" * 50_000 + "</a>" * 50_000), ()
    yield "zero-divisions.musicxml", musicxml(NOTE.format(1), divisions=0), ()
    yield "long-note.musicxml", musicxml(NOTE.format(10**12)), ()
    yield "fine-time.musicxml", musicxml(changes), ()
    yield "repeats.musicxml", musicxml(NOTE.format(4) + repeat), ("--unfold",)
    yield "repeats-as-jumps.musicxml", musicxml(NOTE.format(4) + repeat), ()
    yield "long-delta.mid", midi(b"\0\x90\x3c\x40" + b"\xff\xff\xff\x7f\x3c\x40" * 50 + b"\0\xff\x2f\0"), ()
    yield "zero-division.mid", midi(b"\0\x90\x3c\x40\x60\x3c\0\0\xff\x2f\0", division=0), ()
    yield "brackets.cn", "1\n | " + "[" * 50_000 + " |\n", ()
    yield "rings.cn", "1\n | " + "do{" * 50_000 + " |\n", ()
    yield "bar-number.cn", "9" * 30 + "\n | do= |\n", ()
    yield "many-bars.cn", "1\n" * 2_000_000 + " | do= |\n", ()
    yield "long-bar.cn", "1\n | " + "do. " * 3_000_000 + "|\n", ()
    yield "doubling-reps.cn", "1\n | do;do " + " ".join("%%" + ";" * 2**power for power in range(17)) + " |\n", ()
    yield "zero-groove.cn", "# |0.|\n1\n | do. |\n", ()
    yield "fine-time.cn", "1\n | " + " ".join("do." + "aa'" * (prime - 2) + "do" for prime in PRIMES) + " |\n", ()
    yield (
        "rests-times-voices.abc",
        "X:1\nM:4/4\nK:C\nV:0\nZ20000|\n" + "".join(f"V:{n}\nC|\n" for n in range(1, 999)),
        (),
    )
    copies = "".join(f'<beam xml:id="b{n + 1}"><beam copyof="#b{n}"/><beam copyof="#b{n}"/></beam>' for n in range(40))
    yield "doubling.mei", f'<mei><music><beam xml:id="b0"><note/></beam>{copies}</music></mei>', ()
    yield "brackets.ten", 'def a "A"\nmeasure 1 { a: ' + "(" * 50_000, ()
    yield "doubling.ten", f'def a "A"\nmacro M0 = {{ c4:4 }}\n{doubling}measure 1 {{ a: $M39 | }}', ()
    yield "range.ten", 'def a "A"\nmeasure 1-2000000000 { a: c4:1 | }', ()
    yield "zero-meter.hnn", "|[4/0]0q|", ()
    yield "brackets.hkn", '{"measures_data": ' + "[" * 50_000, ()
    yield "bar-number.tnote", "START SECTION\nbpb 4\n2000000000 R r1a\nEND SECTION\n", ()
    yield "brackets.json", '{"format": "cnconvert-ir", "version": 1, "movements": ' + "[" * 50_000, ()
    yield "long-audio.cn", "# |4.| @1\n" + "1\n | do= |\n" * 100, ("-t", "wav")


def main() -> None:
    print("| Input | Status | Seconds | MB | Message |\n|---|---|---|---|---|")
    slow = False
    with tempfile.TemporaryDirectory() as folder:
        for name, content, flags in cases():
            Path(folder, name).write_bytes(content.encode() if isinstance(content, str) else content)
            command = [sys.executable, "-c", MEASURED, name, "-o", "out", *flags]
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
            status, seconds, megabytes = done.stdout.split()
            said = [line for line in done.stderr.splitlines() if line.startswith(name)] or [""]
            slow |= float(seconds) > MOST_SECONDS or int(megabytes) > MOST_MEGABYTES
            print(f"| {name} | {status} | {seconds} | {megabytes} | {said[-1][:150]} |", flush=True)
    sys.exit(slow)


if __name__ == "__main__":
    main()
