"""Finds which version of Counternote a text is in.

The versions share many words. So that one slip cannot make a text another version's, it is 0.9.0 unless two
different things in it say otherwise.
"""

import re
from dataclasses import dataclass, replace

from cnconvert.analysis.ties import sounds
from cnconvert.diagnostics import MOST_ERRORS, ConversionError, Diagnostic, Log, Place, Severity
from cnconvert.limits import Limits
from cnconvert.model import Mode, Score
from cnconvert.notations.counternote.dialects import DIALECTS, V0_8, V0_9, V0_10, Dialect
from cnconvert.notations.counternote.editions import NOTATION
from cnconvert.notations.counternote.seeds import read_seed
from cnconvert.readers.counternote.tracks import Outcome, read_text

_MODE_CUE = re.compile(r"^[ \t]*#.{0,40}\b[A-Z](ev|evn|ov|ovm|rv|pv|op|tv|ot)\b", re.MULTILINE)
_FIRST_CUE_WORD = re.compile(r"^[ \t]*#[ \t]*([a-z]{2})(?=[ \t]*(?:$|[|@#]))", re.MULTILINE)
_MODE_TWEAK = re.compile(rf"^[ \t]*#.{{0,60}}#\[({'|'.join(mode.value for mode in Mode)})\b", re.MULTILINE)
# Each of these is one witness to the newest version.
_NEWEST_SIGNS = tuple(
    re.compile(pattern, re.MULTILINE)
    for pattern in (
        r"^[ \t]*['‘’] ?[A-Z]+:",
        r"^[ \t]*@ ",
        r"^[ \t]*[NCZTGMKDSJLH][AEO] +\|\d+[;:,.=-]\|",
        r"^[ \t]*(@ ?)?[NCZTGMKDSJLH][AEO](?= +[A-Z]{3,4}\b| +\|\d| *$)",
        r"^[ \t]*(@ ?)?([A-Z]{2} )?[A-Z](QV|EV|EVN|OVM|OV|RV|OQ)\b",
    )
)
_ENOUGH_WITNESSES = 2
_WORDS_TO_A_SLIP = 10  # with fewer words to each fault, they are no slips
_SOUND = re.compile(r"[a-z][;:,.='-]")


@dataclass(slots=True)
class _Trial:
    dialect: Dialect
    log: Log
    outcome: Outcome | None

    @property
    def errors(self) -> list[Diagnostic]:
        return [found for found in self.log.diagnostics if found.severity is Severity.ERROR]


def read_any_version(text: str, limits: Limits, log: Log) -> Outcome:
    """Goes by the stage, and else by which version's words the text is made of."""
    if stated := _stated(text, log):
        return read_text(text, stated, limits, log)
    usual = _try(text, V0_9, limits, log)
    is_too_large = any(found.code == "limit" for found in usual.errors)
    others: tuple[Dialect, ...] = () if is_too_large else (V0_8, V0_10)
    if others and _MODE_CUE.search(text):
        others = (V0_10,) * (_newest_signs(text) >= _ENOUGH_WITNESSES)
    rivals = [_try(text, dialect, limits, log) for dialect in others]
    supports = [_support(text, rival, usual) for rival in rivals]
    support = max(supports, default=0)
    best = rivals[supports.index(support)] if rivals else usual
    # Where the other versions have the same words, only a seed or a sign can tell which is meant.
    is_tie = supports.count(support) > 1 and all(rival.outcome and not rival.outcome.seeds for rival in rivals)
    chosen = best if support >= _ENOUGH_WITNESSES and not is_tie else usual
    readers = [rival for rival in (best, usual, *rivals) if rival is not chosen and rival.outcome]
    if chosen.outcome is None:
        _fail(chosen, readers[0].dialect if readers else None, log)
    assert chosen.outcome
    log.absorb(chosen.log)
    if chosen is not usual:
        log.note("assumed-version", f"read as Counternote {chosen.dialect.version}, whose words it uses")
    elif other := next((rival for rival in readers if _is_as_good(rival, usual)), None):
        message = (
            f"read as Counternote {usual.dialect.version}; as {other.dialect.version} its notes would differ"
            f" (-f {other.dialect.format_name} reads it so)"
        )
        (log.warn if support > 0 and other is best else log.note)("assumed-version", message)
    return chosen.outcome


