"""Bounds on input, well above real music, so that a damaged or hostile file is refused quickly."""

from dataclasses import dataclass

from cnconvert.diagnostics import NOWHERE, Log, Place


@dataclass(frozen=True, slots=True, kw_only=True)
class Limits:
    file_size: int = 100_000_000
    unpacked_size: int = 200_000_000
    nesting: int = 64
    expansion: int = 2_000_000
    bars: int = 500_000
    voices: int = 2_000
    voice_bars: int = 2_000_000
    notes: int = 2_000_000
    bar_length: int = 4_096
    unfolded_bars: int = 200_000
    resolution: int = 10**15
    audio_seconds: int = 3_600

    def check(self, name: str, value: int, log: Log, place: Place = NOWHERE) -> None:
        """Fails the conversion if `value` is past the limit called `name`. Call it before doing the work."""
        most: int = getattr(self, name)
        if value > most:
            flag = name.replace("_", "-")
            log.fail("limit", f"more than {most:,} {UNITS[name]}; raise the limit with --limit {flag}=N", place)


UNITS = {
    "file_size": "bytes in the file",
    "unpacked_size": "bytes when unpacked",
    "nesting": "levels of nesting",
    "expansion": "items after expanding macros, reps and ranges",
    "bars": "bars",
    "voices": "parts, staves, voices or verses",
    "voice_bars": "bars in all voices together",
    "notes": "notes",
    "bar_length": "quarter notes in one bar",
    "unfolded_bars": "bars in play order",
    "resolution": "ticks to a quarter note needed to keep time exact",
    "audio_seconds": "seconds of audio",
}
