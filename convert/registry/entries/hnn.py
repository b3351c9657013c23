"""Harken Numeric Notation, as JSON and as bare measures."""

from cnconvert.options import Option
from cnconvert.registry.format import Format, Signs

_TONIC = Option("tonic", "HNN: the tonic of bare measures, such as F#.", None, str, metavar="NOTE")
_EVENT = (
    r"[\^v]*+(?:\([\d+^v, ]++\)|\d{1,3}[+^v]*+(?:(?:m[ai]|do|di|aug|sus|add|hdim)[a-z\d#]*+\+?)?|[*~])[whqes.'^v]*+"
)
_SIGNS = Signs(
    opening=(r'\A\{(?s:.*?)"(measures_data|staffOrder)"\s?:',),
    likely=(r"\A\|?\s?\[\d+/\d+(:\d+)?\]\s?(\||[\^v]*+[\d(*~])",),
    faint=(rf"\A(?=.*[whqes]|\|.*,)\|? ?{_EVENT}(?: ?[,|] ?(?:{_EVENT}|[whqes.]++)|(?!))*+[ |]*+$",),
)

FORMATS = (
    Format(
        "hnn",
        (".hkn",),
        "Harken Numeric Notation, as JSON; reads bare measures too",
        "cnconvert.readers.hnn:read",
        "cnconvert.writers.hnn:write",
        signs=_SIGNS,
        reading_options=(_TONIC,),
        writing_options=(_TONIC,),
    ),
    Format(
        "hnn-bare",
        (".hnn",),
        "Harken Numeric Notation, as bare measures",
        "cnconvert.readers.hnn:read",
        "cnconvert.writers.hnn:write_bare",
        reading_options=(_TONIC,),
        writing_options=(_TONIC,),
    ),
)
