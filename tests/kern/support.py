from cnconvert.model.walk import part_events
from tests.support import read


def kern(text):
    """Lines are divided by ` / ` and fields by ` | `. One **kern spine is the default, and the end is added."""
    lines = [line.strip().replace(" | ", "\t") for line in text.split(" / ")]
    if not any(line.startswith("**") for line in lines):
        lines.insert(0, "\t".join(["**kern"] * (lines[0].count("\t") + 1)))
    if not any(set(line.split("\t")) == {"*-"} for line in lines):
        lines.append("\t".join(["*-"] * (lines[-1].count("\t") + 1)))
    return "\n".join(lines) + "\n"


def piece(text):
    """The movement, and the codes of the diagnostics."""
    score, diagnostics = read(kern(text), "kern")
    return score.movements[0], [found.code for found in diagnostics]


def events(text):
    return list(part_events(piece(text)[0].parts[0]))
