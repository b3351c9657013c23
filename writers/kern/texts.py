"""Words, tempos, dynamics and chord symbols as fields."""

from collections.abc import Sequence

from cnconvert.model import ChordKind, ChordSymbol, Hairpin, Part, Tempo
from cnconvert.model.pitch import step_of
from cnconvert.notations.kern import BEATS, DYNAMIC, escaped
from cnconvert.writers.kern.tokens import accidental_text
from cnconvert.writers.measures.chords import chord_text
from cnconvert.writers.measures.report import Reporter

_RARE_KINDS = {
    ChordKind[name] for name in ["NONE", "OTHER", "PEDAL", "NEAPOLITAN", "ITALIAN", "FRENCH", "GERMAN", "TRISTAN"]
}
_BEAT_NAMES = {quarters: name for name, quarters in BEATS.items()}


def layout_text(text: str) -> str:
    """As the value of a layout comment. Brackets are escaped only where they would make a metronome mark."""
    return "\\n".join(escaped(line, ":\\" + "[" * ("=" in line)) for line in text.strip().split("\n"))


def words_field(text: str, below: bool) -> str:
    return f"!LO:TX:{'b' if below else 'a'}:t={layout_text(text)}"


def remark_line(text: str) -> str:
    """With no colon, it cannot pass for a command or a reference record."""
    return f"!! {escaped(text, ':')}"


def has_metronome_mark(tempo: Tempo) -> bool:
    return tempo.beat in _BEAT_NAMES and bool(tempo.quarters_per_minute)


def tempo_line(tempo: Tempo) -> str:
    """Empty if nothing is printed."""
    words = [layout_text(tempo.text)] if tempo.text.strip() else []
    if tempo.beat in _BEAT_NAMES and tempo.quarters_per_minute:
        words.append(f"[{_BEAT_NAMES[tempo.beat]}]={number_text(tempo.quarters_per_minute / tempo.beat)}")
    return f"!!LO:TX:a:B:tempo:t={' '.join(words)}" if words else ""


def number_text(number: float) -> str:
    return f"{max(float(number), 0.001):.3f}".rstrip("0").rstrip(".")


def dynamic_fields(mark: str) -> tuple[str, str]:
    """The field of a **dynam spine, and the comment that prints the rest of `più f`. No field for other words."""
    words = mark.split()
    index = next((index for index, word in enumerate(words) if DYNAMIC.fullmatch(word)), None)
    if index is None or "%s" in mark:
        return "", ""
    wording = " ".join([*words[:index], "%s", *words[index + 1 :]])
    return words[index], f"!LO:DY:t={layout_text(wording)}" if len(words) > 1 else ""


def hairpin_signs(hairpins: Sequence[Hairpin], part: Part, report: Reporter) -> list[tuple[int, str]]:
    """In order. A doubled end is for the end of a bar, and goes on that bar's last line."""
    bar_ends = {bar.end for bar in report.movement.bars}
    signs = []
    for hairpin, following in zip(hairpins, [*hairpins[1:], None], strict=False):
        end = min(hairpin.end, following.onset) if following else hairpin.end
        if end < hairpin.end or end == hairpin.onset:
            message = "a hairpin ends where the next on its staff starts in **kern, and one of no length is dropped"
            report.warn("lost-hairpin", message, hairpin.onset, part)
        if end > hairpin.onset:
            start, stop = "<[" if hairpin.louder else ">]"
            signs += [(hairpin.onset, start), (end, stop * 2 if end in bar_ends else stop)]
    return signs


def chord_field(symbols: Sequence[ChordSymbol], part: Part, report: Reporter) -> str:
    """Of a chord, its alternate or both.

    **mxhm has the root and MusicXML's name for the kind, which Verovio prints as it stands unless it is a common one.
    """
    symbol = symbols[0]
    if len(symbols) > 1 or symbol.alternate or symbol.degrees or symbol.kind in _RARE_KINDS:
        return escaped(" ".join(chord_text(each, 0, part, report) for each in symbols))
    bass = "" if symbol.bass is None else f"/{step_of(symbol.bass)}{accidental_text(symbol.bass)}"
    return f"{step_of(symbol.root)}{accidental_text(symbol.root)} {symbol.kind.value}{bass}"
