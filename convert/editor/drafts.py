"""Unsaved text, kept outside the browser too, where only its owner can read it."""

import hashlib
import json
import os
from pathlib import Path

from cnconvert import files
from cnconvert.diagnostics import Log


def key_of(path: Path) -> str:
    """Stands for a file, from one run to the next."""
    return hashlib.sha256(os.fsencode(os.path.realpath(path))).hexdigest()[:32]


class Drafts:
    def __init__(self, document: Path) -> None:
        state = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")
        self._path = Path(state, "cnconvert", "drafts", key_of(document) + ".json")

    def load(self) -> object:
        try:
            return json.loads(self._path.read_bytes())
        except (OSError, ValueError):
            return None

    def keep(self, draft: object, log: Log) -> None:
        """None forgets the one that was kept."""
        try:
            if draft is None:
                self._path.unlink(missing_ok=True)
                return
            self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            log.fail("cannot-write", f"cannot keep a draft in {self._path.parent}: {error.strerror or error}")
        files.save(json.dumps(draft), self._path, log)
