"""Counternote, in its three versions."""

from cnconvert.options import Option, one_of, whole_number
from cnconvert.registry.format import Format, Signs


def _seed(text: str) -> str:
    from cnconvert.notations.counternote.seeds import parse_seed

    parse_seed(text)
    return text


PLAIN = Option("plain", "Counternote: text to sing from, with no tweak in the bars.", False)
NUMBERING = Option(
    "numbering",
    "Counternote: printed (the default), or rounds, which counts bars from 1 in each.",
    "printed",
    one_of("printed", "rounds"),
    metavar="KIND",
)
OPTIONS = (
    Option("seed", 'Counternote: the key, as "ma Xov" or "E minor".', None, _seed, metavar="KEY"),
    Option("pitch", "Counternote: auto (the default), spans or tones.", "auto", str, metavar="KIND"),
    Option("width", "Counternote: wrap long bars at this column. Default: 100.", 100, whole_number, metavar="N"),
    Option("exact", "Counternote: keep every spelling, clef, staff and velocity.", False),
    PLAIN,
    NUMBERING,
)
_SIGNS = Signs(
    sure=(r"^\+\+\*$",),
    faint=(r"^[\w']{0,40} ?\|(?=[^|\n]*+(\||(?<=\+))$)[^|\n]*?[a-zA-Z]{2}[!~^?]*+[;:,.=\]-]",),
    least_share=0.1,  # tables and boxed comments have lines that pass for Counternote, but seldom many
)
_NO_SIGNS = Signs()


def _version(name: str, description: str, suffix: str, signs: Signs = _NO_SIGNS) -> Format:
    reader, writer = f"cnconvert.readers.counternote:read{suffix}", f"cnconvert.writers.counternote:write{suffix}"
    return Format(name, (".cn",), description, reader, writer, signs=signs, writing_options=OPTIONS)


FORMATS = (
    _version("counternote", "Counternote 0.9.0; reads any version", "", _SIGNS),
    _version("counternote-0.8", "Counternote 0.8.0", "_0_8"),
    _version("counternote-0.9", "Counternote 0.9.0, whatever the text says", "_0_9"),
    _version("counternote-0.10", "Counternote 0.10.3", "_0_10"),
)
