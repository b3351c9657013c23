"""The MusicXML writer's time beside lxml's bare parse: `python -m benchmarks.musicxml_writing FOLDER...`."""

import sys
import time
import zipfile
from pathlib import Path

from lxml import etree

import cnconvert
from cnconvert.model.walk import count_notes


def source_xml(path: Path) -> bytes:
    if not zipfile.is_zipfile(path):
        return path.read_bytes()
    with zipfile.ZipFile(path) as archive:
        return archive.read(max(archive.infolist(), key=lambda entry: entry.file_size))


def main() -> None:
    found = (path for folder in sys.argv[1:] for path in Path(folder).rglob("*"))
    paths = sorted(path for path in found if path.suffix in (".musicxml", ".xml", ".mxl"))
    if not paths:
        sys.exit(__doc__)
    parser = etree.XMLParser(resolve_entities=False, no_network=True)
    parsing = writing = 0.0
    notes = 0
    for path in paths:
        data, score = source_xml(path), cnconvert.read(path)
        began = time.process_time()
        etree.fromstring(data, parser)
        parsed = time.process_time()
        cnconvert.write(score, format="musicxml")
        parsing, writing = parsing + parsed - began, writing + time.process_time() - parsed
        notes += count_notes(score)
    print(f"{len(paths)} files, {notes:,} notes: lxml parses in {parsing:.2f} s, cnconvert writes in {writing:.2f} s")
    print(f"{writing / parsing:.2f} times the parse")


if __name__ == "__main__":
    main()
