"""Keeps `engraver` running, and starts it again when it dies."""

import pickle
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Timer
from typing import Any

from cnconvert.options import Options
from cnconvert.processes import start_child

_MOST_SECONDS = 300  # for one picture


class WarmEngraver:
    def __init__(self, options: Options) -> None:
        self._options = options
        self._is_closed = False
        # A child dies with the thread that started it, so one lasting thread does all the work, in turn.
        self._keeper = ThreadPoolExecutor(1)
        self.process = self._keeper.submit(_start).result()

    def picture(self, text: str, width: int) -> dict[str, Any]:
        return self._keeper.submit(self._picture, text, width).result()

    def close(self) -> None:
        self._is_closed = True
        self.process.kill()
        self._keeper.submit(self._stop)
        self._keeper.shutdown()

    def _picture(self, text: str, width: int) -> dict[str, Any]:
        if self.process.poll() is not None and not self._is_closed:
            self._stop()
            self.process = _start()
        process = self.process
        assert process.stdin and process.stdout
        deadline = Timer(_MOST_SECONDS, process.kill)
        deadline.start()
        try:
            pickle.dump((text, width, self._options), process.stdin)
            process.stdin.flush()
            answer: dict[str, Any] = pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self._stop()
            return {"problems": ["Verovio crashed on this score, or took too long"]}
        finally:
            deadline.cancel()
        return answer

    def _stop(self) -> None:
        self.process.kill()
        self.process.wait()
        with suppress(OSError), self.process:  # closes its pipes
            pass


def _start() -> "subprocess.Popen[bytes]":
    return start_child("cnconvert.editor.engraver", "main", detached=True, stderr=subprocess.DEVNULL)
