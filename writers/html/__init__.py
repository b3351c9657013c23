"""Writes one self-contained page that shows a score as staff notation and as Counternote, and plays it."""

import base64
import json
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from importlib.resources import files
from string import Template

from cnconvert.analysis.keys.centres import main_centre
from cnconvert.diagnostics import Log, Severity
from cnconvert.losses import Keeping, features, keeps
from cnconvert.model import Credit, Metadata, Score
from cnconvert.options import Options
from cnconvert.version import __version__
from cnconvert.writers import counternote
from cnconvert.writers.html.staves import Printing, System
from cnconvert.writers.html.text import Text, marked_up, safe
from cnconvert.writers.html.timeline import timeline
from cnconvert.writers.measures.movement import merged_metadata
from cnconvert.writers.page_texts import page_texts
from cnconvert.writers.svg.engraving import require_verovio, running_engraver

_SCRIPTS = ("synth.js", "player.js", "tooltip.js", "page.js", "words.js", "practice.js", "narrow.js")
_STYLES = ("common.css", "page.css")
_WIDE, _NARROW = 1900, 960  # in Verovio's units, of which a staff is 72 high
# The page holds the whole Counternote text, and plays what that lacks.
_KEEPING = Keeping("HTML", counternote.KEEPING.kept | features("VELOCITY CONTROL"), counternote.KEEPING.unsaid)


@keeps(_KEEPING)
def write(score: Score, options: Options, log: Log) -> str:
    require_verovio(log)
    playback = timeline(score, options, log)
    tonal = options.seed is not None or any(map(main_centre, score.movements))
    shown = options.pitch if options.pitch != "auto" else "spans" if tonal else "tones"
    texts = {
        # Both spellings have the same things to report, so only one is heard.
        naming: marked_up(
            counternote.write(score, replace(options, pitch=naming), log if naming == shown else Log(log.file)),
            score,
            options.limits,
        )
        for naming in ("spans", "tones")
    }
    with running_engraver(log) as engrave:
        printing = Printing(score.movements, log)
        wide, narrow = printing.systems(_WIDE, engrave), printing.systems(_NARROW, engrave)
    metadata, above = score.metadata, []
    if len(score.movements) == 1:
        only = score.movements[0]
        heading = page_texts(merged_metadata(metadata, only.metadata), only.credits)
        metadata, above = heading.metadata, heading.above
    return Template(resource("page.html")).substitute(
        version=__version__,
        title=safe(metadata.title or "Score"),
        credits=_credits(metadata, above),
        voices="".join(map(_voice_row, playback.pop("voices"))),
        bar_choices="".join(_bar_choices(score)),
        pitch=shown,
        spans_checked=" checked" * (shown == "spans"),
        tones_checked=" checked" * (shown == "tones"),
        style="\n".join((*map(resource, _STYLES), *printing.fonts)),
        glyphs="".join(printing.glyphs.values()),
        warnings=_warnings(log),
        music="\n".join(_music(score, wide, texts)),
        narrow=_packed(narrow),
        rights=safe(metadata.rights),
        playback=json.dumps(playback, separators=(",", ":")),
        script="\n".join(map(resource, _SCRIPTS)),
    )


def resource(name: str) -> str:
    return files(__name__).joinpath(name).read_text(encoding="utf-8")


def _packed(staves: list[list[System]]) -> str:
    """Only a narrow screen unpacks these, so they add little to the page's size and nothing to its start."""
    systems = [[[system.svg, system.bars.start, system.bars.stop] for system in own] for own in staves]
    return base64.b64encode(zlib.compress(json.dumps(systems).encode())).decode()


def _credits(metadata: Metadata, further: Sequence[Credit]) -> str:
    lyricist, arranger = metadata.lyricist, metadata.arranger
    credits = (
        metadata.subtitle,
        metadata.work,
        metadata.composer,
        lyricist and f"words: {lyricist}",
        arranger and f"arr. {arranger}",
        *(credit.text for credit in further),
    )
    return safe(" · ".join(filter(None, credits)))


def _voice_row(name: str) -> str:
    buttons = (
        f'<button type="button" class="{verb.lower()}" aria-pressed="false"'
        f' aria-label="{verb} {safe(name)}">{verb}</button>'
        for verb in ("Mute", "Solo")
    )
    return f"<li><span>{safe(name)}</span>{''.join(buttons)}</li>"


def _bar_choices(score: Score) -> Iterator[str]:
    for number, movement in enumerate(score.movements, 1):
        of_movement = f" of movement {number}" if len(score.movements) > 1 else ""
        yield from (f"<option>{bar.number}{of_movement}</option>" for bar in movement.bars)


def _warnings(log: Log) -> str:
    """They name no file, since the page may be passed on."""
    if not log.diagnostics:
        return ""
    items = "".join(f"<li>{safe(str(replace(found, file='')))}</li>" for found in log.diagnostics)
    warnings = sum(found.severity is not Severity.NOTE for found in log.diagnostics)
    counts = {"warning": warnings, "note": len(log.diagnostics) - warnings}
    summary = " and ".join(f"{count} {kind}{'s' * (count > 1)}" for kind, count in counts.items() if count)
    return f'<details id="warnings"><summary>{summary} from the conversion</summary><ul>{items}</ul></details>'


def _music(score: Score, staves: list[list[System]], texts: dict[str, Text]) -> Iterator[str]:
    def stage(index: int) -> str:
        return "".join(f'<div class="{naming}">{text.stages.get(index, "")}</div>' for naming, text in texts.items())

    for index, (movement, systems) in enumerate(zip(score.movements, staves, strict=True)):
        printed = page_texts(merged_metadata(score.metadata, movement.metadata), movement.credits)
        if len(score.movements) > 1:
            yield f"<h2>{safe(movement.metadata.title or f'Movement {index + 1}')}</h2>"
            yield _stanzas(printed.above)
        yield f'<details class="preamble"><summary>Stage</summary>{stage(index)}</details>'
        yield '<div class="systems">'
        for system in systems:
            yield f'<section data-bars="{system.bars.start} {system.bars.stop}">'
            yield f'<div class="staff-view">{system.svg}</div>'
            for naming, text in texts.items():
                blocks = "".join(text.bars.get(bar, "") for bar in system.bars)
                yield f'<div class="bars {naming}">{blocks}</div>'
            yield "</section>"
        yield "</div>"
        yield _stanzas(printed.below)
    yield stage(len(score.movements))


def _stanzas(credits: Sequence[Credit]) -> str:
    paragraphs = "".join(f"<p>{safe(credit.text)}</p>" for credit in credits)
    return paragraphs and f'<div class="stanzas">{paragraphs}</div>'
