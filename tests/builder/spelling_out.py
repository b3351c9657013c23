"""One line of music, spelled out in each format.

A tune is bars divided by `|`, each of half notes in 4/4: `C4` is a note and `r` a rest. After a note, `~` starts a tie
and `^` stops one, `(` and `)` start and stop a slur, and `g` makes it a grace note. `"words"` stand over the next note,
with `_` for a space. A bar may start with `|:`, `[1` or `[2`, and end with `:`.
"""

import re
from dataclasses import dataclass, field

from tests.abc.support import pitch_of
from tests.mei import support as mei_support
from tests.musicxml_reader import building

TPCS = dict(zip("FCGDAEB", range(13, 20), strict=True))


@dataclass
class Sound:
    name: str
    signs: str
    words: str


@dataclass
class Measure:
    sounds: list = field(default_factory=list)
    opens: bool = False
    closes: bool = False
    ending: int = 0


def measures(tune):
    found, words = [Measure()], ""
    for token in tune.split():
        if token in ("|", ":|"):
            found[-1].closes = token == ":|"
            found.append(Measure())
        elif token == "|:":
            found[-1].opens = True
        elif token[0] == "[":
            found[-1].ending = int(token[1])
        elif token[0] == '"':
            words = token.strip('"').replace("_", " ")
        else:
            name, signs = re.fullmatch(r"([A-G]\d|r)(.*)", token).groups()
            found[-1].sounds.append(Sound(name, signs, words))
            words = ""
    return [measure for measure in found if measure.sounds]


def musicxml(tune):
    tags = {
        "^": '<tied type="stop"/>',
        "~": '<tied type="start"/>',
        ")": '<slur type="stop"/>',
        "(": '<slur type="start"/>',
    }
    texts = []
    for measure in measures(tune):
        text = '<barline location="left"><repeat direction="forward"/></barline>' * measure.opens
        if measure.ending:
            text += f'<barline location="left"><ending number="{measure.ending}" type="start"/></barline>'
        for sound in measure.sounds:
            text += building.direction(f"<words>{sound.words}</words>") * bool(sound.words)
            marks = "".join(tag for sign, tag in tags.items() if sign in sound.signs)
            ties = "".join(tags[sign].replace("tied", "tie") for sign in "^~" if sign in sound.signs)
            text += building.note(sound.name, None if "g" in sound.signs else 2, ties, marks)
        texts.append(text + '<barline><repeat direction="backward"/></barline>' * measure.closes)
    return building.document([building.attributes() + texts[0], *texts[1:]])


def musescore(tune):
    """It has no way to write one end of a slur."""
    tie = '<Spanner type="Tie">{}<{way}><location/></{way}></Spanner>'
    bars = ""
    for measure in measures(tune):
        voice = ""
        if measure.ending:
            volta = f"<Volta><endings>{measure.ending}</endings></Volta>"
            voice += f'<Spanner type="Volta">{volta}<next><location><measures>1</measures></location></next></Spanner>'
        for sound in measure.sounds:
            voice += f"<StaffText><text>{sound.words}</text></StaffText>" * bool(sound.words)
            if sound.name == "r":
                voice += "<Rest><durationType>half</durationType></Rest>"
                continue
            ties = tie.format("<Tie/>", way="next") * ("~" in sound.signs) + tie.format("", way="prev") * (
                "^" in sound.signs
            )
            note = f"<Note>{ties}<pitch>{pitch_of(sound.name)}</pitch><tpc>{TPCS[sound.name[0]]}</tpc></Note>"
            voice += f"<Chord><durationType>half</durationType>{'<appoggiatura/>' * ('g' in sound.signs)}{note}</Chord>"
        signs = "<startRepeat/>" * measure.opens + "<endRepeat>2</endRepeat>" * measure.closes
        bars += f"<Measure>{signs}<voice>{voice}</voice></Measure>"
    return (
        f'<museScore version="4.20"><Score><Part><Staff id="1"/></Part><Staff id="1">{bars}</Staff></Score></museScore>'
    )


def mei(tune):
    section = ""
    for measure in measures(tune):
        layer, controls, beat = "", "", 1
        for sound in measure.sounds:
            controls += f'<dir tstamp="{beat}">{sound.words}</dir>' * bool(sound.words)
            given = {"~": ' tie="i"', "^": ' tie="t"', "(": ' slur="i1"', ")": ' slur="t1"', "g": ' grace="acc"'}
            attributes = "".join(given[sign] for sign in sound.signs)
            layer += '<rest dur="2"/>' if sound.name == "r" else f"[{sound.name.lower()} 2{attributes}]"
            beat += 2 * ("g" not in sound.signs)
        signs = 'left="rptstart" ' * measure.opens + 'right="rptend"' * measure.closes
        text = mei_support.bar(layer, controls=controls, attributes=signs)
        section += f'<ending n="{measure.ending}">{text}</ending>' if measure.ending else text
    return mei_support.mei(section, definition='meter.count="4" meter.unit="4"')


def kern(tune):
    lines = ["**kern", "*M4/4"]
    closes = False
    for measure in measures(tune):
        lines += ["=" + ":|!" * closes + "|:" * measure.opens, *[f"*>A{measure.ending}"] * bool(measure.ending)]
        for sound in measure.sounds:
            lines += [f"!LO:TX:t={sound.words}"] * bool(sound.words)
            signs = sound.signs.translate(str.maketrans("~^g", "[]q"))
            lines.append(f"2{sound.name[0].lower()}{signs}")
        closes = measure.closes
    return "\n".join([*lines, "=:|!" if closes else "==", "*-\n"])


def abc(tune):
    """It marks only the start of a tie."""
    music = ""
    for measure in measures(tune):
        music += "|:" * measure.opens + f"[{measure.ending} " * bool(measure.ending)
        for sound in measure.sounds:
            note = ("z" if sound.name == "r" else sound.name[0]) + "-" * ("~" in sound.signs)
            note = f"{{{note}}}" if "g" in sound.signs else note
            music += (
                f'"^{sound.words}"' * bool(sound.words) + "(" * ("(" in sound.signs) + note + ")" * (")" in sound.signs)
            )
        music += " :| " if measure.closes else " | "
    return f"X:1\nM:4/4\nL:1/2\nK:C\n{music}\n"


FORMATS = {spell.__name__: spell for spell in (musicxml, musescore, mei, kern, abc)}
