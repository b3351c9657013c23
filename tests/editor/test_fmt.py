"""`cnconvert fmt`, and the manual's recipes for git."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import cnconvert
from cnconvert.cli.main import main
from tests.editor.support import TUNE
from tests.support import ROOT

RINGS_AND_REPS = """VOICES:
  g: guitar
# za Xev |4.|
#   a   remark
1
  g|   va{hv.he   ha.he} vv{hv.hu hz.hu}|
  " é- a b c d e f g h i "
2
     g|%%   |  # again
"""


@pytest.mark.parametrize(
    ("line_end", "encoding", "flags"),
    [("\n", "utf-8", []), ("\r\n", "utf-8-sig", []), ("\r\n", "utf-16", []), ("\r", "cp1252", ["--encoding=cp1252"])],
)
def test_only_spaces_change_and_only_once(tmp_path, line_end, encoding, flags):
    path, typed = tmp_path / "tune.cn", RINGS_AND_REPS.replace("\n", line_end)
    path.write_bytes(typed.encode(encoding))
    assert (main(["fmt", "--check", *flags, str(path)]), path.read_bytes()) == (1, typed.encode(encoding))
    assert main(["fmt", *flags, str(path)]) == 0
    aligned = path.read_bytes().decode(encoding)
    assert aligned.replace(" ", "").encode(encoding) == typed.replace(" ", "").encode(encoding)
    assert path.read_bytes() == aligned.encode(encoding)
    assert f"#   a   remark{line_end}" in aligned and f"{line_end}  g| %%" in aligned
    assert main(["fmt", "--check", *flags, str(path)]) == 0


def test_what_cannot_be_formatted_is_left_alone_and_the_rest_is_done(tmp_path, capsys):
    kept = {
        "broken.cn": TUNE.replace("hu.", "hq.").encode(),
        "legacy.cn": RINGS_AND_REPS.encode("cp1252"),
        "other.abc": b"X:1\nK:C\nCDEF|\n",
        ".hidden.cn": TUNE.encode(),
        "empty.cn": b"",
    }
    for name, data in {**kept, "good.cn": TUNE.encode()}.items():
        (tmp_path / name).write_bytes(data)
    assert main(["fmt", str(tmp_path), str(tmp_path / "other.abc"), str(tmp_path / "absent.cn")]) == 1
    output = capsys.readouterr()
    assert output.out == f"realigned {tmp_path / 'good.cn'}\n"
    for words in ("broken.cn:3:10: error: `hq`", "--encoding", "only Counternote", "absent.cn", "4 left alone"):
        assert words in output.err
    assert {name: (tmp_path / name).read_bytes() for name in kept} == kept


@pytest.mark.skipif(not shutil.which("git") or os.name == "nt", reason="needs git and a shell")
def test_the_manuals_recipe_makes_git_show_a_changed_note(tmp_path):
    recipe = re.search(r"```sh\n(.*?)```", (ROOT / "docs/guides/text-tools.md").read_text("utf-8"), re.DOTALL)[1]
    environment = {"HOME": str(tmp_path), "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}

    def shell(commands):
        return subprocess.check_output(commands, shell=True, cwd=tmp_path, env=environment, text=True)

    (tmp_path / "tune.mxl").write_bytes(cnconvert.write(cnconvert.read(TUNE), format="mxl"))
    shell(f"git init -q\n{recipe}git add .")
    (tmp_path / "tune.mxl").write_bytes(cnconvert.write(cnconvert.read(TUNE.replace("hu.", "ho.")), format="mxl"))
    removed, added = re.findall(r"^[-+] .*", shell("git diff"), re.MULTILINE)
    assert (removed[0], "hu." in removed, added[0], "ho." in added) == ("-", True, "+", True)
