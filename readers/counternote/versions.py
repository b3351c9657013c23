"""Finds which version of Counternote a text is in."""

import re

from cnconvert.analysis.ties import sounds
from cnconvert.diagnostics import ConversionError, Log, Place, Severity
from cnconvert.limits import Limits
from cnconvert.model import Score
from cnconvert.notations.counternote.dialects import DIALECTS, Dialect
from cnconvert.notations.counternote.seeds import read_mode, read_seed
from cnconvert.readers.counternote.tracks import Outcome, read_text

_STATED = re.compile(r"^[ \t'‘’]*NOTATION:[ \t]*(.*)$", re.MULTILINE)
_MODE_CUE = re.compile(r"^[ \t]*#.{0,40}\b[A-Z](ev|evn|ov|ovm|rv|pv|op|tv|ot)\b", re.MULTILINE)
_NEWEST_SIGNS = re.compile(r"^[ \t]*(' [A-Z]+:|@ |[A-Z][AEO] X[A-Z]{2,3}\b)", re.MULTILINE)


def read_any_version(text: str, limits: Limits, log: Log) -> Outcome:
    """Goes by the stage, and else by which version's words the text is made of."""
    if stated := _stated(text, log):
        return read_text(text, stated, limits, log)
    newest_first = bool(_NEWEST_SIGNS.search(text))
    dialects = sorted(DIALECTS, key=lambda dialect: not (newest_first and dialect.has_keys))
    if _MODE_CUE.search(text):
        dialects = [dialect for dialect in dialects if dialect.modes]
    fits: list[tuple[Dialect, Outcome, Log]] = []
    failures: list[Log] = []
    for dialect in dialects:
        trial = Log(log.file)
        try:
            fits.append((dialect, read_text(text, dialect, limits, trial), trial))
        except ConversionError:
            failures.append(trial)
            if dialect is dialects[0] and trial.diagnostics[-1].code == "limit":
                break
    # A slip is a slip, even if a version that does not know the text's seeds could read its words.
    fits = [fit for fit in fits if fit[0] is dialects[0] or not _misses_cues(fit[1], dialects[0])]
    if not fits:
        closest = min(failures, key=lambda trial: _error_count(trial) * (1 if trial is failures[0] else 3))
        log.absorb(closest)
        log.stop_on_errors()
    dialect, outcome, trial = max(fits, key=lambda fit: fit[1].seeds)
    log.absorb(trial)
    others = [other for other, rival, _ in fits if rival.seeds == outcome.seeds and _differ(rival.score, outcome.score)]
    if others:
        message = (
            f"read as Counternote {dialect.version}; as {others[0].version} its notes would differ"
            f" (-f {others[0].format_name} reads it so)"
        )
        log.note("assumed-version", message)
    elif dialect is not DIALECTS[0]:
        log.note("assumed-version", f"read as Counternote {dialect.version}, whose words it uses")
    return outcome


def likeliest_dialect(text: str) -> Dialect:
    """Without reading the text: the version that it states, or else the one that is tried first."""
    newest = (dialect for dialect in DIALECTS if dialect.has_keys and _NEWEST_SIGNS.search(text))
    return _stated(text, Log()) or next(newest, DIALECTS[0])


def _stated(text: str, log: Log) -> Dialect | None:
    found = _STATED.search(text)
    if found is None:
        return None
    number = re.search(r"\d+\.\d+", found[1])
    dialect = next((known for known in DIALECTS if number and known.version.startswith(number[0] + ".")), None)
    if dialect is None:
        place = Place(text.count("\n", 0, found.start()) + 1)
        log.warn("unknown-version", f"`{found[1][:40]}` is no version that can be read; going by the words", place)
    return dialect


def _misses_cues(outcome: Outcome, likeliest: Dialect) -> bool:
    remarks = (remark for movement in outcome.score.movements for bar in movement.bars for remark in bar.remarks)
    firsts = (words[0] for remark in remarks if 0 < len(words := remark.split()) < 6)
    return not outcome.seeds and any(read_seed(word, likeliest) or read_mode(word, likeliest) for word in firsts)


def _error_count(trial: Log) -> int:
    return sum(found.severity is Severity.ERROR or found.code == "cue-as-remark" for found in trial.diagnostics)


def _differ(one: Score, other: Score) -> bool:
    pitches = [
        [sound.note.pitch for movement in score.movements for part in movement.parts for sound in sounds(part)]
        for score in (one, other)
    ]
    return pitches[0] != pitches[1]
