"""`cnconvert edit`"""

import webbrowser
from contextlib import suppress
from pathlib import Path
from threading import Thread
from typing import Annotated

import typer

from cnconvert.cli import flags, streams
from cnconvert.cli.extras import require_editor_extra

_HIGHEST_PORT = 65_535
File = Annotated[
    str | None,
    typer.Argument(metavar="FILE", help="Counternote, new or not, or any score to convert. Default: an example."),
]


@flags.taking(flags.reading)
def command(
    context: typer.Context,
    file: File = None,
    no_browser: Annotated[bool, flags.flag("--no-browser", "Only print the address.")] = False,
    port: Annotated[int | None, flags.flag("--port N", "On 127.0.0.1. Default: one that goes with the file.")] = None,
) -> None:
    """Type Counternote in the browser, and see and hear it as you go.

    \b
    Examples:
      cnconvert edit              start on an example
      cnconvert edit tune.cn
      cnconvert edit song.mxl     saves to song.cn
    """
    with flags.usage(context):
        options = flags.options_of(context)
        if port is not None and not 0 <= port <= _HIGHEST_PORT:
            raise ValueError(f"--port is a number up to {_HIGHEST_PORT}, or 0 for any that is free")
        if file == streams.STANDARD:
            raise ValueError("the editor needs a file to save to, not standard input")
    require_editor_extra("edit", "verovio", "markdown_it")
    from cnconvert.editor.document import open_document
    from cnconvert.editor.server import EditorServer

    document = open_document(Path(file) if file else None, options)
    with EditorServer(document, options, port) as server, suppress(KeyboardInterrupt):
        streams.emit(server.address + "\n")
        streams.say(f"Editing {streams.printable(str(document.path))}. Ctrl-C ends it.")
        if not no_browser:
            # A browser in the terminal would not return until it is closed.
            Thread(target=webbrowser.open, args=[server.launch_address], daemon=True).start()
        server.serve_forever()