def likeliest_dialect(text: str) -> Dialect:
    """Without reading the text: the version that it states, or else the one that its signs show."""
    return _stated(text, Log()) or (V0_10 if _newest_signs(text) >= _ENOUGH_WITNESSES else V0_9)


def _stated(text: str, log: Log) -> Dialect | None:
    found = NOTATION.search(text)
    if found is None:
        return None
    number = re.search(r"\d+\.\d+", found[1])
    dialect = next((known for known in DIALECTS if number and known.version.startswith(number[0] + ".")), None)
    if dialect is None:
        place = Place(text.count("\n", 0, found.start()) + 1)
        log.warn("unknown-version", f"`{found[1][:40]}` is no version that can be read; going by the words", place)
    return dialect


def _try(text: str, dialect: Dialect, limits: Limits, log: Log) -> _Trial:
    trial = Log(log.file)
    try:
        return _Trial(dialect, trial, read_text(text, dialect, limits, trial))
    except ConversionError:
        return _Trial(dialect, trial, None)


def _support(text: str, rival: _Trial, usual: _Trial) -> int:
    """How many more different things speak for the rival than against it."""
    own_seeds, usual_seeds = _seeds(text, rival.dialect), _seeds(text, usual.dialect)
    starts = {("unknown-word", seed[0]) for seed in own_seeds - usual_seeds}
    signs = _newest_signs(text) if rival.dialect is V0_10 else len(starts)
    if rival.outcome is None and len(rival.errors) >= len(usual.errors) and signs < _ENOUGH_WITNESSES:
        return 0
    own, others = _faults(rival), _faults(usual)
    # The signs are faults in the usual version, and must not count twice.
    words = {fault for fault in others - own - starts if fault[0] != "bad-voice"}
    are_many = len(usual.errors) >= min(MOST_ERRORS, len(_SOUND.findall(text)) / _WORDS_TO_A_SLIP)
    witnesses = signs + (len(words) if signs or are_many else min(1, len(words)))
    if rival.dialect is V0_8 and witnesses:
        has_older_letters = any(found.code == "older-letters" for found in usual.log.diagnostics)
        witnesses += bool(_MODE_TWEAK.search(text) or (signs and has_older_letters))
    # The rival may have one slip of its own.
    return witnesses - len(usual_seeds - own_seeds) - min(len(own - others), max(0, len(rival.errors) - 1))


def _seeds(text: str, dialect: Dialect) -> set[str]:
    return {word for word in _FIRST_CUE_WORD.findall(text) if read_seed(word, dialect) is not None}


def _newest_signs(text: str) -> int:
    return sum(bool(pattern.search(text)) for pattern in _NEWEST_SIGNS)


def _faults(trial: _Trial) -> set[tuple[str, str]]:
    """Its kinds of error. Short words with one wrong start are one mistake, made again."""
    faults = set()
    for error in trial.errors:
        word = re.match(r"[A-Za-z]+|.?", error.place.excerpt[(error.place.column or 1) - 1 :])
        what = word[0] if word and error.code == "unknown-word" else ""
        faults.add((error.code, what if len(what) > 2 else what[:1]))
    return {fault for fault in faults if fault[0] != "out-of-range"}


def _fail(trial: _Trial, reader: Dialect | None, log: Log) -> None:
    if reader:
        first = trial.errors[0]
        hint = f" (-f {reader.format_name} would read this text as Counternote {reader.version})"
        trial.log.diagnostics[trial.log.diagnostics.index(first)] = replace(first, message=first.message + hint)
    log.absorb(trial.log)
    log.stop_on_errors()


def _is_as_good(rival: _Trial, usual: _Trial) -> bool:
    """Whether the rival knows as many of the text's seeds, and gives other notes."""
    if rival.outcome is None or usual.outcome is None:
        return False
    return rival.outcome.seeds >= usual.outcome.seeds and _pitches(rival.outcome.score) != _pitches(usual.outcome.score)


def _pitches(score: Score) -> list[int]:
    notes = (sound.note for movement in score.movements for part in movement.parts for sound in sounds(part))
    return [note.pitch for note in notes if not note.unpitched]
