"""What the page can ask about documents: to open and save them, and to keep their drafts."""

import base64
from dataclasses import asdict
from pathlib import PurePath

from cnconvert.detect import detect
from cnconvert.diagnostics import ConversionError, Log
from cnconvert.editor.assets import page_text
from cnconvert.editor.document import Document, converted, is_counternote
from cnconvert.editor.drafts import Drafts, draft_from, key_of
from cnconvert.editor.exports import option_names
from cnconvert.editor.folder import EXTENSION, NO_FILE
from cnconvert.editor.requests import Action, Answer, BadRequest, Request
from cnconvert.options import Options
from cnconvert.registry import formats
from cnconvert.source import Source

TEMPLATES = {
    "melody": "one line of notes",
    "song": "a melody with chord symbols and two verses",
    "hymn": "four voices on two staves, with words",
    "piano": "a right hand and a left",
    "drums": "hands and feet on one staff",
}


class Filing:
    def __init__(self, document: Document, options: Options) -> None:
        self._document, self._folder, self._options = document, document.folder, options
        self._drafts = Drafts(document.folder, document.name)
        self.by_name: dict[str, Action] = {
            "start": self._start,
            "ping": lambda request, log: {},
            "pieces": lambda request, log: {"pieces": self._folder.pieces()},
            "disk": self._disk,
            "save": self._save,
            "template": self._template,
            "import": self._import,
            "drafts": lambda request, log: {"drafts": [asdict(draft) for draft in self._drafts.waiting()]},
            "draft": self._keep_draft,
            "forget": self._forget_draft,
        }

    def _start(self, request: Request, log: Log) -> Answer:
        document = self._document
        found = self._folder.on_disk(document.name, log)
        is_new = found.version == NO_FILE
        log.diagnostics += document.diagnostics if is_new else []
        usual_stem = PurePath(document.usual_name).stem
        saved = [] if document.is_named_by_user else self._folder.pieces()
        return {
            "name": document.name,
            "folder": self._drafts.folder_path,
            "former": {"id": key_of(self._folder.path / document.usual_name), "name": document.usual_name},
            "version": found.version,
            "text": document.opening if is_new else self._folder.text_of(found, log),
            "origin": document.origin if is_new else "",
            "isExample": document.is_example and is_new,
            "saved": sorted(saved, key=lambda name: not name.startswith(usual_stem)),
            "templates": list(TEMPLATES.items()),
            "readable": [[entry.name, entry.description] for entry in formats() if entry.readable],
            "formats": [[entry.name, entry.description, option_names(entry)] for entry in formats() if entry.writable],
            "mostBytes": self._options.limits.file_size,
        }

    def _disk(self, request: Request, log: Log) -> Answer:
        found = self._folder.on_disk(request.get("name"), log)
        is_known = found.version == request.get("version")
        return {"version": found.version, "text": None if is_known else self._folder.text_of(found, log)}

    def _save(self, request: Request, log: Log) -> Answer:
        """If another file is in the way, there is no `version`, and `found` is that file's."""
        name = request.get("name")
        version = self._folder.save(name, request.get("text"), request.get("version"), log)
        return {"version": version, "found": None if version else self._folder.on_disk(name, log).version}

    def _template(self, request: Request, log: Log) -> Answer:
        if (name := request.get("template")) not in TEMPLATES:
            raise BadRequest("no such template")
        return {"name": self._folder.unused_name(name), "text": page_text(name + EXTENSION)}

    def _import(self, request: Request, log: Log) -> Answer:
        """The source has no path, so it can include no other file. A file of the folder opens as that file."""
        try:
            data = base64.b64decode(request.get("data"), validate=True)
        except ValueError as error:
            raise BadRequest("expected base64") from error
        self._options.limits.check("file_size", len(data), log)
        source = Source(data, PurePath(request.get("name")).name)
        chosen = request.get("format", str | None)
        entry = next((entry for entry in formats() if entry.readable and entry.name == chosen), None)
        if chosen == "counternote" or (entry is None and is_counternote(source)):
            text = source.text(log)
            if source.name in self._folder.pieces() and (found := self._folder.on_disk(source.name, log)).data == data:
                return {"name": source.name, "version": found.version, "text": text}
        elif entry is None and _is_unknown(source):
            return {"isUnknown": True}
        else:
            text = converted(source, entry, self._options, log)
        return {"name": self._folder.unused_name(source.name), "origin": source.name, "text": text}

    def _keep_draft(self, request: Request, log: Log) -> Answer:
        draft = draft_from(request.get("draft", dict))
        if draft is None or not draft.name:
            raise BadRequest("expected a draft")
        self._drafts.keep(draft, log)
        return {}

    def _forget_draft(self, request: Request, log: Log) -> Answer:
        self._drafts.forget(request.get("id"), request.get("time", int), log)
        return {}


def _is_unknown(source: Source) -> bool:
    try:
        detect(source, Log())
    except ConversionError as error:
        return error.diagnostics[-1].code == "unknown-format"
    return False
