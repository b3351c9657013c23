"""Section 24's codes with their places, strict mode, and the limits."""

import pytest

from cnconvert.limits import Limits
from tests.support import notes_of, read
from tests.tenuto.helpers import error_of, movement_of, score_text, warnings

STAVES = "def a def b def g style=tab tuning=guitar_std def d style=grid\n"


def located(text):
    """The text without its `^`, and the line and column of that."""
    before = text[: text.index("^")]
    return text.replace("^", ""), (before.count("\n") + 1, len(before.rpartition("\n")[2]) + 1)


@pytest.mark.parametrize(
    ("code", "text"),
    [
        ("E1001", "measure 1 { a: c4:4 ^h4 | }"),
        ("E1001", "measure 1 { a: c4:4 ^% | }"),
        ("E1001", "measure 1 { a: c4:^0 | }"),
        ("E1001", "measure 1 { g: ^0-6 | }"),
        ("E1001", "measure ^4-1 { }"),
        ("E1002", "measure 1 ^{ a: c4:1 |"),
        ("E1002", "measure 1 { a: ^[c4 e | }"),
        ("E1002", "measure 1 { a: ^(c4:8 d e | }"),
        ("E1002", "measure 1 { a: c4:1 | } ^}"),
        ("E1002", 'meta { title: ^"open }'),
        ("E1004", 'meta { tenuto_version: ^"3.0" }'),
        ("E2001", "measure 1 { ^z: c4:1 | }"),
        ("E2001", "measure 1 { a: ^$Riff | }"),
        ("E2001", "if (^colour) { }"),
        ("E2002", "def ^a"),
        ("E2002", "var X = 1 var ^X = 2"),
        ("E2003", 'import ^"other.ten"'),
        ("E3003", "measure 1 { a: ^(c4:8 d e):0/2 | }"),
        ("E3004", "measure 1 { a: c4:1 :| b: c4:1 ^| }"),
        ("E3004", "measure 1 { a: [1. c4:1 ] b: ^[2. c4:1 ] }"),
        ("E1601", "measure 1 { meta { time: 4/4 } } measure 1 { meta { ^time: 3/4 } }"),
        ("E1601", "meta { time: 4/4 } measure 1 { a: c:1 | } measure 1 { meta { ^time: 3/4 } }"),
        ("E4002", 'measure 1 { a: c4:1.vel(^"loud") | }'),
        ("E4002", "meta { time: ^4/0 } measure 1 { }"),
        ("E4002", 'meta { key: ^"H" } measure 1 { }'),
        ("E4004", "measure 1 { d: ^x:1 | }"),
        ("E801", "measure 1 { g: ^0-7:1 | }"),
        ("E5001", "macro A() = { $B } macro B() = { ^$A }"),
        ("E5003", "macro A(x) = { $x } measure 1 { a: ^$A(c, d) | }"),
        ("E5003", "macro A(x) = { $x } measure 1 { a: ^$A | }"),
        ("user-error", 'measure 1 { meta { ^error: "stop" } }'),
    ],
)
def test_errors(code, text):
    text, place = located(STAVES + text)
    error = error_of(text)
    assert (error.code, (error.place.line, error.place.column)) == (code, place)
    assert f"[{code}]" in str(error)


REPAIRED = [
    ("E3001", "measure 1 { ^a: c4:1 d | }"),
    ("E3002", "measure 1 { a: { v1: c4:1 | ^v2: c4:2 | } }"),
    ("E3003", "measure 1 { a: ^(c4:4 d e f g):3/2 | }"),
    ("W4001", "measure 1 { a: c4:8^.bm d r:2. | }"),
    ("no-duration", "measure 1 { a: ^c4 d e f | }"),
]
WARNED = [
    ("W3005", "measure 0 { meta { pickup: :8 } ^a: c4:4 | }"),
    ("W3006", 'measure 1 { a: c4:1 | a.lyric: ^"too many" }'),
    ("W4003", "measure 1 { a: c4:1.vel(^128) | }"),
    ("W4003", "measure 1 { meta { a.vol: ^1.5 } }"),
    ("loose-tie", "measure 1 { a: ^c4:2~ d | }"),
]


@pytest.mark.parametrize(("code", "text"), REPAIRED + WARNED)
def test_warnings_and_suppress(code, text):
    text, place = located(STAVES + text)
    (warning,) = (found for found in read(text, "tenuto")[1] if found.code != "layout")
    assert (warning.code, (warning.place.line, warning.place.column)) == (code, place)
    assert warnings(read(f'meta {{ suppress: ["{code}"] }} {text}', "tenuto")[1]) == []


def test_suppress_is_for_its_own_block_and_knows_the_prose_code():
    bar = 'c4:1 | a.lyric: "one two"'
    _, diagnostics = read(score_text(f'{bar} meta {{ suppress: ["W1201"] }}\n{bar}'))
    assert [(found.code, found.place.bar) for found in diagnostics] == [("W3006", 2)]


@pytest.mark.parametrize(
    ("code", "text"),
    [
        *REPAIRED,
        ("strict", "measure 1 { a: c4:1 | } measure 2 { a: ^c4 | }"),
        ("strict", "measure 1 { a: c4:1 | } measure 2 { a: ^c:1 | }"),
    ],
)
def test_strict_mode(code, text):
    text = STAVES + text.replace("^", "")
    assert error_of(f"tenuto {{ meta {{ strict: true }} {text} }}").code == code
    assert error_of(f"tenuto {{ {text} }}", strict=True).code == code


