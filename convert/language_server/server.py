"""Speaks the protocol on standard input and output."""

import asyncio
import logging
from pathlib import Path

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.workspace import TextDocument

from cnconvert.assist.checking import Checked, check, lines_of
from cnconvert.assist.realign import CannotRealign, realigned
from cnconvert.language_server import answers
from cnconvert.language_server.life_cycle import Session
from cnconvert.options import Options
from cnconvert.registry import format_named
from cnconvert.version import __version__

_PAUSE = 0.15  # seconds without a change, after which a text is checked


class Server(LanguageServer):
    def __init__(self, options: Options) -> None:
        # pygls applies partial changes by other line ends than the protocol's, so whole texts are asked for.
        super().__init__("cnconvert", __version__, types.TextDocumentSyncKind.Full)
        self.options = options
        self.readings: dict[str, tuple[str, asyncio.Future[Checked]]] = {}  # the latest of each Counternote text

    def units(self, text: str) -> int:
        return len(text) if text.isascii() else self.workspace.position_codec.client_num_units(text)

    def open_document(self, uri: str) -> TextDocument | None:
        """Never one from disk: only what the client has sent."""
        document = self.workspace.get_text_document(uri)
        return document if any(document is own for own in self.workspace.text_documents.values()) else None

    async def checked(self, uri: str) -> Checked | None:
        """None unless it is Counternote. A thread reads it, so that a long score keeps no message waiting."""
        document = self.open_document(uri)
        if document is None or not (document.language_id == "counternote" or uri.lower().endswith(".cn")):
            return None
        text = document.source
        if uri not in self.readings or self.readings[uri][0] != text:
            self.readings[uri] = text, asyncio.ensure_future(asyncio.to_thread(check, text, self.options.limits))
        return await asyncio.shield(self.readings[uri][1])

    def index_in(self, line: str, position: types.Position) -> int:
        return next((at for at in range(len(line)) if self.units(line[:at]) >= position.character), len(line))

    async def publish(self, uri: str, pause: float = 0) -> None:
        document = self.open_document(uri)
        if document is None:
            return
        text, version = document.source, document.version

        def is_current() -> bool:
            return self.open_document(uri) is document and document.version == version

        await asyncio.sleep(pause)
        if not is_current():
            return
        if checked := await self.checked(uri):
            faults = checked.faults
        else:
            path = Path(document.path) if uri.startswith("file:") else None
            # A language's name says less than the text does: every JSON file has the same.
            entry = format_named(document.language_id or "") if path is None else None
            arguments = text, path, str(path or uri), entry, self.options
            faults = await asyncio.to_thread(answers.faults_of_other_format, *arguments)
        if is_current():
            found = answers.diagnostics(text, faults, self.units)
            self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, found, version))


async def _opened(ls: Server, params: types.DidOpenTextDocumentParams) -> None:
    await ls.publish(params.text_document.uri)


async def _changed(ls: Server, params: types.DidChangeTextDocumentParams) -> None:
    await ls.publish(params.text_document.uri, _PAUSE)


def _closed(ls: Server, params: types.DidCloseTextDocumentParams) -> None:
    ls.readings.pop(params.text_document.uri, None)
    ls.text_document_publish_diagnostics(types.PublishDiagnosticsParams(params.text_document.uri, []))


async def _hover(ls: Server, params: types.HoverParams) -> types.Hover | None:
    checked, number = await ls.checked(params.text_document.uri), params.position.line
    if checked is None or checked.markup is None or number >= len(checked.markup.lines):
        return None
    line = checked.markup.lines[number]
    return answers.hover(line, number, ls.index_in(line.text, params.position), ls.units)


async def _colours(ls: Server, params: types.SemanticTokensParams) -> types.SemanticTokens:
    checked = await ls.checked(params.text_document.uri)
    return types.SemanticTokens(
        answers.semantic_tokens(checked.markup.lines, ls.units) if checked and checked.markup else []
    )


async def _format(ls: Server, params: types.DocumentFormattingParams) -> list[types.TextEdit] | None:
    checked = await ls.checked(params.text_document.uri)
    if checked is None:
        return None
    try:
        lines = await asyncio.to_thread(realigned, checked, ls.options.limits)
    except CannotRealign as reason:
        ls.window_show_message(types.ShowMessageParams(types.MessageType.Info, f"Not realigned: {reason}."))
        return None
    return [
        types.TextEdit(answers.span(old, number, 0, len(old), ls.units), new)
        for number, (old, new) in enumerate(zip(lines_of(checked.text), lines, strict=False))
        if old != new
    ]


async def _complete(ls: Server, params: types.CompletionParams) -> list[types.CompletionItem]:
    checked, number = await ls.checked(params.text_document.uri), params.position.line
    lines = lines_of(checked.text) if checked else []
    if number >= len(lines):
        return []
    return answers.completions(lines[number], number, ls.index_in(lines[number], params.position), ls.units)


async def _fix(ls: Server, params: types.CodeActionParams) -> list[types.CodeAction]:
    uri, wanted = params.text_document.uri, params.context.only
    checked = await ls.checked(uri)
    if checked is None or (wanted and types.CodeActionKind.QuickFix not in wanted):
        return []
    faults = [fault for fault in checked.faults if params.range.start.line <= fault.line <= params.range.end.line]
    return answers.quick_fixes(uri, checked.text, faults, ls.units)


def serve(options: Options) -> int:
    """Returns the exit status."""
    # pygls logs a traceback for each message that is refused, of which the client has been told.
    logging.getLogger("pygls.protocol.json_rpc").addFilter(lambda record: "deserialize" not in str(record.msg))
    server = Server(options)
    server.feature(types.TEXT_DOCUMENT_DID_OPEN)(_opened)
    server.feature(types.TEXT_DOCUMENT_DID_CHANGE)(_changed)
    server.feature(types.TEXT_DOCUMENT_DID_CLOSE)(_closed)
    server.feature(types.TEXT_DOCUMENT_HOVER)(_hover)
    server.feature(types.TEXT_DOCUMENT_FORMATTING)(_format)
    server.feature(types.TEXT_DOCUMENT_CODE_ACTION, types.CodeActionOptions([types.CodeActionKind.QuickFix]))(_fix)
    server.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(trigger_characters=["["]))(_complete)
    server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, types.SemanticTokensLegend(answers.LEGEND, []))(_colours)
    return asyncio.run(Session(server).run())
