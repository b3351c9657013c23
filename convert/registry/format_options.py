"""From keywords to `Options`, through what the formats declare; and which options a run has no use for."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from cnconvert.diagnostics import Log
from cnconvert.options import Option, Options
from cnconvert.registry import BUILT_IN, each_format, formats
from cnconvert.registry.format import Format

_DEFAULTS = Options()


def options_from(keywords: Mapping[str, Any]) -> Options:
    """Raises ValueError for a bad value, and TypeError for a keyword that no format declares."""
    own = {name: value for name, value in keywords.items() if name in Options.__dataclass_fields__}
    declared = dict(own.pop("declared", ()))
    for name in sorted(keywords.keys() - Options.__dataclass_fields__.keys()):
        option = next((option for option in options_of(each_format()) if option.name == name), None)
        if option is None:
            raise TypeError(f"no format has an option called {name!r}")
        if keywords[name] is not None and parsed(option, keywords[name]) != option.default:
            declared[name] = keywords[name]
    options = Options(**own, declared=tuple(declared.items()))
    _check_instruments(options)
    return options


def _check_instruments(options: Options) -> None:
    """`Options` itself cannot, as it stands below the tables of instruments."""
    if options.for_instrument is not None:
        from cnconvert.notations.instruments import player_named

        player_named(str(options.for_instrument))
    if options.tab is not None:
        from cnconvert.notations.fretboards import tuning_named

        tuning_named(str(options.tab))


def parsed(option: Option[Any], given: object) -> object:
    try:
        return option.value_of(given)
    except ValueError as error:
        raise ValueError(f"{option.flag}: {error}") from None


def options_of(entries: Iterable[Format]) -> Iterator[Option[Any]]:
    for entry in entries:
        yield from entry.reading_options
        yield from entry.writing_options


def note_unused(options: Options, readers: Sequence[Format], writers: Sequence[Format], log: Log) -> None:
    """A note for each option that was given, and that none of a run's readers and writers takes."""
    given = {name for name, _ in options.declared}
    # A plugin that declares no options may still look at any field.
    if all(entry.name in BUILT_IN or any(options_of([entry])) for entry in (*readers, *writers)):
        names = {option.name for option in options_of(BUILT_IN.values())} & Options.__dataclass_fields__.keys()
        given.update(name for name in names if getattr(options, name) != getattr(_DEFAULTS, name))
    given.difference_update(option.name for entry in readers for option in entry.reading_options)
    given.difference_update(option.name for entry in writers for option in entry.writing_options)
    for name in sorted(given):
        log.note("unused-option", _where_it_applies(name))


def _where_it_applies(name: str) -> str:
    flag = name
    uses: dict[str, dict[str, None]] = {}
    for entry in formats():
        for verb, declared in (("reading", entry.reading_options), ("writing", entry.writing_options)):
            for option in declared:
                if option.name == name:
                    flag = option.flag
                    uses[verb] = {**uses.get(verb, {}), entry.name.partition("-")[0]: None}
    places = " and ".join(f"{verb} {', '.join(names)}" for verb, names in uses.items())
    return f"{flag} has no effect here; it is for {places}"
