"""tnote."""

from cnconvert.registry.format import Format, Signs

_TAIL = r"[0-9A-C][1-9A-C+]*+[a-z]{0,2}+[_^*~!]*+"
_SIGNS = Signs(
    sure=(r"^(START SECTION\b|section_title(?! ?[=:])\b)",),
    likely=(rf"^(bpb:? \d|\d++ [A-Za-z]\w*+( 0[a-z]{{0,2}}|(?!))*+ [_.]?[o-u]{_TAIL}($| [_.]?[o-u]?{_TAIL}))",),
)

FORMATS = (
    Format(
        "tnote", (".tnote",), "tnote", "cnconvert.readers.tnote:read", "cnconvert.writers.tnote:write", signs=_SIGNS
    ),
)
