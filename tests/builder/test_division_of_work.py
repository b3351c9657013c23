"""Readers leave the builder's jobs to it."""

import ast

import pytest

from tests.support import ROOT

# These have their own rule: JSON is the IR itself, released Counternote must read as it always has, MIDI is
# transcribed, and HNN has no loose ends to settle.
APART = {"builder", "json", "counternote", "midi", "hnn"}
READERS = sorted(path.parent for path in ROOT.glob("readers/*/__init__.py") if path.parent.name not in APART)
BUILDERS_CALLS = {
    "StaffKey",
    "drop_loose_ties",
    "tie_links",
    "mend_slurs",
    "split_at_bars",
    "take_overlaps",
    "stack",
}
STATED_BY_THE_SOURCE = {"tenuto": [("extensions.py", "StaffKey")]}  # an attribute gives just that
BUILDERS_FIELDS = {"slurs_opened", "slurs_closed"}


def jobs_done(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in BUILDERS_CALLS:
            yield node.func.id
        elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store) and node.attr in BUILDERS_FIELDS:
            yield node.attr
        elif (
            isinstance(node, ast.AugAssign) and isinstance(node.op, ast.FloorDiv) and "resolution" in ast.unparse(node)
        ):
            yield "coarsening"
        elif isinstance(node, ast.ClassDef) and not node.bases and {"check", "warn"} <= methods_of(node):
            yield "a reporter of its own"
        elif isinstance(node, ast.Constant) and isinstance(node.value, str) and "da capo" in node.value.lower():
            yield "the words of jumps"


def methods_of(node):
    return {method.name for method in node.body if isinstance(method, ast.FunctionDef)}


@pytest.mark.parametrize("folder", READERS, ids=lambda folder: folder.name)
def test_a_reader_ends_in_the_builder_and_does_none_of_its_jobs(folder):
    sources = {path.name: path.read_text() for path in folder.glob("*.py")}
    assert any("builder.finish()" in source for source in sources.values())
    jobs = [(name, job) for name, source in sources.items() for job in jobs_done(source)]
    assert jobs == STATED_BY_THE_SOURCE.get(folder.name, [])


def test_the_jobs_are_recognised():
    source = "event.slurs_opened += (1,)\nStaffKey(0, 0, None)\nmovement.resolution //= 2\nre.compile('da capo')"
    assert set(jobs_done(source)) == {"slurs_opened", "StaffKey", "coarsening", "the words of jumps"}
