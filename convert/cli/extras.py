"""What a command says when its extra is not installed."""

import sys
from importlib.util import find_spec

from cnconvert.diagnostics import Log


def require_editor_extra(command: str, *modules: str) -> None:
    missing = [name for name in modules if sys.modules.get(name, True) is None or find_spec(name) is None]
    if missing:
        install = 'run `pip install ".[editor]"` in a clone of cnconvert'
        Log("cnconvert").fail("missing-extra", f"`cnconvert {command}` needs {' and '.join(missing)}: {install}")
