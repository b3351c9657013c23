"""The page's files, put together from its own sources and the HTML view's."""

import re
from importlib.resources import files
from string import Template

from markdown_it import MarkdownIt

from cnconvert.writers.html import resource as of_the_view

_VIEW_SCRIPTS = ("synth.js", "player.js", "tooltip.js")
_SCRIPTS = (
    *("link.js", "history.js", "rows.js", "text.js", "staff.js", "notices.js"),
    *("drafts.js", "file.js", "opening.js", "exporting.js", "keyboard.js", "faults.js", "following.js", "main.js"),
)
_LINK = re.compile(r"\[([^]]*)\]\([^)]*\.md[^)]*\)")  # to the manual's other pages, of which only the primer is served


def assets() -> dict[str, tuple[str, bytes]]:
    """The type and content of each, by name."""
    texts = {
        "": ("text/html", Template(page_text("editor.html")).substitute(cheat_sheet=_rendered("cheat-sheet.md"))),
        "primer": ("text/html", Template(page_text("primer.html")).substitute(primer=_rendered("primer.md"))),
        "editor.css": ("text/css", of_the_view("common.css") + page_text("editor.css")),
        "editor.js": ("text/javascript", "\n".join([*map(of_the_view, _VIEW_SCRIPTS), *map(page_text, _SCRIPTS)])),
    }
    return {name: (f"{kind}; charset=utf-8", text.encode()) for name, (kind, text) in texts.items()}


def _rendered(name: str) -> str:
    text = _LINK.sub(lambda link: f"[{link[1]}](primer)" if "primer.md" in link[0] else link[1], page_text(name))
    html = MarkdownIt("commonmark", {"html": False}).enable("table").render(text)
    return str(html).replace('<a href="primer"', '<a href="primer" target="_blank"')


def page_text(name: str) -> str:
    return files("cnconvert.editor.page").joinpath(name).read_text(encoding="utf-8")
