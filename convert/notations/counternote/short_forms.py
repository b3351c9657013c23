"""Tweaks that stand for longer ones, as a guitarist would type them. Released text relies on these: only add."""

from dataclasses import replace

from cnconvert.notations.counternote.tweaks import Tweak, item_text, parse_tweaks, tweak_text

PALM_MUTE, PALM_MUTE_LINE, PALM_MUTE_END = "P.M.", "P.M.--", "/P.M."
SHORT_GLYPHS = {"glyph guitarOpenPedal": "wah-open", "glyph guitarClosePedal": "wah-closed"}
IN_A_BAR = {
    PALM_MUTE: ('"P.M."',),
    PALM_MUTE_LINE: ('"P.M."', "dashes"),
    PALM_MUTE_END: ("/dashes",),
    **{short: (item,) for item, short in SHORT_GLYPHS.items()},
}
# Each also gives the tuning, which is its argument.
TABLATURES = {"notes+tab": ("with-tab", "fretted", "transpose -12"), "tab": ("fretted", "clef tab")}
_USUAL_TUNING = "guitar"


def spelled_out(tweak: Tweak, is_on_stage: bool) -> tuple[Tweak, ...]:
    """The items that one stands for. Each keeps the text that was typed, for messages."""
    if tweak.name in IN_A_BAR and not tweak.arguments:
        items = IN_A_BAR[tweak.name]
    elif tweak.name in TABLATURES and is_on_stage:
        items = (item_text("tuning", *tweak.arguments or [_USUAL_TUNING]), *TABLATURES[tweak.name])
    else:
        return (tweak,)
    return tuple(replace(item, offset=tweak.offset, source=tweak.source) for item in parse_tweaks(tweak_text(items)))


def shortened(item: str) -> str:
    return SHORT_GLYPHS.get(item, item)


def with_tablature_named(items: list[str]) -> list[str]:
    """A stage entry's items, with one word for a tuning and a usual way to print it."""
    tuning = next((item for item in items if item.startswith("tuning ")), None)
    for name, implied in TABLATURES.items():
        if tuning and all(item in items for item in implied):
            strings = tuning.removeprefix("tuning ")
            others = [*items]
            for item in (tuning, *implied):
                others.remove(item)
            return [item_text(name, strings != _USUAL_TUNING and strings), *others]
    return items
