"""LilyPond."""

from cnconvert.registry.entries.tenuto import INCLUDE_DIRS
from cnconvert.registry.format import Format, Signs

_SIGNS = Signs(
    sure=(r'^\\version ?"[12]\.\d+',),
    likely=(
        r"\\(relative [a-z]{1,3}[',]*|score|header|lyricmode|chordmode|drummode|fixed c[',]*) ?\{",
        r"\\(new|context) (Piano|Choir|Grand|Drum|Tab)?(Staff|Voice)\b|\\relative ?\{",
    ),
)

FORMATS = (
    Format(
        "lilypond",
        (".ly", ".ily"),
        "LilyPond",
        "cnconvert.readers.lilypond:read",
        "cnconvert.writers.lilypond:write",
        signs=_SIGNS,
        reading_options=(INCLUDE_DIRS,),
    ),
)
