"""A child process that runs one call at a time, so that a hang or a crash costs that call only.

It is a plain subprocess, or a fork of the command. `multiprocessing` would not do: it forbids Dask's workers, which
are daemons, to have children, and a user's script would need a `__main__` guard.
"""

import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from queue import SimpleQueue
from typing import IO, NoReturn

from cnconvert.processes import ForkedChild, dies_with_parent, start_child

_CALLS_PER_PROCESS = 2_000  # music21's caches only grow
_PIPE_BYTES = 2**20
_COLLECTOR_THRESHOLDS = (2_000, 100)


@dataclass(frozen=True, slots=True)
class Lost:
    """Why a call gave no result."""

    code: str
    message: str
    seconds: float = 0.0


class Worker:
    """Starts its process when first called, and another whenever that one is gone. For one thread's use."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | ForkedChild | None = None
        self._calls = 0
        self._late = False
        self._cancelled = False

    def fork(self) -> None:
        """Starts the first process now, as a copy of this one, if that can be done."""
        if ForkedChild.is_safe():
            with suppress(OSError):
                self._process = ForkedChild(serve)

    def call(self, pickled: bytes, timeout: float | None) -> bytes | Lost:
        """Takes a pickled function of no arguments, and returns its pickled result."""
        if self._process and (self._late or self._calls >= _CALLS_PER_PROCESS or self._process.poll() is not None):
            self.close()
        started = time.perf_counter()
        timer = threading.Timer(min(timeout, threading.TIMEOUT_MAX), self._expire) if timeout else None
        try:
            process = self._process or self._start()
            assert process.stdin and process.stdout
            if not self._calls:
                _widen(process.stdin)
                _receive(process.stdout)  # its start-up does not count against the timeout
            self._calls += 1
            if timer:
                timer.daemon = True
                timer.start()
            _send(process.stdin, pickled)
            return _receive(process.stdout)
        except (OSError, EOFError) as error:
            return self._lost(error, timeout, time.perf_counter() - started)
        finally:
            if timer:
                timer.cancel()

    def cancel(self) -> None:
        """Ends the call in progress. Any thread may ask."""
        self._cancelled = True
        self._kill()

    def close(self) -> None:
        self._kill()
        process, self._process = self._process, None
        if process:
            for pipe in filter(None, (process.stdin, process.stdout)):
                with suppress(OSError):
                    pipe.close()
            process.wait()

    def _start(self) -> "subprocess.Popen[bytes]":
        self._calls, self._late = 0, False
        self._process = process = start_child(__name__, "serve", detached=True)
        if self._cancelled:
            self._kill()
        return process

    def _expire(self) -> None:
        self._late = True
        self._kill()

    def _kill(self) -> None:
        process = self._process
        if process and process.returncode is None:
            with suppress(OSError):
                if sys.platform == "win32":
                    process.kill()
                else:
                    os.killpg(process.pid, signal.SIGKILL)

    def _lost(self, error: Exception, timeout: float | None, seconds: float) -> Lost:
        process = self._process
        if process is None:
            return Lost("worker-died", f"cannot start a worker: {error}", seconds)
        self.close()
        if self._late:
            return Lost("timeout", f"not finished after {timeout:g} seconds; --timeout allows more", seconds)
        status = process.returncode or 0
        cause = f"exit status {status}" if status >= 0 else f"signal {-status}, {signal.strsignal(-status)}"
        return Lost("worker-died", f"the worker died on this file ({cause})", seconds)


def serve() -> NoReturn:
    """The child's side."""
    calls, results = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # A plugin that prints or reads must not touch the pipes.
    with open(os.devnull, "r+b") as nowhere:
        os.dup2(nowhere.fileno(), 0)
        os.dup2(nowhere.fileno(), 1)
    # What outlives a call is caches, which the cycle collector need not walk again and again.
    gc.set_threshold(*_COLLECTOR_THRESHOLDS)
    receive: Callable[[], bytes] = partial(_receive, calls)
    if not dies_with_parent():
        waiting: SimpleQueue[bytes] = SimpleQueue()
        threading.Thread(target=_listen, args=(calls, waiting), daemon=True).start()
        receive = waiting.get
    with suppress(BrokenPipeError, EOFError):
        _send(results, b"")
        while True:
            _send(results, pickle.dumps(pickle.loads(receive())()))
    os._exit(0)


def _listen(calls: IO[bytes], waiting: SimpleQueue[bytes]) -> None:
    """Reading goes on during a call, so that the process ends with its parent even if the call hangs."""
    with suppress(EOFError, OSError):
        while True:
            waiting.put(_receive(calls))
    os._exit(0)


def _widen(pipe: IO[bytes]) -> None:
    """So that most files go through at once, and not in turns."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)


def _send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(8))
    pipe.write(message)
    pipe.flush()


def _receive(pipe: IO[bytes]) -> bytes:
    header = pipe.read(8)
    size = int.from_bytes(header)
    if len(header) < 8 or len(message := pipe.read(size)) < size:
        raise EOFError
    return message
