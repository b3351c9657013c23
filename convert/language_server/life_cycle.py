"""Reads the client's messages, and holds them to the life cycle of LSP 3.17, which pygls leaves to its users."""

import asyncio
import json
import os
import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from threading import Thread
from typing import Any, BinaryIO

from lsprotocol import types
from lsprotocol.types import ErrorCodes
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

_LENGTH = re.compile(rb"(?i)content-length: *(\d{1,10})\s*")
_PARENT_CHECK = 2  # seconds between looks at the editor's process


class Output:
    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream

    def write(self, data: bytes) -> None:
        with suppress(BrokenPipeError):  # the client is gone, so our input ends next
            self._stream.write(data)
            self._stream.flush()

    def close(self) -> None:
        pass


class Session:
    def __init__(self, server: LanguageServer) -> None:
        self._protocol = server.protocol
        self._output = Output(open(sys.stdout.fileno(), "wb", closefd=False))  # noqa: SIM115
        self._protocol.set_writer(self._output)
        self._is_initialized = self._is_shut_down = False
        self._bodies: asyncio.Queue[bytes | None] = asyncio.Queue()  # None once the client is gone

    async def run(self) -> int:
        """Returns the exit status."""
        self._in_background(_bodies_of_input)
        while (body := await self._bodies.get()) is not None:
            try:
                message = json.loads(body)
            except (ValueError, RecursionError):
                self._refuse({"id": None}, ErrorCodes.ParseError, "this is not JSON")
                continue
            if not isinstance(message, dict) or message.get("jsonrpc") != "2.0":
                request_id = message.get("id") if isinstance(message, dict) else None
                self._refuse({"id": request_id}, ErrorCodes.InvalidRequest, "this is no JSON-RPC 2.0 message")
            elif message.get("method") == types.EXIT:
                break
            elif "method" in message:  # we ask the client nothing, so no response is awaited
                self._take(message)
            await asyncio.sleep(0)  # its handler starts before the next message changes the text
        return 0 if self._is_shut_down else 1

    def _take(self, message: dict[str, Any]) -> None:
        method = message["method"]
        if self._is_shut_down:
            self._refuse(message, ErrorCodes.InvalidRequest, "the server has been shut down")
        elif not self._is_initialized and method != types.INITIALIZE:
            self._refuse(message, ErrorCodes.ServerNotInitialized, "the first request is `initialize`")
        elif self._is_initialized and method == types.INITIALIZE:
            self._refuse(message, ErrorCodes.InvalidRequest, "`initialize` is sent only once")
        elif method == types.INITIALIZE:
            self._initialize(message)
        elif self._handle(message) and "id" in message:
            self._is_shut_down = method == types.SHUTDOWN

    def _initialize(self, message: dict[str, Any]) -> None:
        """An editor outside our container has a number that means nothing here, and is not watched."""
        parameters = message.get("params")
        parent = parameters.get("processId") if isinstance(parameters, dict) else None
        is_visible = _is_alive(parent)  # asked before we answer, since it may end as soon as we have
        if self._handle(message) and "id" in message:
            self._is_initialized = True
            if is_visible:
                self._end_with(parent)

    def _handle(self, message: dict[str, Any]) -> bool:
        try:
            self._protocol.handle_message(self._protocol.structure_message(message))
        except (JsonRpcException, AttributeError):
            self._refuse(message, ErrorCodes.InvalidParams, "these are not the parameters of this method")
            return False
        return True

    def _refuse(self, message: dict[str, Any], code: ErrorCodes, reason: str) -> None:
        """A request gets the error, and a notification is dropped."""
        if "id" in message:
            error = {"code": code.value, "message": reason}
            body = json.dumps({"jsonrpc": "2.0", "id": message["id"], "error": error}).encode()
            self._output.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))

    def _end_with(self, parent: object) -> None:
        def wait() -> Iterator[bytes]:
            while _is_alive(parent):
                time.sleep(_PARENT_CHECK)
            yield from ()

        self._in_background(wait)

    def _in_background(self, source: Callable[[], Iterator[bytes]]) -> None:
        """The session ends when the source does. Its thread is a daemon, so that a signal need not wait for input."""
        loop = asyncio.get_running_loop()

        def pass_on() -> None:
            with suppress(RuntimeError):  # the loop has ended first
                for body in source():
                    loop.call_soon_threadsafe(self._bodies.put_nowait, body)
                loop.call_soon_threadsafe(self._bodies.put_nowait, None)

        Thread(target=pass_on, daemon=True).start()


def _bodies_of_input() -> Iterator[bytes]:
    # Not `sys.stdin`, whose lock Python would wait for as it exits.
    with suppress(OSError), open(sys.stdin.fileno(), "rb", closefd=False) as stream:
        length = 0
        for header in stream:
            if stated := _LENGTH.fullmatch(header):
                length = int(stated[1])
            elif length and not header.strip():
                yield stream.read(length)
                length = 0


def _is_alive(process: object) -> bool:
    """On Windows any signal would end the process, so none counts as alive there."""
    if sys.platform == "win32" or not isinstance(process, int) or process <= 0:
        return False
    try:
        os.kill(process, 0)
    except (OSError, OverflowError):
        return False
    return True
