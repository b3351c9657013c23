"""All that the page can ask for, and the help that it gets with the text itself."""

import re

from cnconvert.assist.checking import check, mended
from cnconvert.assist.keyboard import Cursor, Entry, NoWord, Playing, entered
from cnconvert.assist.realign import CannotRealign, realigned
from cnconvert.diagnostics import Edit, Log, Mend
from cnconvert.editor.checks import described, units
from cnconvert.editor.document import Document
from cnconvert.editor.exports import Exports
from cnconvert.editor.filing import Filing
from cnconvert.editor.pictures import Pictures
from cnconvert.editor.requests import Action, Answer, BadRequest, Request
from cnconvert.notations.counternote.dialects import BREATH, DIALECTS, TIE, V0_9
from cnconvert.notations.counternote.holds import HOLD_CLASS
from cnconvert.options import Options


class Actions:
    def __init__(self, document: Document, options: Options) -> None:
        self._options = options
        self.pictures = Pictures(options)
        self.by_name: dict[str, Action] = {
            **Filing(document, options).by_name,
            **Exports(options).by_name,
            **self.pictures.by_name,
            "check": self._check,
            "mend": self._mend,
            "enter": self._enter,
            "realign": self._realign,
        }

    def _check(self, request: Request, log: Log) -> Answer:
        return described(self.pictures.check(request.get("text")))

    def _mend(self, request: Request, log: Log) -> Answer:
        """Takes the edits as `check` gave them."""
        try:
            return {"text": mended(request.get("text"), Mend("", tuple(map(Edit._make, request.get("edits", list)))))}
        except (TypeError, IndexError) as error:
            raise BadRequest("expected the edits of a mend") from error

    def _enter(self, request: Request, log: Log) -> Answer:
        """The cursor comes in characters, and goes back as a browser counts."""
        sound, holds = request.get("sound", list | str), request.get("holds")
        is_sound = sound in (BREATH, TIE) or (sound and all(pitch in range(128) for pitch in sound))
        playing = next((kind for kind in Playing if kind.value == request.get("playing")), None)
        if not is_sound or not playing or not re.fullmatch(HOLD_CLASS + "{1,2}", holds):
            raise BadRequest("expected a sound and its holds")
        dialect = next((known for known in DIALECTS if known.version == request.get("version", str | None)), V0_9)
        cursor = Cursor(*(request.get(name, int) for name in Cursor._fields))
        try:
            entry = Entry(sound, holds, playing)
            text, cursor = entered(request.get("text"), cursor, entry, dialect, self._options.limits)
        except NoWord as reason:
            log.fail("no-word", str(reason))
        return {"text": text, "line": cursor.line, "column": units(text.split("\n")[cursor.line], cursor.start)}

    def _realign(self, request: Request, log: Log) -> Answer:
        limits = self._options.limits
        try:
            return {"text": "\n".join(realigned(check(request.get("text"), limits), limits))}
        except CannotRealign as reason:
            log.fail("realign", str(reason))
