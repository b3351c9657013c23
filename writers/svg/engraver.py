"""Runs Verovio in a process of its own, from a request on standard input to each score's pages, both in JSON.

Verovio is native code. In a separate process, a score that it cannot cope with does not take the caller down.
"""

import json
import re
import sys
from collections.abc import Mapping
from functools import cache
from typing import Any

# Verovio takes any letter that it has no width for to be half an em, and would let these overprint. It gets a
# filler after each, which is taken out of its pages.
_FILLER = "\u2063"
_WIDE = re.compile("[\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\U00020000-\U0003ffffЖШЩЮЫМжшщюы]")


def main() -> None:
    try:
        json.dump(pages_of(json.load(sys.stdin)), sys.stdout)
    except ValueError as error:
        sys.exit(str(error))


def pages_of(request: Mapping[str, Any]) -> list[list[str]]:
    """Raises ValueError if Verovio refuses a score."""
    toolkit = _toolkit()
    toolkit.resetOptions()
    known = toolkit.getOptions()
    toolkit.setOptions({name: value for name, value in request["options"].items() if name in known})
    toolkit.setInputFrom("musicxml")
    scores = []
    for number, text in enumerate(request["scores"], 1):
        toolkit.resetXmlIdSeed(number)
        if not toolkit.loadData(_WIDE.sub(rf"\g<0>{_FILLER}", text)):
            raise ValueError("it did not accept the score")
        scores.append([toolkit.renderToSVG(page + 1).replace(_FILLER, "") for page in range(toolkit.getPageCount())])
    return scores


@cache
def _toolkit() -> Any:
    import verovio

    verovio.enableLog(verovio.LOG_OFF)
    return verovio.toolkit()
