import re
from fractions import Fraction

from cnconvert.model.walk import part_events
from tests.abc.support import pitch_of
from tests.support import notes_of, read

ONE_STAFF = '<staffDef n="1" lines="5" clef.shape="G" clef.line="2"/>'
TWO_STAVES = '<staffDef n="1"/><staffDef n="2"/>'
PIANO = f'<staffGrp symbol="brace"><label>Piano</label>{TWO_STAVES}</staffGrp>'


def expand(text):
    """`[c4 8 tie="i"]` is a note with its letter, octave, value and further attributes."""

    def note(found):
        value = f' dur="{found[3]}"' if found[3] else ""
        return f'<note pname="{found[1]}" oct="{found[2]}"{value}{found[4]}/>'

    return re.sub(r"\[([a-g])(\d)(?: (\d+))?([^]]*)]", note, text).replace(' id="', ' xml:id="')


def bar(*staves, controls="", attributes=""):
    """Each staff is the content of its layers, which `&` divides."""
    inner = ""
    for number, staff in enumerate(staves, 1):
        layers = "".join(f'<layer n="{n}">{own}</layer>' for n, own in enumerate(staff.split(" & "), 1))
        inner += f'<staff n="{number}">{layers}</staff>'
    return f"<measure {attributes}>{inner}{controls}</measure>\n"


def score(section, staves=ONE_STAFF, definition='meter.count="2" meter.unit="4"'):
    return f"<scoreDef {definition}><staffGrp>{staves}</staffGrp></scoreDef>\n<section>{section}</section>"


def document(body, head=""):
    root = '<mei xmlns="http://www.music-encoding.org/ns/mei" meiversion="5.1">'
    return expand(f"{root}<meiHead>{head}</meiHead><music><body>{body}</body></music></mei>")


def mei(section, **how):
    return document(f"<mdiv><score>{score(section, **how)}</score></mdiv>")


def movement(section, **how):
    """The movement and its diagnostics' codes."""
    found, diagnostics = read(mei(section, **how), "mei")
    return found.movements[0], [diagnostic.code for diagnostic in diagnostics]


def events(section, **how):
    return list(part_events(movement(section, **how)[0].parts[0]))


def struck(text):
    return sorted((onset, pitch) for onset, _, pitch in notes_of(read(text, "mei")[0]))


def strikes(names):
    """`C4@0 D4@1/3` in the form of `struck`."""
    return sorted((Fraction(onset), pitch_of(name)) for name, onset in (word.split("@") for word in names.split()))
