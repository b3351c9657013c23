import re

import cnconvert
from cnconvert.model.walk import part_events
from tests.support import read

VERSIONS = ("counternote", "counternote-0.8", "counternote-0.10")


def bar(*voices, cue="da Xev |4.|"):
    """A fragment of one bar."""
    return f"# {cue}\n1\n" + "".join(f"  | {voice} |\n" for voice in voices)


def movement_of(text, **options):
    return read(text, "counternote", **options)[0].movements[0]


def events_of(text, part=0):
    return list(part_events(movement_of(text).parts[part]))


def messages(text, format="counternote"):
    """Errors and warnings, whether or not the text can be read."""
    found = []
    try:
        cnconvert.read(text, format, diagnostics=found)
    except cnconvert.ConversionError as error:
        found = error.diagnostics
    return [entry for entry in found if entry.severity is not cnconvert.Severity.NOTE]


def voices_in(text):
    """What stands between the bars of each voice line, with runs of spaces as one."""
    return [" ".join(found.split()) for found in re.findall(r"^ +\w*[|+] (.*) [|+]$", text, re.MULTILINE)]


def rewritten(text, **options):
    return cnconvert.convert(text, format="counternote", **options)
