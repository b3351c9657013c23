"""Small scores, and what becomes of them in a format."""

import cnconvert
from cnconvert import Severity


def tune(body, header="", meter="4/4"):
    return cnconvert.read(f"X:1\nT:t\nM:{meter}\nL:1/4\n{header}K:C\n{body}\n", "abc")


def trip(score, name):
    """The text, the score that it reads back as, and the codes of the writer's warnings, with `verify` on."""
    said = []
    text = cnconvert.write(score, format=name, verify=True, diagnostics=said)
    warnings = {found.code for found in said if found.severity is Severity.WARNING}
    return text, cnconvert.read(text.encode(), name), warnings


def part_of(score):
    return score.movements[0].parts[0]
