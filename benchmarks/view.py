"""How soon a long score's page can be used: `python -m benchmarks.view SCORE`."""

import statistics
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser

import cnconvert
from benchmarks.browser import CHROMIUM, chromium
from cnconvert.model.walk import count_notes

RUNS = 5
# Clicks the first bar with a note as soon as the page has loaded, and waits until a lit note has been painted.
_FIRST_LIGHT = """async () => {
  const frame = () => new Promise(requestAnimationFrame);
  document.querySelector(".staff-view [data-time]").closest("[data-bar]").dispatchEvent(
    new MouseEvent("click", { bubbles: true }));
  while (!document.querySelector(".lit")) await frame();
  await frame();
  return performance.now() / 1000;
}"""


def seconds_until_playing(browser: Browser, path: Path) -> tuple[float, float]:
    """By the clock, and in processor time of the page's main thread, which other work on the machine affects less."""
    page = browser.new_page()
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable")
    page.goto(path.as_uri())
    seconds: float = page.evaluate(_FIRST_LIGHT)
    metrics = {metric["name"]: metric["value"] for metric in session.send("Performance.getMetrics")["metrics"]}
    page.close()
    return seconds, metrics["ThreadTime"]


def main() -> None:
    if len(sys.argv) != 2 or not CHROMIUM:
        sys.exit(f"{__doc__} It needs chromium on the PATH.")
    score = cnconvert.read(Path(sys.argv[1]))
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        path = Path(folder, "score.html")
        began = time.perf_counter()
        cnconvert.write(score, path)
        writing, size = time.perf_counter() - began, path.stat().st_size
        times, work = zip(*(seconds_until_playing(browser, path) for _ in range(RUNS)), strict=True)
    print(f"{sum(len(movement.bars) for movement in score.movements)} bars, {count_notes(score):,} notes")
    print(f"written in {writing:.1f} s, {size / 1e6:.1f} MB")
    print(f"from opening to the first lit note: median {statistics.median(times):.2f} s, slowest {max(times):.2f} s")
    print(f"processor time of the page's main thread: median {statistics.median(work):.2f} s")


if __name__ == "__main__":
    main()