def test_strict_mode_wants_the_wrapper_and_utf8():
    assert error_of("def a measure 1 { a: c4:1 | }", strict=True).code == "strict"
    error = error_of('tenuto {\nmeta { title: "é" } }'.encode("cp1252"), strict=True)
    assert (error.code, error.place.line, error.place.column) == ("E1005", 2, 16)


def test_a_later_version_is_named_before_its_new_signs():
    assert error_of('tenuto "2.1" { meta @{ } }').code == "E1004"


def chain(first, step, count):
    return first + " ".join(step.replace("N", str(n + 1)).replace("P", str(n)) for n in range(count))


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        ("measure 1-2000000000 { a: c:1 | }", "bars"),
        ("measure 99999999999999999999 { }", "bars"),
        ("measure 1 { a: r:1*2000000000 | }", "bars"),
        ("measure 1-90000 { a: " + "c:64 " * 64 + "| }", "expansion"),
        ('measure 1-90000 { a: c:1 | a.lyric: "' + "la " * 1000 + '" }', "expansion"),
        ("measure 1 { a: " + "(" * 50_000, "nesting"),
        ("measure 1 { a: " + "{" * 50_000, "nesting"),
        ("meta { x: " + "[" * 50_000, "nesting"),
        ("if " + "(" * 50_000, "nesting"),
        ("repeat 2000000000 { a: c:1 | }", "unfolded-bars"),
        ("volta 1-2000000000 { a: c:1 | }", "unfolded-bars"),
        ("meta { time: 99999999/4 } measure 1 { }", "bar-length"),
        ("measure 1 { a: c:0.00001 | }", "bar-length"),
        ("measure 1 { a: " + "(" * 40 + "c:4" + "):997/2" * 40 + " }", "resolution"),
        ("meta { time: 400/4 } a: [" + "c " * 999 + "]:1*200 | measure 2 { meta { time: 1/64 } }", "notes"),
        ("measure 1 { a: { v99999: c:1 } }", "voices"),
        (chain("macro M0 = { c:4 }", "macro MN = { $MP $MP }", 40) + " a: $M40", "expansion"),
        (chain("macro M0 = { }", "macro MN = { $MP $MP }", 40) + " a: $M40", "expansion"),
        (chain("macro M0(x) = { $x }", "macro MN(x) = { $MP($x $x) }", 40) + " a: $M40(c)", "expansion"),
        (chain("var V0 = [1] ", "var VN = [$VP, $VP]", 40), "expansion"),
    ],
    ids=lambda value: value[:30],
)
def test_limits(text, flag):
    error = error_of("def a\n" + text)
    assert (error.code, f"--limit {flag}=" in error.message) == ("limit", True)


def test_macro_depth():
    text = chain("def a macro M0 = { c:1 }", "macro MN = { $MP }", 70) + " a: $M70"
    assert error_of(text).code == "E5002"
    assert len(movement_of(text, limits=Limits(nesting=80)).bars) == 1


def test_circular_imports(tmp_path):
    (tmp_path / "a.ten").write_text('import "b.ten"')
    (tmp_path / "b.ten").write_text('\nimport "a.ten"')
    error = error_of(tmp_path / "a.ten")
    assert (error.code, error.file, error.place.line) == ("E2004", str(tmp_path / "b.ten"), 2)


@pytest.fixture
def folders(tmp_path):
    inside, outside = tmp_path / "score", tmp_path / "library"
    inside.mkdir()
    outside.mkdir()
    (outside / "lib.ten").write_text("def a measure 1 { a: c4:1 | }")
    (inside / "link.ten").symlink_to(outside / "lib.ten")
    (inside / "linked").symlink_to(outside)
    return inside, outside


@pytest.mark.parametrize("name", ["../library/lib.ten", "{outside}/lib.ten", "link.ten", "linked/lib.ten"])
def test_files_outside_the_folder_need_leave(folders, name):
    inside, outside = folders
    name, root = name.format(outside=outside), inside / "score.ten"
    for text in (f'meta {{ tuning_file: "{name}" }} measure 1 {{ }}', f'import "{name}"'):
        root.write_text(text)
        error = error_of(root)
        assert (error.code, "--include-dir" in error.message) == ("E2003", True)
    assert len(notes_of(read(root, include_dirs=(outside,))[0])) == 1


def test_text_that_is_no_file_imports_only_from_named_folders(folders, monkeypatch):
    monkeypatch.chdir(folders[1])
    assert error_of(b'import "lib.ten"').code == "E2003"
    assert len(notes_of(read(b'import "lib.ten"', "tenuto", include_dirs=(folders[1],))[0])) == 1


@pytest.mark.parametrize("scale", ["", "name\n2\n100.0\n", "name\n1\n3/0\n", "name\n1\nhalf\n"])
def test_a_broken_scale(tmp_path, scale):
    (tmp_path / "s.scl").write_text(scale)
    (tmp_path / "s.ten").write_text(score_text("c4:1", meta='tuning_file: "s.scl"'))
    assert error_of(tmp_path / "s.ten").code == "E2003"
