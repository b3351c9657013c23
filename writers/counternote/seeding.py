"""Chooses each bar's seed and mode, and whether it is written in spans or tones."""

from dataclasses import dataclass, replace

from cnconvert.analysis.keys.centres import infer_centres
from cnconvert.model import Centre, Key, Mode, Movement, PitchNaming
from cnconvert.notations.counternote.dialects import Dialect, ToneBase
from cnconvert.notations.counternote.naming import Namer, namer_for
from cnconvert.notations.counternote.seeds import parse_seed, root_of, seed_word, tone_start, under_signature
from cnconvert.notations.counternote.tweaks import key_text
from cnconvert.notations.counternote.words import Setting
from cnconvert.options import Options

# The pitches that spans reach under every seed
_LOWEST_SPAN, _HIGHEST_SPAN = 0, 120


@dataclass(frozen=True, slots=True)
class Seeding:
    """One bar's words, what its cue must say, and the centre and key that a reader then has."""

    namer: Namer
    centre: Centre | None
    key: Key | None
    words: tuple[str, ...] = ()
    tweaks: tuple[str, ...] = ()


def plan_seeds(movement: Movement, highest: int, dialect: Dialect, options: Options) -> list[Seeding]:
    """`highest` is the movement's highest pitch."""
    typed_in_tones = movement.pitch_naming is PitchNaming.ABSOLUTE and dialect.tone_base is ToneBase.FIXED
    in_spans = options.pitch == "spans" or (options.pitch == "auto" and (bool(options.seed) or not typed_in_tones))
    if in_spans and highest > _HIGHEST_SPAN and dialect.tone_base is ToneBase.FIXED:
        in_spans = False
    seedings = []
    current = Seeding(namer_for(Setting(dialect), False, None), None, None)
    stated: tuple[int, Mode | None] | None = None
    for bar, centre in zip(movement.bars, _centres(movement, options), strict=True):
        if centre and not centre.mode and not in_spans and dialect.tone_base is ToneBase.FIXED:
            centre = None
        wanted = (centre.pitch_class, centre.mode) if centre else None
        if wanted != stated:
            current = _changed(wanted, in_spans, current, dialect)
            stated = wanted
        elif current.words or current.tweaks:
            current = Seeding(current.namer, current.centre, current.key)
        signature = bar.key or (centre.key if centre and centre.mode and current.words else None)
        if signature and (not current.key or signature.fifths != current.key.fifths):
            current = _with_signature(current, signature.fifths)
        seedings.append(current)
    return seedings


def _centres(movement: Movement, options: Options) -> list[Centre | None]:
    if options.seed:
        chosen = parse_seed(options.seed)
        if chosen.mode is None:
            same = (found for found in infer_centres(movement) if found and found.pitch_class == chosen.pitch_class)
            chosen = next(same, chosen)
        return [chosen] * len(movement.bars)
    centres = [bar.centre for bar in movement.bars]
    # Where the author could have named a centre and did not, none is made up.
    if options.pitch == "spans" or movement.pitch_naming is None or all(centres):
        centres = infer_centres(movement)
    return [centre or Centre(0) for centre in centres] if options.pitch == "spans" else centres


def _changed(wanted: tuple[int, Mode | None] | None, in_spans: bool, before: Seeding, dialect: Dialect) -> Seeding:
    plain = Setting(dialect)
    words: tuple[str, ...]
    if wanted is None:
        ending = "D" + dialect.modes[Mode.MAJOR] if dialect.tone_base is ToneBase.FIXED else seed_word(0, dialect)
        words = (ending,) if before.namer.setting.seeded else ()
        return Seeding(namer_for(plain, False, None), None, None, words, ("atonal",))
    rank, mode = wanted
    centre = Centre.on(rank, mode)
    threads = dialect.modes.get(mode) if mode else None
    if in_spans or dialect.tone_base is ToneBase.NEAR_ROOT:
        setting = Setting(dialect, root_of(rank, dialect), seeded=True)
        words = (seed_word(rank, dialect), *(["X" + threads] if threads else []))
    else:
        setting = plain
        words = (
            *[seed_word(0, dialect)] * dialect.has_keys,
            *([tone_start(rank, dialect).upper() + threads] if threads else []),
        )
    tweaks = (mode.value,) if mode and not threads else ()
    return Seeding(namer_for(setting, in_spans, rank), centre, centre.key if mode else None, words, tweaks)


def _with_signature(seeding: Seeding, fifths: int) -> Seeding:
    centre, key = under_signature(seeding.centre, seeding.key, fifths)
    return replace(seeding, centre=centre, key=key, tweaks=(*seeding.tweaks, f"key {key_text(fifths)}"))
