"""Runs Verovio as a program of its own, from a request on standard input to each score's pages, both in JSON.

Verovio is native code. In a separate process, a score that it cannot cope with does not take the caller down.
"""

import json
import sys


def main() -> None:
    import verovio

    request = json.load(sys.stdin)
    verovio.enableLog(verovio.LOG_OFF)
    toolkit = verovio.toolkit()
    known = toolkit.getOptions()
    toolkit.setOptions({name: value for name, value in request["options"].items() if name in known})
    toolkit.setInputFrom("musicxml")
    scores = []
    for number, text in enumerate(request["scores"], 1):
        toolkit.resetXmlIdSeed(number)
        if not toolkit.loadData(text):
            sys.exit("it did not accept the score")
        scores.append([toolkit.renderToSVG(page + 1) for page in range(toolkit.getPageCount())])
    json.dump(scores, sys.stdout)


if __name__ == "__main__":
    main()
