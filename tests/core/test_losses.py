"""No loss is silent: with every writer, all that the model can say comes back or is named in a diagnostic."""

import dataclasses
from contextlib import nullcontext
from enum import Enum
from fractions import Fraction
from typing import get_args

import pytest

import cnconvert
from benchmarks import unsaid
from cnconvert import Log, Options, Severity, model
from cnconvert.harmony.chord_symbols import chord_intervals
from cnconvert.losses import Feature, Inventory, Keeping, keeping_of, report_losses
from cnconvert.losses.kinds import code_of, whole_of
from cnconvert.model.any_direction import AnyDirection
from cnconvert.registry import BUILT_IN, load_writer
from cnconvert.verify import meanings
from tests.core.every_kind import CASES, case, plain

WRITERS = [name for name, entry in BUILT_IN.items() if entry.writable]
# What these write cannot be read back whole, so a kind has to change it.
ONE_WAY = {"midi", "wav", "svg", "html", "csv"}
SAME_AS_ANOTHER = {"mxl", "mp3", "ogg", "flac", "counternote-0.9", "pdf", "png"}
SHEETS = {"lyrics", "chordpro"}  # a score with no words gives them nothing to write
TICKS = {"onset", "length", "start", "end", "offset", "fermata_extra"}
CLASSES = {found for name in model.__all__ if isinstance(found := getattr(model, name), type)}
BASES = {model.Direction, model.Line}


def objects(value, resolution=1):
    """Every dataclass in `value`, with its movement's resolution."""
    if isinstance(value, list | tuple):
        for item in value:
            yield from objects(item, resolution)
    elif dataclasses.is_dataclass(value):
        resolution = getattr(value, "resolution", resolution)
        yield value, resolution
        for field in dataclasses.fields(value):
            yield from objects(getattr(value, field.name), resolution)


def facts(score):
    """(class, field, value) for each field that is off its default. One that holds objects is just True."""
    found = set()
    for owner, resolution in objects(score):
        for field in dataclasses.fields(owner):
            value = getattr(owner, field.name)
            if value == (field.default_factory() if callable(field.default_factory) else field.default):
                continue
            if field.name in TICKS:
                value = Fraction(value) / resolution
            elif field.name.startswith("slurs") or field.name == "resolution" or next(objects(value), None):
                value = True
            found.add((type(owner), field.name, value))
    return found


def joined_facts(score):
    """Where movements are joined, their credits become the score's, and an instrument's settings controls."""
    controls = [owner for owner, _ in objects(score) if isinstance(owner, model.Control)]
    names = {7: "volume", 10: "pan", 32: "bank"}
    settings = (
        ("program" if each.kind is model.ControlKind.PROGRAM else names.get(each.number), each.value)
        for each in controls
    )
    holders = {(model.Movement, "metadata", True), *((model.Part, "instrument", True) for _ in controls)}
    return holders | {(model.Instrument, *setting) for setting in settings}


def chord_sounds(score):
    symbols = [owner for owner, _ in objects(score) if isinstance(owner, model.ChordSymbol)]
    return [(symbol.root, symbol.bass, {step % 12 for step in chord_intervals(symbol)}) for symbol in symbols]


PLAIN_FACTS = facts(plain())


def test_the_cases_use_the_whole_model():
    """When this fails, give the new thing a row in `losses.Feature` and one in `every_kind.CASES`."""
    owners = [owner for found in CASES for owner, _ in objects(found.score)]
    classes = {*CLASSES, *map(type, owners)} - BASES
    wanted = {(kind, slot.name) for kind in classes if not issubclass(kind, Enum) for slot in dataclasses.fields(kind)}
    assert wanted - {fact[:2] for found in CASES for fact in facts(found.score)} == set()
    values = [getattr(owner, field.name) for owner in owners for field in dataclasses.fields(owner)]
    values += [item for value in values if isinstance(value, tuple) for item in value]
    used = {value for value in values if isinstance(value, Enum)}
    assert {member for kind in {*classes, *map(type, used)} if issubclass(kind, Enum) for member in kind} == used
    assert {*Feature, *model.Mark} - {found.kind for found in CASES} == {Feature.UNKNOWN_DIRECTION}


def test_the_union_has_every_direction():
    def below(base):
        return {found for kind in base.__subclasses__() for found in (kind, *below(kind))}

    own = {kind.__name__ for kind in below(model.Direction) - BASES if kind.__module__.startswith("cnconvert.")}
    assert own - {kind.__name__ for kind in BASES} == {kind.__name__ for kind in get_args(AnyDirection)}


def test_each_kind_is_found_only_where_it_is():
    assert [found.kind for found in CASES if found.kind and not Inventory(found.score).find(found.kind)] == []
    assert [kind for kind in (*Feature, *model.Mark) if Inventory(plain()).find(kind)] == [Feature.METER]


