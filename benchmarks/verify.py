"""Writes files in every format that is also read, with `verify`, and lists the differences that no diagnostic named.

python -m benchmarks.verify [PATH...] [--via FORMAT,...] [--sample N | --generated N] [--kind KIND] [--jobs N]

The default path is ../shared/data. `exact` as a format is Counternote with --exact. Exits with 1 if it finds anything.
"""

import argparse
import random
import sys
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import cnconvert
from benchmarks.generated_scores import generated_score
from cnconvert.registry import BUILT_IN

DATA = Path(__file__).resolve().parent.parent.parent / "shared" / "data"
SAME_AS_ANOTHER = ("mxl", "counternote-0.9")
FORMATS = (
    *(name for name, entry in BUILT_IN.items() if entry.readable and entry.writable and name not in SAME_AS_ANOTHER),
    "exact",
)
EXTENSIONS = {extension for entry in BUILT_IN.values() if entry.readable for extension in entry.extensions}


@dataclass(frozen=True)
class Finding:
    via: str
    code: str
    source: Path | int
    message: str
    count: int = 1


@dataclass
class Result:
    is_read: bool = False
    findings: list[Finding] = field(default_factory=list)
    refusals: list[Finding] = field(default_factory=list)  # a writer's own errors, which are not silent
    seconds: float = 0.0


def music_files(paths: list[Path], sample: int | None = None, largest: int | None = None) -> list[Path]:
    """A sample takes from each folder in turn, so that it has every sort of file. It is the same every time."""
    folders: dict[Path, list[Path]] = defaultdict(list)
    for path in paths:
        for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
            if file.suffix.lower() in EXTENSIONS and (largest is None or file.stat().st_size <= largest):
                folders[file.parent].append(file)
    turns = []
    for files in folders.values():
        random.Random(1).shuffle(files)
        turns += enumerate(files)
    return [file for _, file in sorted(turns)][:sample]


def verified(source: Path | int, formats: tuple[str, ...]) -> Result:
    """`source` is a file, or the seed of a generated score."""
    result, started = Result(), time.process_time()
    try:
        score = cnconvert.read(source) if isinstance(source, Path) else generated_score(source)
    except cnconvert.ConversionError:
        return result
    result.is_read = True
    for via in formats:
        said: list[cnconvert.Diagnostic] = []
        try:
            name = "counternote" if via == "exact" else via
            cnconvert.write(score, format=name, exact=via == "exact", verify=True, diagnostics=said)
        except cnconvert.ConversionError as error:
            result.refusals.append(Finding(via, "refused", source, str(error)))
        except Exception as error:
            result.findings.append(Finding(via, "crash", source, repr(error)))
        unnamed = (found for found in said if found.code.startswith("verify-"))
        result.findings += [Finding(via, found.code, source, found.message, found.count) for found in unnamed]
    result.seconds = time.process_time() - started
    return result


def show(findings: list[Finding], examples: int) -> None:
    """By format and kind, with examples from the smallest files."""
    groups: dict[tuple[str, str], dict[Path | int, list[Finding]]] = defaultdict(lambda: defaultdict(list))
    for finding in findings:
        groups[finding.via, finding.code.removeprefix("verify-")][finding.source].append(finding)
    for (via, kind), by_file in sorted(groups.items(), key=lambda group: (group[0][0], -len(group[1]))):
        total = sum(finding.count for own in by_file.values() for finding in own)
        print(f"{via} {kind}: {total} in {len(by_file)} files")
        for source in sorted(by_file, key=_size)[:examples]:
            message = by_file[source][0].message.removeprefix("read back, the output differs: ")
            print(f"    {str(source).removeprefix(f'{DATA}/')}: {message[:200]!r}")


def _size(source: Path | int) -> int:
    return source.stat().st_size if isinstance(source, Path) else source


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("paths", nargs="*", type=Path, default=[DATA])
    parser.add_argument("--via", default=",".join(FORMATS))
    parser.add_argument("--sample", type=int, help="take only this many files")
    parser.add_argument("--largest", type=int, metavar="BYTES", help="leave out larger files")
    parser.add_argument("--generated", type=int, default=0, metavar="N", help="take N seeded scores instead of files")
    parser.add_argument("--kind", help="show only this kind of difference")
    parser.add_argument("--examples", type=int, default=2, help="files to show for each kind")
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    formats = tuple(arguments.via.split(","))
    with ProcessPoolExecutor(arguments.jobs) as pool:
        files = range(arguments.generated) or music_files(arguments.paths, arguments.sample, arguments.largest)
        results = [result for result in pool.map(partial(verified, formats=formats), files) if result.is_read]
    findings = [finding for result in results for finding in result.findings]
    refusals = [refusal for result in results for refusal in result.refusals]
    shown = [found for found in (*findings, *refusals) if arguments.kind in (None, found.code.removeprefix("verify-"))]
    show(shown, arguments.examples)
    print(f"{len(results)} files, {sum(result.seconds for result in results):.0f} s of processor time. With findings:")
    print(", ".join(f"{via} {len({found.source for found in findings if found.via == via})}" for via in formats))
    sys.exit(bool(findings))


if __name__ == "__main__":
    main()
