"""Keeps Verovio loaded in a process of its own, and starts it again when it dies.

Starting Verovio takes longer than engraving a tune, and this way a crash costs one picture.
"""

import json
import subprocess
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import lru_cache
from threading import Timer

from cnconvert.diagnostics import Log
from cnconvert.processes import start_child
from cnconvert.writers.svg.engraving import request_for
from cnconvert.writers.svg.mends import Engravable

_MOST_SECONDS = 300  # for one picture
_MOST_KEPT = 64  # pictures


class WarmEngraver:
    def __init__(self) -> None:
        self._is_closed = False
        self._pages_of = lru_cache(_MOST_KEPT)(self._ask)
        # A child dies with the thread that started it, so one lasting thread does all the work, in turn.
        self._keeper = ThreadPoolExecutor(1)
        self.process = self._keeper.submit(_start).result()

    def engrave(self, scores: Sequence[Engravable], options: Mapping[str, object], log: Log) -> list[list[str]]:
        """An `Engraver`, which does not engrave the same thing twice."""
        try:
            return self._keeper.submit(self._pages_of, json.dumps(request_for(scores, options))).result()
        except ValueError as error:
            log.fail("engraving", f"Verovio cannot engrave this score ({error})")

    def close(self) -> None:
        self._is_closed = True
        self.process.kill()
        self._keeper.submit(self._stop)
        self._keeper.shutdown()

    def _ask(self, request: str) -> list[list[str]]:
        if self.process.poll() is not None and not self._is_closed:
            self._stop()
            self.process = _start()
        process = self.process
        assert process.stdin and process.stdout
        deadline = Timer(_MOST_SECONDS, process.kill)
        deadline.start()
        try:
            process.stdin.write(request.encode("ascii") + b"\n")
            process.stdin.flush()
            answer = json.loads(process.stdout.readline())
        except (OSError, ValueError):
            answer = {"error": "it crashed, or took too long"}
        finally:
            deadline.cancel()
        if "error" in answer:
            self._stop()
            raise ValueError(answer["error"])
        pages: list[list[str]] = answer["pages"]
        return pages

    def _stop(self) -> None:
        self.process.kill()
        self.process.wait()
        with suppress(OSError), self.process:  # closes its pipes
            pass


def _start() -> "subprocess.Popen[bytes]":
    return start_child("cnconvert.writers.svg.engraver", "main", detached=True, stderr=subprocess.DEVNULL)
