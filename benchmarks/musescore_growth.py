"""How the time to read a MuseScore file grows when it has ten times as much of one thing.

python -m benchmarks.musescore_growth
"""

import time
from collections.abc import Callable

import cnconvert

TIE = '<Spanner type="Tie"><Tie/><next><location><fractions>1/2</fractions></location></next></Spanner>'
REST = "<Rest><durationType>64th</durationType></Rest>"
FINE = "<Marker><text>Fine</text><label>fine</label></Marker>"
JUMP = "<Jump><jumpTo>start</jumpTo><playUntil>fine</playUntil><playRepeats>1</playRepeats></Jump>"
BREAK = "<LayoutBreak><subtype>section</subtype></LayoutBreak>"
REPEAT = "<startRepeat/><endRepeat>2</endRepeat>"
SIGNS = """<Fermata><subtype>fermataAbove</subtype></Fermata><Harmony><root>14</root></Harmony><FretDiagram/>
    <location><fractions>1/64</fractions></location>"""
CHANGES = """<TimeSig><sigN>4</sigN><sigD>4</sigD></TimeSig><KeySig><concertKey>1</concertKey></KeySig>
    <InstrumentChange><Instrument/></InstrumentChange><Tempo><type>aTempo</type></Tempo>
    <StaffText><capo fretId="2"/><swing unit="eighth" ratio="60"/></StaffText>
    <Spanner type="Ottava"><Ottava/><next><location><measures>99999</measures></location></next></Spanner>"""


def chord(value: str = "whole", inside: str = "", on_note: str = "") -> str:
    return f"<Chord><durationType>{value}</durationType>{inside}<Note>{on_note}<pitch>60</pitch></Note></Chord>"


def bar(music: str, own: str = "") -> str:
    return f"<Measure>{own}<voice>{music}</voice></Measure>"


def score(*staves: str, version: str = "4.50") -> bytes:
    parts = "<Part><Staff/></Part>" * len(staves)
    bodies = "".join(f"<Staff>{music}</Staff>" for music in staves)
    return f'<museScore version="{version}"><Score>{parts}{bodies}</Score></museScore>'.encode()


def long_bar(music: str, count: int) -> str:
    return f'<Measure len="{count}/32"><voice>{music * count}</voice></Measure>'


SHAPES: dict[str, Callable[[int], bytes]] = {
    "notes with signs in one bar": lambda count: score(long_bar(SIGNS + chord("64th"), count)),
    "the same in version 2": lambda count: score(long_bar(SIGNS + chord("64th"), count), version="2.06"),
    "loose ties in one bar": lambda count: score(long_bar(chord("64th", on_note=TIE) + REST, count)),
    "grace notes": lambda count: score(bar(chord("eighth", "<appoggiatura/>") * count + chord())),
    "voices on a staff": lambda count: score(f"<Measure>{f'<voice>{chord()}</voice>' * (count // 10)}</Measure>" * 10),
    "parts": lambda count: score(*[bar(chord()) * 10] * (count // 10)),
    "repeats": lambda count: score(bar(chord(), REPEAT) * count),
    "sections with jumps": lambda count: score((bar(chord(), FINE + REPEAT) + bar(chord(), JUMP + BREAK)) * count),
    "changes of meter, key, instrument and tempo": lambda count: score(bar(CHANGES + chord()) * count),
}


def seconds(data: bytes) -> float:
    started = time.process_time()
    cnconvert.read(data)
    return time.process_time() - started


def main() -> None:
    for name, make in SHAPES.items():
        small, large = (min(seconds(data) for _ in range(2)) for data in (make(800), make(8_000)))
        print(f"{name}: {small:.3f} s, then {large:.2f} s: {large / small:.1f} times")


if __name__ == "__main__":
    main()
