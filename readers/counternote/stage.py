"""Reads stages: titles and credits, the raps that they define, and which voices make which parts."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

from cnconvert.diagnostics import Log
from cnconvert.model import (
    Alignment,
    Credit,
    Event,
    GroupSymbol,
    Metadata,
    Note,
    Notehead,
    Part,
    PartGroup,
    PedalStyle,
    Voice,
)
from cnconvert.notations.counternote.dialects import BREATH, TIE, Dialect
from cnconvert.notations.counternote.editions import TWEAKS, Edition
from cnconvert.notations.counternote.raps import Rap, known_raps
from cnconvert.notations.counternote.text import TWEAK, read_stage_value
from cnconvert.notations.counternote.tweaks import (
    INSTRUMENT_NUMBERS,
    OTHER_KEY,
    PAGE_TEXT_KEY,
    PEDAL_STYLES,
    RESERVED_STAGE_KEYS,
    STAGE_KEYS,
    Tweak,
    plain,
)
from cnconvert.notations.counternote.words import Setting, read_word
from cnconvert.notations.general_midi import DRUMS, drum
from cnconvert.readers.counternote import values
from cnconvert.readers.counternote.arts import Context
from cnconvert.readers.counternote.editions import tweaks_in
from cnconvert.readers.counternote.first_edition import ON_THE_STAGE
from cnconvert.readers.counternote.sheet import Entry, Stretch
from cnconvert.readers.counternote.sounds import Kind, Sound

_FIELDS = {key: name for name, key in STAGE_KEYS.items()} | {"SCORE": "title", "TRACK": "title"}
_GROUPS = {
    "bracket": GroupSymbol.BRACKET,
    "brace": GroupSymbol.BRACE,
    "line": GroupSymbol.LINE,
    "group": GroupSymbol.NONE,
}
_STAND_IN = 37
_LONGEST_BARE_LABEL = 2  # on a lone melody, a longer one is the instrument's name
_OF_A_PART = ("with", "comp", "unnamed", "short", "instrument", "tuning", "no-kit", "with-tab", "pedals", "print")
_OF_A_STAFF = ("fretted", "chart")
NAMES = frozenset({*_GROUPS, *INSTRUMENT_NUMBERS, *_OF_A_PART, *_OF_A_STAFF})


@dataclass(slots=True)
class Habits:
    """How a part is printed unless a tweak says."""

    pedals: PedalStyle | None = None
    kit: dict[Rap, tuple[int | None, Notehead | None]] = field(default_factory=dict)  # a position and a head
    fretted: list[Voice] = field(default_factory=list)  # one of each staff whose strings and frets are worked out


@dataclass(slots=True, eq=False)
class Player:
    """A labelled voice, and all that it plays in a track."""

    label: str
    part: Part
    voice: Voice
    is_comp: bool = False
    sounds: list[Sound] = field(default_factory=list)
    is_declared: bool = False
    suffixes: dict[str, str] = field(default_factory=dict)  # a comp's, by the quality of chord
    slash: Event | None = None  # a chart's, of which each word of its comp has a copy


def read_metadata(stage: list[Entry], edition: Edition) -> Metadata:
    metadata = Metadata()
    for entry in stage:
        value = read_stage_value(entry.value.text)
        if entry.key in _FIELDS and not getattr(metadata, _FIELDS[entry.key]):
            setattr(metadata, _FIELDS[entry.key], value)
        elif entry.key in _FIELDS:
            setattr(metadata, _FIELDS[entry.key], f"{getattr(metadata, _FIELDS[entry.key])}\n{value}")
        elif entry.key not in RESERVED_STAGE_KEYS and (entry.key != PAGE_TEXT_KEY or edition is Edition.FIRST):
            name = entry.key if edition is Edition.FIRST else entry.key.removeprefix(OTHER_KEY)
            metadata.other += ((name.lower(), value),)
    return metadata


def read_credits(stage: list[Entry], log: Log) -> list[Credit]:
    found = []
    for entry in (entry for entry in stage if entry.key == PAGE_TEXT_KEY):
        text, tweaks = split_value(entry.value)
        credit = Credit(text)
        for tweak in tweaks:
            with values.reading(tweak, entry.value.place(), log):
                is_below = tweak.name == "below"
                credit = replace(credit, below=True) if is_below else replace(credit, alignment=Alignment(tweak.name))
        found.append(credit)
    return found


def listed(key: str, *stages: list[Entry]) -> list[Entry]:
    return [item for stage in stages for entry in stage if entry.key == key for item in entry.entries]


def split_value(value: Stretch, edition: int = TWEAKS) -> tuple[str, list[Tweak]]:
    """An entry's text and its tweaks."""
    tweaks = [tweak for found in TWEAK.findall(value.text) for tweak in tweaks_in(found, edition, ON_THE_STAGE)]
    return read_stage_value(TWEAK.sub("", value.text)), tweaks


