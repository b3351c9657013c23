"""Small MuseScore files, put together from their elements."""

import io
import zipfile

TPCS = {0: 14, 2: 16, 4: 18, 5: 13, 7: 15, 9: 17, 10: 12, 11: 19}
STAFF = '<Staff id="1"/>'


def chord(pitch, value="whole", inside="", on_note=""):
    note = f"<Note>{on_note}<pitch>{pitch}</pitch><tpc>{TPCS[pitch % 12]}</tpc></Note>"
    return f"<Chord><durationType>{value}</durationType>{inside}{note}</Chord>"


def spanner(kind, inside, way):
    return f'<Spanner type="{kind}"><{kind}>{inside}</{kind}><next><location>{way}</location></next></Spanner>'


def bar(*elements, own=""):
    return f"<Measure>{own}<voice>{''.join(elements)}</voice></Measure>"


def file(*staves, version="4.20", part=STAFF, more=""):
    bodies = "".join(f'<Staff id="{number}">{music}</Staff>' for number, music in enumerate(staves, 1))
    return f'<museScore version="{version}"><Score><Part>{part}</Part>{bodies}{more}</Score></museScore>'.encode()


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def marker(label, text):
    return f"<Marker><text>{text}</text><label>{label}</label></Marker>"


def jump(to, until, then="", more=""):
    return f"<Jump><jumpTo>{to}</jumpTo><playUntil>{until}</playUntil><continueAt>{then}</continueAt>{more}</Jump>"
