"""Tweaks that are mistyped or out of place."""

import re
from dataclasses import replace
from difflib import get_close_matches

from cnconvert.diagnostics import Edit, Log, Mend, Place
from cnconvert.harmony.chord_symbols import parse_chord_name
from cnconvert.model import Mark
from cnconvert.notations.counternote.dialects import Dialect
from cnconvert.notations.counternote.editions import marker
from cnconvert.notations.counternote.familiar import mend_cue
from cnconvert.notations.counternote.tweaks import Tweak
from cnconvert.readers.counternote import cues, direction_tweaks, first_edition, note_tweaks, stage
from cnconvert.readers.counternote.comps import COMP_TWEAKS
from cnconvert.readers.counternote.slips.advice import COMP_ADVICE
from cnconvert.readers.counternote.slips.mends import tweak_as_cue, writing

_LIKENESS = 0.85  # `stacato` is this like `staccato`, and no common musical term is like a tweak
_NAMES = sorted({*cues.NAMES, *stage.NAMES, *direction_tweaks.NAMES, *note_tweaks.NAMES, *COMP_TWEAKS})


def report_unknown_tweak(tweak: Tweak, dialect: Dialect, place: Place, log: Log) -> None:
    kept = f"the tweak `{tweak.source[:60]}` is kept as text"
    if tweak.name == first_edition.UNKNOWN:
        is_newer = tweak.source.split()[0] in _NAMES
        log.note("tweak-as-text", kept + f"; newer tweaks need `{marker()}` on the NOTATION line" * is_newer, place)
    elif slip := _advice(tweak, dialect, place):
        log.warn("unknown-tweak", f"{kept}; {slip[0]}", replace(place, mends=slip[1]))
    else:
        log.note("tweak-as-text", kept, place)


def _advice(tweak: Tweak, dialect: Dialect, place: Place) -> tuple[str, tuple[Mend, ...]] | None:
    if mended := mend_cue(tweak.source, dialect):
        advice = f"write `{dialect.cue} {mended.cue}` above the voice"
        return advice, tweak_as_cue(tweak.source, place, mended.cue, dialect)
    if tweak.name in cues.NAMES:
        advice = f"it belongs on a cue above the voice, after `{dialect.cue}`"
        return advice, tweak_as_cue(tweak.source, place, f"#[{tweak.source}]#", dialect)
    if tweak.name in stage.NAMES:
        return "it belongs on the voice's entry under `VOICES:`", ()
    if 1 < len(tweak.source) < 24 and parse_chord_name(tweak.source, 0, 0):
        return COMP_ADVICE, ()
    for close in get_close_matches(tweak.name[:40].lower(), _NAMES, 1, _LIKENESS):
        typed = re.search(rf"(?:#\[|,)\s*({re.escape(tweak.name)})(?![\w-])", place.excerpt)
        # Any other may need arguments, or another place.
        is_whole = any(mark.value == close for mark in Mark) and not tweak.arguments
        edits = [Edit(place.line, *typed.span(1), close)] if typed and place.line and is_whole else []
        return f"did you mean `{close}`? Text goes in quotes", tuple(writing(close, edit) for edit in edits)
    return None
