"""Fuzzes one reader with atheris: every input must give a sound score that can be written, or our own error.

python -m benchmarks.fuzz FORMAT [--seconds 300] [--keep FOLDER]
"""

import argparse
import os
import random
import re
import sys
import tempfile
import time
import traceback
from pathlib import Path

import atheris

SEEDS = Path(__file__).parent / "fuzz_seeds"
WRITERS = ("counternote", "musicxml", "midi", "tnote", "hnn", "tenuto", "json", "counternote-0.8", "counternote-0.10")
WRITERS += ("abc", "kern", "mei", "lilypond", "csv")
NUMBERS = (b"0", b"-1", b"1", b"3", b"7", b"13", b"255", b"4097", b"99999", b"2000000000", b"1e999", b"nan", b"0.5")
SLOW_SECONDS = 10
# Instrumented code is slow, and the limits are not what is being tested here.
LIMITS = {"bars": 300, "notes": 5_000, "expansion": 20_000, "unfolded_bars": 1_000, "bar_length": 256, "voices": 64}


class Fuzzer:
    def __init__(self, name: str, seconds: float, keep: Path) -> None:
        with atheris.instrument_imports(include=[f"cnconvert.readers.{name.partition('-')[0]}"]):
            import cnconvert
            from cnconvert.model.checks import problems
            from cnconvert.registry import load_reader, readable_format

            load_reader(readable_format(name), cnconvert.Log())
        self.cnconvert, self.problems = cnconvert, problems
        self.name, self.keep, self.deadline = name, keep, time.monotonic() + seconds
        self.limits = cnconvert.Limits(**LIMITS)
        self.seeds = seeds_for(name)
        self.words = sorted({word for seed in self.seeds for word in re.findall(rb"\w+|[^\w\s]{1,3}|\S{2,40}", seed)})
        self.faults: dict[str, int] = {}
        self.inputs = self.scores = 0

    def mutate(self, data: bytes, most: int, seed: int) -> bytes:
        """Besides libFuzzer's changes to bytes, moves whole words and lines, which keeps more inputs readable."""
        chance = random.Random(seed)
        kind = chance.randrange(6)
        if kind == 0 or not data:
            return atheris.Mutate(data, most)
        pieces = re.split((rb"(\d+)", rb"(\w+)", rb"(\S+)", rb"(.*\n)", rb"([^\w\s])")[kind - 1], data)
        if len(pieces) < 3:
            return atheris.Mutate(data, most)
        at, other = (chance.randrange(1, len(pieces), 2) for _ in range(2))
        word = chance.choice(NUMBERS if kind == 1 else self.words)
        pieces[at] = chance.choice((word, pieces[other], pieces[at] + word, pieces[at] + pieces[other], b""))
        return b"".join(pieces)[:most]

    def check(self, data: bytes) -> None:
        if time.monotonic() > self.deadline:
            self.finish()
        self.inputs += 1
        started = time.process_time()
        try:
            self.convert(data)
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            said = re.sub(r"\d+", "N", str(error))[:120] if isinstance(error, AssertionError) else ""
            self.record(f"{type(error).__name__} at {Path(frame.filename).name}:{frame.lineno} {said}", data)
        if time.process_time() - started > SLOW_SECONDS:
            self.record("slow", data)

    def convert(self, data: bytes) -> None:
        cnconvert = self.cnconvert
        try:
            score = cnconvert.read(data, self.name, limits=self.limits)
        except cnconvert.ConversionError:
            return
        self.scores += 1
        problem = next(self.problems(score), None)
        assert problem is None, problem
        writer = WRITERS[self.scores % len(WRITERS)]
        try:
            cnconvert.write(score, format=writer, limits=self.limits)
        except cnconvert.ConversionError as error:
            assert error.diagnostics[-1].code == "limit", f"{writer}: {error}"

    def record(self, fault: str, data: bytes) -> None:
        if fault not in self.faults:
            path = self.keep / f"{self.name}-{len(self.faults) + 1}"
            path.write_bytes(data)
            print(f"{fault}: {path}", flush=True)
        self.faults[fault] = self.faults.get(fault, 0) + 1

    def finish(self) -> None:
        print(f"{self.name}: {self.inputs} inputs, {self.scores} scores, {len(self.faults)} kinds of fault", flush=True)
        # libFuzzer takes an exception, even SystemExit, for a crash.
        os._exit(bool(self.faults))


def seeds_for(name: str) -> list[bytes]:
    """The format's own seeds, and the Counternote ones converted to it."""
    import cnconvert
    from cnconvert.registry import readable_format

    own = [path.read_bytes() for path in sorted((SEEDS / name).glob("*"))]
    if not readable_format(name).writable:
        return own
    converted = [cnconvert.convert(path, to=name) for path in sorted((SEEDS / "counternote").glob("*"))]
    return own + [seed.encode() if isinstance(seed, str) else seed for seed in converted]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("format")
    parser.add_argument("--seconds", type=float, default=300)
    parser.add_argument("--keep", type=Path, help="where to put one input for each kind of fault")
    arguments = parser.parse_args()
    work = Path(tempfile.mkdtemp(prefix="cnconvert-fuzz-"))
    keep = arguments.keep or work
    keep.mkdir(parents=True, exist_ok=True)
    fuzzer = Fuzzer(arguments.format, arguments.seconds, keep)
    corpus = work / "corpus"
    corpus.mkdir()
    for index, seed in enumerate(fuzzer.seeds):
        (corpus / str(index)).write_bytes(seed)
    flags = [str(corpus), "-verbosity=0", "-timeout=60", "-rss_limit_mb=4000", f"-artifact_prefix={keep}/"]
    atheris.Setup([sys.argv[0], *flags], fuzzer.check, custom_mutator=fuzzer.mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
