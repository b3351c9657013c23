"""Keeps `engraver` running, and starts it again when it dies."""

import pickle
import subprocess
import sys
from contextlib import suppress
from threading import Lock, Timer
from typing import Any

from cnconvert.options import Options

_MOST_SECONDS = 300  # for one picture


class WarmEngraver:
    def __init__(self, options: Options) -> None:
        self._options = options
        self._turn = Lock()
        self._is_closed = False
        self.process = self._start()

    def picture(self, text: str, width: int) -> dict[str, Any]:
        with self._turn:
            if self.process.poll() is not None and not self._is_closed:
                self._stop()
                self.process = self._start()
            process = self.process
            assert process.stdin and process.stdout
            deadline = Timer(_MOST_SECONDS, process.kill)
            deadline.daemon = True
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

    def close(self) -> None:
        self._is_closed = True
        self._stop()

    def _start(self) -> subprocess.Popen[bytes]:
        # -P keeps the working folder's modules off the path.
        command = [sys.executable, "-P", "-m", "cnconvert.editor.engraver"]
        return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)

    def _stop(self) -> None:
        self.process.kill()
        with suppress(OSError), self.process:  # closes its pipes and waits for it
            pass
