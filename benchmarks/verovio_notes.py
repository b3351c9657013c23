"""The notes that Verovio finds in **kern or MEI: python -m benchmarks.verovio_notes FORMAT < FILE

It runs in a process of its own, since it is native code and prints its complaints.
"""

import json
import subprocess
import sys

from lxml import etree

_ID = "{http://www.w3.org/XML/1998/namespace}id"


def strikes(text: str, format: str) -> tuple[list[tuple[float, int]], list[str]]:
    """The onset in quarters and sounding pitch of each note, in written order and without graces; and any errors."""
    command = [sys.executable, __file__, format]
    run = subprocess.run(command, input=text, capture_output=True, text=True, errors="replace", timeout=300)
    errors = [line for line in run.stderr.splitlines() if "error" in line.lower()]
    if run.returncode:
        return [], [*errors, f"it stopped with status {run.returncode}"]
    return [(onset, pitch) for onset, pitch in json.loads(run.stdout.splitlines()[-1])], errors


def main() -> None:
    import verovio

    toolkit = verovio.toolkit()
    toolkit.setOptions({"breaks": "none", "expandNever": True})
    toolkit.setInputFrom(sys.argv[1])
    if not toolkit.loadData(sys.stdin.read()):
        sys.exit("Error: it does not accept the file")
    root = etree.fromstring(toolkit.getMEI().encode(), etree.XMLParser(recover=True))
    # Its playback delays notes for grace notes and spread chords.
    for element in root.xpath("//*[@grace or local-name() = 'arpeg']"):
        element.getparent().remove(element)
    toolkit.setInputFrom("mei")
    toolkit.loadData(etree.tostring(root, encoding="unicode"))
    held = {tie.get("endid", "")[1:] for tie in root.iter("{*}tie") if tie.get("startid")}
    shifts: dict[str, int] = {}
    struck = {}
    for element in root.iter("{*}staffDef", "{*}note"):
        if element.get("trans.semi"):
            shifts[element.get("n")] = int(element.get("trans.semi"))
        elif element.tag.endswith("note"):
            struck[element.get(_ID)] = shifts.get(next(element.iterancestors("{*}staff")).get("n"), 0)
    found = [
        (moment["qstamp"], toolkit.getMIDIValuesForElement(name)["pitch"] + struck[name])
        for moment in toolkit.renderToTimemap()
        for name in moment.get("on", ())
        if name in struck and name not in held
    ]
    print("\n" + json.dumps(found))


if __name__ == "__main__":
    main()
