"""How the time to read grows with one very long bar, with many voices and with many repeats.

python -m benchmarks.growth [FORMAT...]

Each input is read at two sizes, one ten times the other, so a linear reader takes about ten times as long.
"""

import sys
import time
from collections.abc import Callable

import cnconvert

MOST_GROWTH = 20
SIZES = {"long bar": 800, "many voices": 190, "many repeats": 400}


def musicxml(shape: str, size: int) -> str:
    def note(voice: int = 1, slur: str = "") -> str:
        notations = f'<notations><slur type="{slur}"/></notations>' if slur else ""
        pitch = "<pitch><step>C</step><octave>4</octave></pitch>"
        return f"<note>{pitch}<duration>1</duration><tie type='start'/><voice>{voice}</voice>{notations}</note>"

    def ending(number: int, sign: str = "") -> str:
        start = f'<barline location="left"><ending number="{number}" type="start"/></barline>'
        return f'{start}{note()}<barline><ending number="{number}" type="stop"/>{sign}</barline>'

    dynamic = "<direction><direction-type><dynamics><p/></dynamics></direction-type></direction>"
    opening = '<barline location="left"><repeat direction="forward"/></barline>'
    back = "<backup><duration>2</duration></backup>"
    measures = {
        "long bar": [(dynamic + note(1, "start") + note(1, "stop")) * (size // 2)],
        "many voices": ["".join(note(voice, "start") + note(voice, "stop") + back for voice in range(size))] * 4,
        "many repeats": [opening + note(), ending(1, '<repeat direction="backward"/>'), ending(2)] * size,
    }[shape]
    measures[0] = "<attributes><divisions>2</divisions></attributes>" + measures[0]
    music = "</measure><measure>".join(measures)
    return f'<score-partwise><part id="P"><measure>{music}</measure></part></score-partwise>'


def mei(shape: str, size: int) -> str:
    note = '<note pname="c" oct="4" dur="8" tie="i"/>'

    def measure(layers: list[str], controls: str = "", attributes: str = "") -> str:
        staff = "".join(f'<layer n="{number}">{layer}</layer>' for number, layer in enumerate(layers, 1))
        return f'<measure {attributes}><staff n="1">{staff}</staff>{controls}</measure>'

    slurs = "".join(
        f'<slur tstamp="{beat}" tstamp2="{beat}.5"/><dynam tstamp="{beat}">p</dynam>' for beat in range(1, size // 2)
    )
    layer_slurs = "".join(f'<slur layer="{layer}" tstamp="1" tstamp2="1.5"/>' for layer in range(1, size + 1))
    opening, closing = measure([note], attributes='left="rptstart"'), measure([note], attributes='right="rptend"')
    repeats = "".join(
        f'<section xml:id="a{number}">{opening}</section><ending n="1" xml:id="b{number}">{closing}</ending>'
        f'<ending n="2" xml:id="c{number}">{measure([note])}</ending>'
        for number in range(size)
    )
    order = " ".join(f"#a{number} #b{number} #a{number} #c{number}" for number in range(size))
    section = {
        "long bar": measure([note * size], slurs),
        "many voices": measure([note * 2] * size, layer_slurs) * 4,
        "many repeats": f'<expansion plist="{order}"/>{repeats}',
    }[shape]
    return f"<mei><music><body><mdiv><score><section>{section}</section></score></mdiv></body></music></mei>"


def kern(shape: str, size: int) -> str:
    if shape == "long bar":
        return "**kern\t**dynam\n" + "([8c\tp\n8c])\t.\n" * (size // 2) + "*-\t*-\n"
    if shape == "many voices":
        fields = ["**kern", "*staff1", *["([8c", "8c])", "="] * 4, "*-"]
        return "".join("\t".join([field] * size) + "\n" for field in fields)
    order = ",".join(f"S{number}x,S{number}x1,S{number}x,S{number}x2" for number in range(size))
    sections = (f"*>S{number}x\n=!|:\n[4c\n=\n*>S{number}x1\n4c]\n=:|!\n*>S{number}x2\n4c]\n" for number in range(size))
    return f"**kern\n*>[{order}]\n{''.join(sections)}*-\n"


def abc(shape: str, size: int) -> str:
    music = {
        "long bar": "!p!(C-C)" * (size // 2),
        "many voices": ("&".join(["(C-C)"] * size) + "|") * 4,
        "many repeats": "|:C-|1C:|2C||\n" * size,
    }[shape]
    return f"X:1\nL:1/8\nK:C\n{music}\n"


FORMATS: dict[str, Callable[[str, int], str]] = {"musicxml": musicxml, "mei": mei, "kern": kern, "abc": abc}


def seconds_to_read(text: str, name: str) -> float:
    times = []
    for _ in range(3):
        start = time.process_time()
        cnconvert.read(text.encode(), name)
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    print("| Format | Shape | Seconds | At ten times the size | Growth |\n|---|---|--:|--:|--:|")
    is_steep = False
    for name in sys.argv[1:] or FORMATS:
        for shape, size in SIZES.items():
            small, large = (seconds_to_read(FORMATS[name](shape, count), name) for count in (size, 10 * size))
            is_steep |= large > MOST_GROWTH * small
            print(f"| {name} | {shape} | {small:.3f} | {large:.3f} | {large / small:.0f} |", flush=True)
    sys.exit(is_steep)


if __name__ == "__main__":
    main()
