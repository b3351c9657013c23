"""`cnconvert lsp`"""

from typing import Annotated

import typer

from cnconvert.cli import flags
from cnconvert.cli.extras import require_editor_extra


@flags.taking(flags.reading)
def command(
    context: typer.Context,
    stdio: Annotated[bool, flags.flag("--stdio", "Changes nothing; some editors pass it.")] = False,
) -> None:
    """Run the language server on standard input and output. An editor starts it.

    It checks every text format as you type. For Counternote it also explains and colours words, realigns bars and
    completes tweaks.
    """
    with flags.usage(context):
        options = flags.options_of(context)
    require_editor_extra("lsp", "pygls")
    from cnconvert.language_server.server import serve

    raise typer.Exit(serve(options))