def read_raps(entries: list[Entry], dialect: Dialect, log: Log) -> dict[str, Rap]:
    raps = dict(known_raps(dialect))
    for entry in entries:
        word, place = entry.key, entry.value.place()
        is_pitch = word not in raps and read_word(word, Setting(dialect, seeded=True)) if word.isalpha() else None
        if not (word.isascii() and word.isalpha() and len(word) > 1) or word in (TIE, BREATH):
            log.error("bad-rap", f"a rap is two or more letters, and not `{TIE}` or `{BREATH}`", place)
        elif is_pitch and not is_pitch.older_letters and not is_pitch.cents:
            log.error("bad-rap", f"`{word}` is a pitch, so it cannot be a rap", place)
        else:
            raps[word] = _defined_rap(entry, log)
    return raps


def _defined_rap(entry: Entry, log: Log) -> Rap:
    name, tweaks = split_value(entry.value)
    key = int(name) if name.isdecimal() and len(name) < 4 and int(name) < 128 else None
    if key is not None:
        return Rap(key)
    for tweak in tweaks:
        with values.reading(tweak, entry.value.place(), log):
            key = values.whole({"drum": tweak.arguments}[tweak.name][0], 0, 135)
    wanted = name.casefold()
    if key is None:
        exact = (key for key, found in DRUMS.items() if found.name.casefold() == wanted)
        partly = (key for key, found in DRUMS.items() if wanted and wanted in found.name.casefold())
        key = next(exact, None) or next(partly, None)
    if key is None:
        message = f"General MIDI has no `{name}`; a side stick plays it unless a tweak like `#[drum 56]#` says"
        log.note("unknown-drum", message, entry.value.place())
        key = _STAND_IN
    return Rap(key, "" if drum(key).name.casefold() == wanted else name)


