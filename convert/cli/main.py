"""The entry point: turns every way of ending into an exit status."""

import gc
import signal
import sys
from collections.abc import Sequence
from types import FrameType

from cnconvert.cli.shortcut import convert_plainly
from cnconvert.cli.streams import say, show
from cnconvert.cli.words import mistyped_command
from cnconvert.diagnostics import ConversionError
from cnconvert.job import unexpected


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0 done, 1 a conversion or comparison failed, 2 bad usage."""
    try:
        words = list(sys.argv[1:] if arguments is None else arguments)
        if arguments is None:
            signal.signal(signal.SIGTERM, _terminate)
            if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) is signal.SIG_DFL:  # not under nohup
                signal.signal(signal.SIGHUP, _terminate)
        if meant := mistyped_command(words):
            say(f"Error: no file or command is called {words[0]!r}; did you mean `cnconvert {meant}`?")
            return 2
        if (status := convert_plainly(words)) is not None:
            return status
        from cnconvert.cli.commands import run_command

        run_command(words)
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except ConversionError as error:
        show(error.diagnostics)
        return 1
    except Exception as error:
        show([unexpected(error, "cnconvert")])
        return 1
    finally:
        if arguments is None:
            # The process is about to end. Collecting every module's objects would take a fifth of a short run.
            gc.freeze()
    return 0


def _terminate(number: int, frame: FrameType | None) -> None:
    """Unwinds as Ctrl-C does, so that workers and temporary files go too."""
    raise SystemExit(128 + number)
