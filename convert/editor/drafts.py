"""Unsaved text, kept outside the browser too, where only its owner can read it.

Each draft has an id and a file of its own, so no tab can write over another's.
"""

import hashlib
import json
import os
import re
from dataclasses import asdict, dataclass
from pathlib import Path
from threading import Lock

from cnconvert import files
from cnconvert.diagnostics import Log
from cnconvert.editor.folder import Folder, numbered_name

_ID = re.compile(r"[0-9a-f]{32}")
_MOST_NUMBERED = 9  # `song-2.cn` and so on, for which a draft of release 0.2 is looked for


@dataclass(frozen=True, slots=True)
class Draft:
    id: str
    text: str
    version: str  # of the file that the text was typed over
    time: int  # in milliseconds; it rises with each change
    name: str = ""  # a draft of release 0.2 has no more fields: its id is the `key_of` its file
    folder: str = ""
    origin: str = ""  # the file that a piece was converted from, until the piece is saved


def draft_from(fields: object) -> Draft | None:
    if not isinstance(fields, dict):
        return None
    kinds = Draft.__annotations__
    try:
        draft = Draft(**{name: value for name, value in fields.items() if name in kinds})
    except TypeError:
        return None
    is_sound = all(isinstance(getattr(draft, name), kind) for name, kind in kinds.items())
    return draft if is_sound and _ID.fullmatch(draft.id) else None


def key_of(path: Path) -> str:
    """Stands for a file, from one run to the next."""
    return hashlib.sha256(os.fsencode(os.path.realpath(path))).hexdigest()[:32]


class Drafts:
    def __init__(self, folder: Folder, start_name: str) -> None:
        state = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")
        self._store = Path(state, "cnconvert", "drafts")
        self._folder, self._start_name = folder, start_name
        self._changing = Lock()
        self.folder_path = os.path.realpath(folder.path)

    def waiting(self) -> list[Draft]:
        """Those of this folder, and of any that has been moved or deleted."""
        drafts = [draft for path in self._store.glob("*.json") if (draft := self._load(path.stem))]
        names = self._names_by_key() if any(not draft.name for draft in drafts) else {}
        waiting = []
        for draft in drafts:
            if draft.name and (draft.folder == self.folder_path or not os.path.isdir(draft.folder)):
                waiting.append(draft)
            elif not draft.name and draft.id in names:
                waiting.append(Draft(**{**asdict(draft), "name": names[draft.id], "folder": self.folder_path}))
        return waiting

    def keep(self, draft: Draft, log: Log) -> None:
        """A later state of it is left as it is."""
        with self._changing:
            if (kept := self._load(draft.id)) and kept.time > draft.time:
                return
            try:
                self._store.mkdir(mode=0o700, parents=True, exist_ok=True)
            except OSError as error:
                log.fail("cannot-write", f"cannot keep a draft in {self._store}: {error.strerror or error}")
            files.save(json.dumps(asdict(draft)), self._path_of(draft.id), log)

    def forget(self, draft_id: str, time: int, log: Log) -> None:
        """Only as it was at `time`: nobody has asked to lose what was typed since."""
        with self._changing:
            if (kept := self._load(draft_id)) and kept.time <= time:
                try:
                    self._path_of(kept.id).unlink(missing_ok=True)
                except OSError as error:
                    log.fail("cannot-write", f"cannot remove a draft from {self._store}: {error.strerror or error}")

    def _path_of(self, draft_id: str) -> Path:
        return self._store / f"{draft_id}.json"

    def _load(self, draft_id: str) -> Draft | None:
        if not _ID.fullmatch(draft_id):
            return None
        try:
            return draft_from({**json.loads(self._path_of(draft_id).read_bytes()), "id": draft_id})
        except (OSError, ValueError, TypeError):
            return None

    def _names_by_key(self) -> dict[str, str]:
        """Every name that release 0.2 could have given a document in this folder, saved or not."""
        sources = [self._start_name, *self._folder.names()]
        numbers = range(1, _MOST_NUMBERED + 1)
        names = {self._start_name, *(numbered_name(name, number) for name in ("", *sources) for number in numbers)}
        return {key_of(self._folder.path / name): name for name in names}
