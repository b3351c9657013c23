"""HTTP on 127.0.0.1: the page's files by GET, and its requests as JSON by POST, all under a secret."""

import json
import os
import sys
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer
from typing import Any

from cnconvert.diagnostics import ConversionError, Log
from cnconvert.editor.actions import Actions
from cnconvert.editor.assets import assets
from cnconvert.editor.document import Document
from cnconvert.editor.drafts import key_of
from cnconvert.editor.guards import HEADERS, HOST, Guard
from cnconvert.editor.requests import BadRequest, Request, said
from cnconvert.job import unexpected
from cnconvert.options import Options

_PORTS = range(20_000, 32_000)  # below those that systems hand out
_PACKING = 2  # how much longer than a file its JSON or base64 may be
_OTHER_FIELDS = 100_000  # bytes


class EditorServer(ThreadingTCPServer):
    daemon_threads = True
    block_on_close = False
    request_queue_size = 32
    allow_reuse_address = os.name != "nt"  # there it would let another program share the port

    def __init__(self, document: Document, options: Options, port: int | None = None) -> None:
        """Raises ConversionError if `port` is taken."""
        self.assets = assets()
        self._bind(port, usual=_PORTS[int(key_of(document.folder.path / document.usual_name), 16) % len(_PORTS)])
        self.guard = Guard(self.server_address[1])
        self.actions = Actions(document, options)
        self.most_bytes = _PACKING * options.limits.file_size + _OTHER_FIELDS
        self.address = f"http://{HOST}:{self.guard.port}/{self.guard.secret}/"
        self.launch_address = f"http://{HOST}:{self.guard.port}/{self.guard.ticket}"

    def _bind(self, port: int | None, usual: int) -> None:
        """A browser keeps drafts by port, so a command gets the same one each time, if it is free."""
        for number in (usual, 0) if port is None else (port,):
            try:
                return super().__init__((HOST, number), _Handler)
            except OSError as error:
                reason = error.strerror or error
        Log("cnconvert").fail("cannot-serve", f"cannot serve on {HOST}:{number}: {reason}")

    def __exit__(self, *details: Any) -> None:
        self.actions.pictures.engraver.close()
        self.server_close()

    def handle_error(self, request: Any, client_address: Any) -> None:
        """A page that was closed while it waited is no fault."""
        if not isinstance(sys.exception(), OSError):
            super().handle_error(request, client_address)


class _Handler(BaseHTTPRequestHandler):
    server: EditorServer
    timeout = 30  # seconds that a connection may stay silent
    disable_nagle_algorithm = True

    def do_GET(self) -> None:
        guard = self.server.guard
        if guard.is_from_own_page(self.headers) and (
            guard.is_secret(self.path[1:]) or guard.spend_ticket(self.path[1:], self.client_address[1])
        ):
            self._send(HTTPStatus.SEE_OTHER, "text/plain", b"", Location=f"/{guard.secret}/")
        elif (name := self._name()) is not None:
            if name in self.server.assets:
                self._send(HTTPStatus.OK, *self.server.assets[name])
            else:
                self._refuse(HTTPStatus.NOT_FOUND, "There is no such page.")

    def do_POST(self) -> None:
        name, length = self._name(), self.headers.get("Content-Length", "")
        if name is None:
            return
        if name not in self.server.actions.by_name:
            self._refuse(HTTPStatus.NOT_FOUND, "There is no such request.")
        elif self.headers.get_content_type() != "application/json":
            self._refuse(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, "A request is JSON.")
        elif not length.isdecimal():
            self._refuse(HTTPStatus.LENGTH_REQUIRED, "A request states its length.")
        elif len(length) > 18 or int(length) > self.server.most_bytes:
            self._refuse(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, "This is too large; see --limit file-size=N.")
        else:
            self._answer(name, self.rfile.read(int(length)))

    def _name(self) -> str | None:
        """What is asked for; or None, once the request has been refused."""
        secret, _, name = self.path.partition("?")[0][1:].partition("/")
        if self.server.guard.is_from_own_page(self.headers) and self.server.guard.is_secret(secret):
            return name
        self._refuse(HTTPStatus.FORBIDDEN, "Open the address that `cnconvert edit` printed.")
        return None

    def _answer(self, name: str, body: bytes) -> None:
        """A request that was sound but failed is answered with `failed`, and with the reasons in `said`."""
        try:
            request = Request(json.loads(body))
        except (ValueError, RecursionError):
            return self._refuse(HTTPStatus.BAD_REQUEST, "A request is JSON.")
        log = Log()
        try:
            answer = {**self.server.actions.by_name[name](request, log), "said": said(log.diagnostics)}
        except BadRequest as error:
            return self._refuse(HTTPStatus.BAD_REQUEST, str(error))
        except ConversionError as error:
            answer = {"failed": True, "said": said(list(error.diagnostics))}
        except Exception as error:
            answer = {"failed": True, "said": said([unexpected(error)])}
        self._send(HTTPStatus.OK, "application/json", json.dumps(answer, separators=(",", ":")).encode())

    def _refuse(self, status: HTTPStatus, reason: str) -> None:
        self._send(status, "text/plain; charset=utf-8", reason.encode())

    def _send(self, status: HTTPStatus, kind: str, body: bytes, **others: str) -> None:
        self.send_response(status)
        for name, value in {**HEADERS, "Content-Type": kind, "Content-Length": str(len(body)), **others}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *arguments: Any) -> None:
        """Addresses hold the secret, so none is logged."""
