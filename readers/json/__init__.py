"""Reads the IR from JSON, and checks it as it would any other input."""

import json

from cnconvert.diagnostics import Log, Place
from cnconvert.model import Score
from cnconvert.model.checks import problems
from cnconvert.notations.ir_json import FORMAT, VERSION
from cnconvert.options import Options
from cnconvert.readers.json.decoding import Misfit, decoder_for
from cnconvert.source import Source


def read(source: Source, options: Options, log: Log) -> Score:
    try:
        document = json.loads(source.text(log))
        if not isinstance(document, dict) or document.pop("format", None) != FORMAT:
            log.fail("bad-ir", f'expected an object with "format": "{FORMAT}"')
        version = document.pop("version", None)
        if version not in range(1, VERSION + 1):
            log.fail("bad-ir", f"this is version {version!r} of the IR; this cnconvert reads up to version {VERSION}")
        score: Score = decoder_for(Score)(document)
    except json.JSONDecodeError as error:
        log.fail("bad-json", f"not JSON: {error.msg}", Place(error.lineno, error.colno))
    except Misfit as misfit:
        log.fail("bad-ir", str(misfit))
    except RecursionError:
        log.fail("limit", "the JSON has far more levels of nesting than the IR")
    except ValueError:
        log.fail("bad-json", "a number has too many digits")
    for problem in problems(score):
        log.error("bad-ir", problem)
    return score
