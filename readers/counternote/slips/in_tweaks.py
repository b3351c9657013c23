"""Tweaks that are mistyped or out of place."""

from difflib import get_close_matches

from cnconvert.diagnostics import Log, Place
from cnconvert.harmony.chord_symbols import parse_chord_name
from cnconvert.notations.counternote.dialects import Dialect
from cnconvert.notations.counternote.editions import marker
from cnconvert.notations.counternote.familiar import mend_cue
from cnconvert.notations.counternote.tweaks import Tweak
from cnconvert.readers.counternote import cues, direction_tweaks, first_edition, note_tweaks, stage
from cnconvert.readers.counternote.comps import COMP_TWEAKS
from cnconvert.readers.counternote.slips.advice import COMP_ADVICE

_LIKENESS = 0.85  # `stacato` is this like `staccato`, and no common musical term is like a tweak
_NAMES = sorted({*cues.NAMES, *stage.NAMES, *direction_tweaks.NAMES, *note_tweaks.NAMES, *COMP_TWEAKS})


def report_unknown_tweak(tweak: Tweak, dialect: Dialect, place: Place, log: Log) -> None:
    kept = f"the tweak `{tweak.source[:60]}` is kept as text"
    if tweak.name == first_edition.UNKNOWN:
        is_newer = tweak.source.split()[0] in _NAMES
        log.note("tweak-as-text", kept + f"; newer tweaks need `{marker()}` on the NOTATION line" * is_newer, place)
    elif advice := _advice(tweak, dialect):
        log.warn("unknown-tweak", f"{kept}; {advice}", place)
    else:
        log.note("tweak-as-text", kept, place)


def _advice(tweak: Tweak, dialect: Dialect) -> str | None:
    if mended := mend_cue(tweak.source, dialect):
        return f"write `{dialect.cue} {mended.cue}` above the voice"
    if tweak.name in cues.NAMES:
        return f"it belongs on a cue above the voice, after `{dialect.cue}`"
    if tweak.name in stage.NAMES:
        return "it belongs on the voice's entry under `VOICES:`"
    if 1 < len(tweak.source) < 24 and parse_chord_name(tweak.source, 0, 0):
        return COMP_ADVICE
    close = get_close_matches(tweak.name[:40].lower(), _NAMES, 1, _LIKENESS)
    return f"did you mean `{close[0]}`? Text goes in quotes" if close else None
