from cnconvert.model.walk import part_events
from tests.support import notes_of, read

HEADER = "X:1\nM:4/4\nL:1/4\n"
STEPS = dict(zip("CDEFGAB", (0, 2, 4, 5, 7, 9, 11), strict=True))


def tune(body, key="C", header=""):
    """The movement and the diagnostics of a tune in 4/4 with quarters as its unit."""
    score, diagnostics = read(f"{HEADER}{header}K:{key}\n{body}\n", "abc")
    return score.movements[0], diagnostics


def sounds(body, key="C", header=""):
    return notes_of(read(f"{HEADER}{header}K:{key}\n{body}\n", "abc")[0])


def pitches(body, key="C", header=""):
    return [pitch for *_, pitch in sounds(body, key, header)]


def events(body, **how):
    return list(part_events(tune(body, **how)[0].parts[0]))


def codes(diagnostics):
    return [found.code for found in diagnostics]


def pitch_of(name):
    return 12 * (int(name[-1]) + 1) + STEPS[name[0]] + name.count("#") - name.count("b")
