"""How soon the editor follows a key: `python -m benchmarks.editor [SCORE...]`.

It always times a tune of 32 bars. Each score is timed as it is, and at ten times its length.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from playwright.sync_api import Browser

import cnconvert
from benchmarks.browser import CHROMIUM, chromium
from cnconvert.diagnostics import Log
from cnconvert.editor.checks import described
from cnconvert.editor.pictures import Pictures
from cnconvert.editor.requests import Request
from cnconvert.transforms.join import join
from cnconvert.writers.svg.engraver import pages_of
from cnconvert.writers.svg.engraving import request_for

KEYS = 9
PAUSE = 900  # milliseconds between keys: a long score is then still being read for the key before
_BARS = ("ha.hu he.hi lv. lm.", "lv.hi he.hu ha. hv.", "hm.hz ha.he hu. lv.", "he.hi lv.lm la. lv.")
_CHORDS = ("Xev=", "Yev- Vev-", "Mov- Vevn-", "Xev=")
TUNE = "VOICES:\n  v: voice\n  c: #[comp]#\n# ra Xev |4.| @110\n" + "".join(
    f'{bar + 1}\n  v| {_BARS[bar % 4]} |\n   " o- ver the hills a- way "\n  c| {_CHORDS[bar % 4]} |\n'
    for bar in range(32)
)
# Selects the rhyme of a span in the middle of the text, and gives another to type over it.
_AIM = """() => {
  const area = document.getElementById("text");
  const span = /(?<=[ (][hlt])[aue][.,:]/g;
  span.lastIndex = area.value.length >> 1;
  const { index } = span.exec(area.value);
  area.setSelectionRange(index, index + 1);
  area.blur();
  area.focus();
  const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(() => done(performance.now()))));
  const after = (id, isChange) => new Promise((resolve) => {
    const watcher = new MutationObserver((all) => all.some(isChange) && (watcher.disconnect(), resolve(painted())));
    watcher.observe(document.getElementById(id), { childList: true, subtree: true });
  });
  // A change to the staff may still be of the key before, unless it is a sketch or the text has been checked since.
  const isChecked = (since) =>
    performance.getEntriesByType("resource").some(({ name, startTime }) => /check$/.test(name) && startTime > since);
  performance.clearResourceTimings();
  window.times = new Promise((resolve) => area.addEventListener("keydown", async ({ timeStamp }) => {
    const isOfKey = ({ target }) => target.isSketch || isChecked(timeStamp);
    const times = await Promise.all([after("colours", () => true), after("systems", isOfKey)]);
    resolve(times.map((time) => time - timeStamp));
  }, { once: true }));
  return area.value[index] === "a" ? "e" : "a";
}"""
_TIMES_OR_FAILURE = """() => Promise.race([
  times, new Promise((_, reject) => setTimeout(reject, 20000, new Error("the staff did not follow the key"))),
])"""
_WATCH_PAUSES = """() => {
  window.longest = 0;
  new PerformanceObserver((tasks) => (longest = Math.max(longest, ...tasks.getEntries().map((task) => task.duration))))
    .observe({ type: "longtask" });
}"""


def measure(browser: Browser, name: str, text: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "tune.cn").write_text(text, encoding="utf-8")
        command = [sys.executable, "-m", "cnconvert", "edit", "tune.cn", "--no-browser"]
        environment = {**os.environ, "XDG_STATE_HOME": folder}
        with subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True) as server:
            try:
                letters, staves, pause, drawing = _type(browser, server.stdout.readline().strip())
            finally:
                server.terminate()
    print(f"{name}: {len(text.splitlines()):,} lines")
    print(f"  key to letter: median {statistics.median(letters):.0f} ms, slowest {max(letters):.0f} ms")
    print(f"  key to staff: median {statistics.median(staves):.0f} ms, from {min(staves):.0f} to {max(staves):.0f} ms")
    print(f"  longest pause of the page: {f'{pause:.0f}' if pause else 'under 50'} ms")
    print(f"  processor time from key to staff: server and Verovio {server_time(text):.0f} ms, page {drawing:.0f} ms")


def server_time(text: str) -> float:
    """Median milliseconds of processor time, which other work on the machine affects less than the clock."""
    pictures = Pictures(cnconvert.Options())
    pictures.engraver.close()
    pictures.engraver.engrave = lambda scores, options, log: pages_of(request_for(scores, options))

    def ask(name: str, **fields: object) -> dict:
        return pictures.by_name[name](Request({"text": text, "width": 1550, "known": [], **fields}), Log())

    whole, times = ask("staff", inView=[0, 1]), []
    for passage in whole["passages"][:: max(1, len(whole["passages"]) // KEYS)]:
        began = time.process_time()
        if whole["isLong"]:
            ask("passage", reading=whole["reading"], bars=passage["bars"])
        else:
            described(pictures.check(text))
            ask("staff", inView=[0, 1])
        times.append(1000 * (time.process_time() - began))
    return statistics.median(times)


def _type(browser: Browser, address: str) -> tuple[list[float], list[float], float, float]:
    page = browser.new_page(viewport={"width": 1400, "height": 900})
    page.goto(address)
    page.wait_for_selector(".notehead", timeout=300_000)
    page.evaluate(_AIM)
    page.wait_for_selector(".now", timeout=300_000)
    page.evaluate(_WATCH_PAUSES)
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable")

    def thread_time() -> float:
        return next(
            each["value"] for each in session.send("Performance.getMetrics")["metrics"] if each["name"] == "ThreadTime"
        )

    times, drawing = [], []
    for _ in range(KEYS):
        letter = page.evaluate(_AIM)
        page.wait_for_timeout(PAUSE)
        began = thread_time()
        page.keyboard.press(letter)
        times.append(page.evaluate(_TIMES_OR_FAILURE))
        drawing.append(1000 * (thread_time() - began))
    pause = page.evaluate("() => longest")
    page.close()
    return [letter for letter, _ in times], [staff for _, staff in times], pause, statistics.median(drawing)


def main() -> None:
    if not CHROMIUM:
        sys.exit("This needs chromium on the PATH.")
    with chromium() as browser:
        measure(browser, "32 bars with lyrics and chord symbols", TUNE)
        for name in sys.argv[1:]:
            score = cnconvert.read(Path(name))
            for own in (score, replace(score, movements=[join(replace(score, movements=score.movements * 10))])):
                bars = sum(len(movement.bars) for movement in own.movements)
                measure(browser, f"{name}, {bars:,} bars", str(cnconvert.write(own)))


if __name__ == "__main__":
    main()
