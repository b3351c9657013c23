"""Small MusicXML documents, from their measures."""

import re
from fractions import Fraction

from cnconvert.model.walk import part_events
from tests.support import read


def note(name, duration=1, inside="", marks="", voice=1, before=""):
    """`name` is as `C4`, `F#3` or `Bb5`; `r` is a rest, and a leading `+` joins a chord. No duration makes a grace."""
    chord, step, sign, octave = re.fullmatch(r"(\+?)(\w)([#b]?)(\d?)", name).groups()
    alter = {"#": "<alter>1</alter>", "b": "<alter>-1</alter>", "": ""}[sign]
    sound = "<rest/>" if step == "r" else f"<pitch><step>{step}</step>{alter}<octave>{octave}</octave></pitch>"
    start = before + ("<grace/>" if duration is None and not before else "") + "<chord/>" * bool(chord)
    length = "" if duration is None else f"<duration>{duration}</duration>"
    notations = f"<notations>{marks}</notations>" if marks else ""
    return f"<note>{start}{sound}{length}<voice>{voice}</voice>{inside}{notations}</note>\n"


def tuplet(value, actual, normal):
    ratio = f"<actual-notes>{actual}</actual-notes><normal-notes>{normal}</normal-notes>"
    return f"<type>{value}</type><time-modification>{ratio}</time-modification>"


def move(duration):
    tag = "forward" if duration > 0 else "backup"
    return f"<{tag}><duration>{abs(duration)}</duration></{tag}>"


def direction(content, after=""):
    return f"<direction><direction-type>{content}</direction-type>{after}</direction>"


def attributes(divisions=1, beats=4, more=""):
    time = f"<time><beats>{beats}</beats><beat-type>4</beat-type></time>" if beats else ""
    return f"<attributes><divisions>{divisions}</divisions>{time}{more}</attributes>"


def document(*parts, head="", entry=""):
    """Each part is a list of its measures' contents."""
    entries = "".join(
        f'<score-part id="P{n}"><part-name>P{n}</part-name>{entry}</score-part>' for n in range(len(parts))
    )
    bodies = "".join(
        f'<part id="P{index}">'
        + "".join(f'<measure number="{number}">{text}</measure>\n' for number, text in enumerate(measures, 1))
        + "</part>"
        for index, measures in enumerate(parts)
    )
    return f"<score-partwise>{head}<part-list>{entries}</part-list>{bodies}</score-partwise>"


def movement(*measures, **options):
    """Of one part, which must draw no warning but for an overfull bar."""
    score, diagnostics = read(document(measures, **options), "musicxml")
    warnings = [found for found in diagnostics if found.severity.value != "note"]
    assert [str(found) for found in warnings if found.code != "musicxml-overfull"] == []
    return score.movements[0]


def events(found):
    return list(part_events(found.parts[0]))


def times(found):
    return [(Fraction(each.onset, found.resolution), Fraction(each.length, found.resolution)) for each in events(found)]


def directions(found, kind, part=0):
    return [each for each in found.parts[part].directions if type(each) is kind]


def slurs(found):
    """The top pitches at the two ends of each."""
    ends = {slur: event for event in events(found) for slur in event.slurs_closed}
    pairs = [(event, ends[slur]) for event in events(found) for slur in event.slurs_opened]
    return sorted((first.notes[-1].pitch, last.notes[-1].pitch) for first, last in pairs)
