"""What the page can ask for. No request names a path."""

import base64
import io
import zipfile
from pathlib import PurePath

from cnconvert import files
from cnconvert.assist.checking import check, source_of
from cnconvert.assist.realign import CannotRealign, realigned
from cnconvert.diagnostics import Log
from cnconvert.editor.document import Document
from cnconvert.editor.filing import Filing
from cnconvert.editor.requests import Action, Answer, BadRequest, Request
from cnconvert.editor.warm_engraver import WarmEngraver
from cnconvert.options import Options
from cnconvert.pipeline import read_source, reading_for, write_score
from cnconvert.readers.counternote.markup.meanings import explained
from cnconvert.readers.counternote.markup.words import Line
from cnconvert.registry import BUILT_IN, Output, formats
from cnconvert.writers.html.timeline import SHARES

_WIDTHS = range(600, 4001)  # of a system, in Verovio's units


class Actions:
    def __init__(self, document: Document, options: Options) -> None:
        self._options = options
        self.engraver = WarmEngraver(options)
        self.by_name: dict[str, Action] = {
            **Filing(document, options).by_name,
            "check": self._check,
            "staff": self._staff,
            "realign": self._realign,
            "export": self._export,
        }

    def _check(self, request: Request, log: Log) -> Answer:
        text = request.get("text")
        checked, lines = check(text, self._options.limits), text.split("\n")
        meanings = {"": 0}
        return {
            "isMusic": checked.outcome is not None,
            "lines": [_row(line, meanings) for line in checked.markup.lines] if checked.markup else [],
            "meanings": list(meanings),
            "faults": [
                [line, *(_units(lines[line], at) for at in (start, stop)), severity.value, message]
                for line, start, stop, severity, _, message in checked.faults
                if line < len(lines)
            ],
        }

    def _staff(self, request: Request, log: Log) -> Answer:
        """Leaves out the drawings that the page has already."""
        width = min(max(request.get("width", int), _WIDTHS[0]), _WIDTHS[-1])
        known = set(map(str, request.get("known", list)))
        answer = self.engraver.picture(request.get("text"), width)
        for system in answer.get("systems", ()):
            if system["key"] in known:
                del system["svg"]
        return answer

    def _realign(self, request: Request, log: Log) -> Answer:
        limits = self._options.limits
        try:
            return {"text": "\n".join(realigned(check(request.get("text"), limits), limits))}
        except CannotRealign as reason:
            log.fail("realign", str(reason))

    def _export(self, request: Request, log: Log) -> Answer:
        entry = next((entry for entry in formats() if entry.writable and entry.name == request.get("format")), None)
        if entry is None:
            raise BadRequest("no such format")
        options = reading_for(entry, self._options)
        score = read_source(source_of(request.get("text")), BUILT_IN["counternote"], options, log)
        extension = entry.extensions[0] if entry.extensions else f".{entry.name}"
        stem = PurePath(request.get("name")).stem
        name, data = _one_file(write_score(score, entry, self._options, log), stem, extension)
        return {"name": name, "data": base64.b64encode(data).decode()}


def _row(line: Line, meanings: dict[str, int]) -> list[object]:
    """[bar, word...], where a word is [start, stop, kind, meaning] and, if it sounds, [..., from, to, voice]."""
    row: list[object] = [line.bar]
    for word, meaning in explained(line):
        place = (_units(line.text, word.start), _units(line.text, word.stop))
        timing = (*word.timing.shares(SHARES), word.timing.voice) if word.timing else ()
        row.append((*place, word.kind.value, meanings.setdefault(meaning, len(meanings)), *timing))
    return row


def _units(line: str, index: int) -> int:
    """A browser counts in UTF-16."""
    return index if line.isascii() else len(line[:index].encode("utf-16-le", errors="surrogatepass")) // 2


def _one_file(output: Output, stem: str, extension: str) -> tuple[str, bytes]:
    """Several pages go in a zip."""
    pages = output if isinstance(output, list) else [output]
    if len(pages) == 1:
        return stem + extension, files.encoded(pages[0])
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for number, page in enumerate(pages, 1):
            archive.writestr(zipfile.ZipInfo(f"{stem}-{number}{extension}"), page, zipfile.ZIP_DEFLATED)
    return f"{stem}.zip", packed.getvalue()
