"""Tenuto."""

from pathlib import Path

from cnconvert.options import Option
from cnconvert.registry.format import Format, Signs

INCLUDE_DIRS: Option[tuple[Path, ...]] = Option(
    "include_dirs",
    "Tenuto and LilyPond: a folder that imports and includes may reach. Repeatable.",
    (),
    lambda text: (Path(text),),
    metavar="DIR",
    repeated_as="--include-dir",
)
_SIGNS = Signs(
    sure=(
        r'(?i)^tenuto\s?("[\d.]+"|\{(?= ?$| ?%%| ?//| ?(meta|def|group|import|var|macro|measure)\b))',
        r"\A#!.*\btenutoc\b",
    ),
    likely=(
        r'(?i)^(measure \d++\s\w++:|import "[^"\n]*\.ten"|macro \w.*= ?\{|measure \d[\d, -]*+\s?\{)',
        r'(?i)^(def \w++ ("|(style|clef|patch)=)|meta ?\{\s?(title|composer|tempo|time|key|tenuto_version):)',
    ),
)

FORMATS = (
    Format(
        "tenuto",
        (".ten",),
        "Tenuto 2.0",
        "cnconvert.readers.tenuto:read",
        "cnconvert.writers.tenuto:write",
        signs=_SIGNS,
        reading_options=(INCLUDE_DIRS,),
    ),
)
