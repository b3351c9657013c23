"""The text in another format, with the options of the page's export dialog."""

import base64
import io
import re
import zipfile
from dataclasses import fields
from pathlib import PurePath

from cnconvert import files
from cnconvert.analysis.choir import choir_lines
from cnconvert.assist.checking import source_of
from cnconvert.diagnostics import Log
from cnconvert.editor.requests import Action, Answer, BadRequest, Request
from cnconvert.model import Score
from cnconvert.model.walk import part_events
from cnconvert.options import Options
from cnconvert.pipeline import read_source, reading_for, write_score
from cnconvert.registry import BUILT_IN, Format, Output, formats
from cnconvert.registry.format_options import options_from
from cnconvert.transforms.part_names import distinct_names

_FOR_EVERY_FORMAT = ("parts", "verses")
_IF_DECLARED = ("speed", "emphasize", "count_in", "paper", "landscape", "staff_size")


class Exports:
    def __init__(self, options: Options) -> None:
        self._options = options
        self.by_name: dict[str, Action] = {"choices": self._choices, "export": self._export}

    def _choices(self, request: Request, log: Log) -> Answer:
        """Each part or voice as a value for `parts`, with a name to show."""
        score = read_source(source_of(request.get("text")), BUILT_IN["counternote"], self._options, Log())
        return {"parts": list(_parts_of(score).items()), "verses": _verses_of(score)}

    def _export(self, request: Request, log: Log) -> Answer:
        entry = next((entry for entry in formats() if entry.writable and entry.name == request.get("format")), None)
        chosen = request.get("options", dict | None) or {}
        if entry is None or not chosen.keys() <= set(option_names(entry)):
            raise BadRequest("no such format, or it has no such option")
        given = {field.name: getattr(self._options, field.name) for field in fields(Options)}
        try:
            options = options_from(given | chosen)
        except (ValueError, TypeError) as error:
            log.fail("bad-option", str(error))
        score = read_source(source_of(request.get("text")), BUILT_IN["counternote"], reading_for(entry, options), log)
        # A choir's tracks would otherwise all have one name.
        names = [_parts_of(score).get(chosen[key], "") for key in ("parts", "emphasize") if key in chosen]
        words = re.findall(r"\w+", " ".join([*names, chosen.get("for_instrument", "")]))
        stem = "-".join([PurePath(request.get("name")).stem, *words])
        extension = entry.extensions[0] if entry.extensions else f".{entry.name}"
        name, data = _one_file(write_score(score, entry, options, log), stem, extension)
        return {"name": name, "data": base64.b64encode(data).decode()}


def option_names(entry: Format) -> list[str]:
    """Those of the dialog that bear on a format."""
    declared = [option.name for option in entry.writing_options if option.name in _IF_DECLARED]
    return [*_FOR_EVERY_FORMAT, *declared] if entry.played else [*_FOR_EVERY_FORMAT, "for_instrument", *declared]


def _parts_of(score: Score) -> dict[str, str]:
    names: dict[str, str] = {}
    for movement in score.movements:
        if len(movement.parts) > 1:
            for number, name in enumerate(distinct_names(movement.parts), 1):
                names.setdefault(str(number), name)
        for voice_type, _ in choir_lines(movement):
            if voice_type not in map(str.casefold, names.values()):
                names[voice_type] = voice_type.capitalize()
    return names


def _verses_of(score: Score) -> list[int]:
    events = (event for movement in score.movements for part in movement.parts for event in part_events(part))
    return sorted({lyric.verse for event in events for lyric in event.lyrics})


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