@pytest.fixture
def unrendered(monkeypatch):
    """Engraving and synthesis are slow, so the output is what the engraver or synthesiser would be given."""
    engraver = nullcontext(lambda scores, options, log: [[repr(scores)]])
    monkeypatch.setattr("cnconvert.writers.svg.running_engraver", lambda log: engraver)
    monkeypatch.setattr("cnconvert.writers.svg.view_box", lambda page: (1, 1))
    monkeypatch.setattr("cnconvert.writers.html.running_engraver", lambda log: engraver)
    monkeypatch.setattr("cnconvert.writers.html.require_verovio", lambda log: None)
    monkeypatch.setattr("cnconvert.writers.html.staves.Printing.systems", lambda self, width, engraver: [])
    monkeypatch.setattr("cnconvert.writers.html._music", lambda score, staves, texts: [repr(texts)])
    monkeypatch.setattr("cnconvert.writers.wav.pretty_midi.PrettyMIDI", lambda file: file.read())
    monkeypatch.setattr("cnconvert.writers.wav.mix", lambda midi, seconds: midi)
    monkeypatch.setattr("cnconvert.writers.wav._wav", lambda midi: midi)


def written(score, name):
    said = []
    output = cnconvert.write(score, format=name, diagnostics=said)
    return output, {found.code for found in said if found.severity is Severity.WARNING}


def silently_lost(found, name, plain_output):
    """What neither comes back nor is reported, unless the writer declares that it goes unsaid."""
    keeping = keeping_of(load_writer(BUILT_IN[name], Log()), found.score, Options())
    output, codes = written(found.score, name)
    kind, whole = found.kind, whole_of(found.kind)
    if kind and kind not in keeping.kept:
        reported = {code_of(lost) for lost in (kind, whole) if lost} & codes
        return set() if reported or {kind, whole} & keeping.unsaid else {"no warning"}
    if any(meanings.names(code, topic) for code in codes for topic in (kind, whole) if topic) or "unfolded" in codes:
        return set()
    if name in ONE_WAY:
        asks_for_nothing = kind in (model.Mark.NO_ROLL, Feature.SILENT_MARK, Feature.SILENT_DIRECTION)
        return {"no effect"} if output == plain_output and not asks_for_nothing else set()
    if kind is Feature.REMARK:  # may become a comment of the format, which no reader takes
        return set() if found.score.movements[0].bars[1].remarks[0] in output else {"the text"}
    back = cnconvert.read(output.encode(), format=name)
    if name.startswith("hnn") and kind is Feature.CHORD_SYMBOL and chord_sounds(back) == chord_sounds(found.score):
        return set()  # HNN has one name for chords of the same notes, such as a German sixth and a dominant seventh
    return {
        f"{owner.__name__}.{field}"
        for owner, field, _ in facts(found.score) - PLAIN_FACTS - facts(back) - joined_facts(back)
    }


@pytest.mark.parametrize("name", [name for name in WRITERS if name not in SAME_AS_ANOTHER | SHEETS])
def test_everything_comes_back_or_is_reported(name, unrendered):
    plain_output, codes = written(plain(), name)
    assert codes == set()
    lost = [(found.kind, silently_lost(found, name, plain_output)) for found in CASES]
    silent = [f"{kind}: {sorted(what)}" for kind, what in lost if what]
    assert not silent, "; ".join(silent)


def test_the_manual_lists_what_goes_unsaid():
    """When this fails, run `python -m benchmarks.unsaid`."""
    assert unsaid.TABLES.search(unsaid.PAGE.read_text(encoding="utf-8"))[0] == unsaid.tables()


@pytest.mark.parametrize("name", WRITERS)
def test_every_writer_declares_what_it_keeps(name):
    assert keeping_of(load_writer(BUILT_IN[name], Log()), plain(), Options()).kept


@pytest.mark.parametrize("name", ["counternote", "musicxml", "tenuto", "midi", "tnote", "hnn"])
def test_a_direction_of_a_programs_own_is_reported(name):
    @dataclasses.dataclass
    class FiguredBass(model.Direction):
        figures: str

    output, codes = written(case(None, FiguredBass(8, 0, "6")).score, name)
    assert (output, codes) == (written(plain(), name)[0], {"lost-unknown-direction"})


def test_a_loss_is_counted_through_all_movements_with_its_first_place():
    cued = case(None, after={"cue": True}, part={"name": "Horn"}, second=case(None, chord={"cue": True}))
    log = Log()
    report_losses(cued.score, Keeping("a trial", frozenset(Feature) - {Feature.CUE}), log)
    assert list(map(str, log.diagnostics)) == [
        "warning: cue sizes are not kept in a trial (2 times, first at bar 2, Horn) [lost-cue]"
    ]
