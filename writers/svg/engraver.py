"""Runs Verovio in a process of its own. Each line of standard input is a request, and gets a line back, both in JSON.

Verovio is native code. In a separate process, a score that it cannot cope with does not take the caller down.
"""

import json
import re
from collections.abc import Mapping
from functools import cache
from typing import Any

from cnconvert.writers.svg.mends import UNDERSCORE, Engravable, mended, needs_mending

# Verovio takes any letter that it has no width for to be half an em, and would let these overprint. It gets a
# filler after each, which is taken out of its pages.
_FILLER = "\u2063"
_WIDE = re.compile("[\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\U00020000-\U0003ffffЖШЩЮЫМжшщюы]")


def main() -> None:
    # Opened afresh, since a forked process has whatever its parent's streams held.
    with open(0, encoding="ascii", closefd=False) as requests, open(1, "w", closefd=False) as answers:
        try:
            _toolkit()  # while the caller is still writing its request
            for line in requests:
                print(json.dumps({"pages": pages_of(json.loads(line))}), file=answers, flush=True)
        except (Exception, SystemExit) as error:
            print(json.dumps({"error": str(error)}), file=answers, flush=True)


def pages_of(request: Mapping[str, Any]) -> list[list[str]]:
    """Raises ValueError if Verovio refuses a score."""
    return [_pages(score, request["options"], number) for number, score in enumerate(request["scores"], 1)]


def _pages(score: Engravable, options: Mapping[str, object], number: int) -> list[str]:
    toolkit = _toolkit()
    toolkit.resetXmlIdSeed(number)
    text = _WIDE.sub(rf"\g<0>{_FILLER}", score["musicxml"])
    if needs_mending(score):
        _load(text, "musicxml", {**options, "breaks": "none", "header": "none"})
        _load(mended(toolkit.getMEI(), score), "mei", options)
    else:
        _load(text, "musicxml", options)
    pages = (toolkit.renderToSVG(page + 1) for page in range(toolkit.getPageCount()))
    return [page.replace(_FILLER, "").replace(UNDERSCORE, "_") for page in pages]


def _load(text: str, format_name: str, options: Mapping[str, object]) -> None:
    toolkit = _toolkit()
    toolkit.resetOptions()
    known = toolkit.getOptions()
    toolkit.setOptions({name: value for name, value in options.items() if name in known})
    toolkit.setInputFrom(format_name)
    if not toolkit.loadData(text):
        raise ValueError("it did not accept the score")


@cache
def _toolkit() -> Any:
    import verovio

    verovio.enableLog(verovio.LOG_OFF)
    return verovio.toolkit()