class Cast:
    """The voices of a track, and the parts that they make."""

    def __init__(self, entries: list[Entry], context: Context) -> None:
        self.context, self.limits, self.log = context, context.limits, context.log
        self.habits: dict[int, Habits] = defaultdict(Habits)  # by the `id` of a part
        self.players: dict[str, Player] = {}
        self.parts: list[Part] = []
        self._groups: list[tuple[Player, Tweak, Entry]] = []
        self._listed = {entry.key for entry in entries}
        self._implied: list[tuple[Player, Entry]] = []  # named by a `with`, and not listed
        for entry in entries:
            if entry.key in self.players:
                self.log.error("voice-twice", f"the stage already has a voice {entry.key}", entry.value.place())
            else:
                self._declare(entry)
        self.declared = list(self.players.values())
        self.in_order = [player for player in self.declared if not player.is_comp]  # as unlabelled lines take them
        self._unlabelled: list[Player] = []
        self._labels_met: set[str] = set()

    def players_of(self, labels: list[str]) -> list[Player]:
        """Who plays each line of a bar. One with no label goes by its order, and is never a comp."""
        players, position, unlabelled = [], 0, 0
        for label in labels:
            if label:
                player = self.players.get(label) or self._add(label, Part(label), label)
            elif position < len(self.in_order):
                player = self.in_order[position]
            else:
                while len(self._unlabelled) <= unlabelled:
                    self._unlabelled.append(self._add(f" {len(self._unlabelled) + 1}", Part(), ""))
                player = self._unlabelled[unlabelled]
            players.append(player)
            position += not player.is_comp
            unlabelled += not label
            self._labels_met.add(label)
        return players

    def settle(self) -> None:
        """Once every bar is read."""
        self._seat_comps()
        voices = [player for player in self.players.values() if not player.is_comp]
        if len(voices) == 1 and not voices[0].is_declared and len(voices[0].label) <= _LONGEST_BARE_LABEL:
            voices[0].part.name = ""
        if len(self.players) == 1 and self._labels_met == {""}:
            next(iter(self.players.values())).voice.label = ""  # the stage needed one, but the voice has none
        for player, entry in self._implied:
            if not player.sounds:
                message = f"no line has the label `{player.label[:40]}`, so its staff is empty"
                self.log.warn("unknown-voice", message, entry.value.place())

    def _seat_comps(self) -> None:
        """Gives each comp that named no part to the first, and leaves out the parts that stood in for them."""
        loose = [player for player in self.players.values() if player.is_comp and not player.part.voices]
        played = [part for part in self.parts if part.voices]
        if played:
            self.parts = played
            for player in loose:
                player.part = played[0]

    def groups(self) -> list[PartGroup]:
        indexes = {id(part): index for index, part in enumerate(self.parts)}
        groups = []
        for player, tweak, entry in self._groups:
            with values.reading(tweak, entry.value.place(), self.log):
                ends = sorted((indexes[id(player.part)], indexes[id(self.players[tweak.arguments[1]].part)]))
                groups.append(PartGroup(ends[0], ends[1], _GROUPS[tweak.name], tweak.text))
        return groups

    def _add(self, key: str, part: Part, label: str, is_comp: bool = False) -> Player:
        self.limits.check("voices", len(self.players) + 1, self.log)
        if not part.voices and not any(part is known for known in self.parts[-1:]):
            self.parts.append(part)
        player = self.players[key] = Player(label, part, Voice(label=label), is_comp)
        if not is_comp:
            part.voices.append(player.voice)
        return player

    def _declare(self, entry: Entry) -> None:
        name, tweaks = split_value(entry.value, self.context.tweaks)
        part, staff = None, 0
        for tweak in tweaks:
            if tweak.name == "with":
                with values.reading(tweak, entry.value.place(), self.log):
                    leader = self._leader(tweak.arguments[0], entry)
                    part, staff = leader.part, 0 if self.context.edition is Edition.FIRST else leader.voice.staff
        player = self._add(entry.key, part or Part(name), entry.key, any(tweak.name == "comp" for tweak in tweaks))
        player.voice.name, player.voice.staff, player.is_declared = name if part else "", staff, True
        if not part and name.lower() in ("left hand", "left", "lh") and len(self.players) > 1:
            joined = f"#[with {list(self.players)[-2]}, staff 2]#"
            self.log.note(
                "hands-apart", f"this hand is an instrument of its own; `{joined}` joins it", entry.value.place()
            )
        signs = Sound(Kind.SIGNS, entry.value, entry.value.start)
        for tweak in tweaks:
            with values.reading(tweak, entry.value.place(), self.log):
                if tweak.name in _GROUPS:
                    self._groups.append((player, tweak, entry))
                elif tweak.name not in ("with", "comp") and not self._describe(player, tweak):
                    signs.tweaks += (tweak,)
        if signs.tweaks:
            player.sounds.append(signs)

    def _leader(self, label: str, entry: Entry) -> Player:
        """The voice that a `with` names need not be listed."""
        if label not in self.players and label not in self._listed and label.isalnum():
            player = self._add(label, Part(), label)
            player.is_declared = True
            self._implied.append((player, entry))
        return self.players[label]

    def _describe(self, player: Player, tweak: Tweak) -> bool:
        part, arguments = player.part, tweak.arguments
        match tweak.name:
            case "staff":
                player.voice.staff = values.whole(arguments[0], 1, self.limits.voices) - 1
                part.staves = max(part.staves, player.voice.staff + 1)
            case "unnamed":
                part.name = ""
            case "short":
                part.abbreviation = plain(arguments[0])
            case "instrument":
                part.instrument.name = plain(arguments[0])
            case "with-tab":
                part.tab_twin = True
            case "fretted":
                self.habits[id(part)].fretted.append(player.voice)
            case "chart" if player.is_comp and not part.voices:
                slash = Note(values.pitch(arguments[0] if arguments else "B4"), head=Notehead.SLASH, silent=True)
                player.slash = Event(0, 0, [slash], cue="cue" in arguments, stemless="stemless" in arguments)
                player.voice.label = ""
                part.voices.append(player.voice)
            case "pedals":
                self.habits[id(part)].pedals = PEDAL_STYLES[arguments[0]]
            case "print" if player.is_comp:
                player.suffixes[arguments[0]] = plain(arguments[1])
            case "print":
                self.habits[id(part)].kit[self.context.raps[arguments[0]]] = _drum_print(arguments[1:])
            case _:
                return values.set_instrument(part.instrument, tweak.name, arguments)
        return True


def _drum_print(arguments: tuple[str, ...]) -> tuple[int | None, Notehead | None]:
    """A position, a head, or both."""
    positions = [values.position(argument) for argument in arguments if argument[0].isupper()]
    heads = [Notehead(argument) for argument in arguments if not argument[0].isupper()]
    return next(iter(positions), None), next(iter(heads), None)
