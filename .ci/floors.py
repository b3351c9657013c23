"""Builds the package and runs smoke.py on exactly the lowest versions that pyproject.toml allows."""

import re
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DEVELOPERS_EXTRAS = {"dev", "benchmarks", "training"}
INSTALL = ("-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile")
BUILD_SDIST = "import sys, setuptools.build_meta as backend; backend.build_sdist(sys.argv[1])"


def pinned(requirement: str) -> str:
    """`pygls>=2,<3` becomes `pygls==2,<3`."""
    versions, semicolon, marker = requirement.partition(";")
    if not re.search("[>=~]=", versions):
        sys.exit(f"pyproject.toml: {requirement} needs a floor, as name>=version")
    return re.sub("[>~]=", "==", versions) + semicolon + marker


def users_requirements(project: dict) -> list[str]:
    wanted = list(project["dependencies"])
    for extra, requirements in project["optional-dependencies"].items():
        if extra not in DEVELOPERS_EXTRAS:
            wanted += requirements
    return [requirement for requirement in wanted if not requirement.startswith(f"{project['name']}[")]


def main() -> None:
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    to_build = [*map(pinned, settings["build-system"]["requires"])]
    to_run = [*map(pinned, users_requirements(settings["project"]))]
    print("Lowest versions:", *to_build, *to_run, flush=True)
    with tempfile.TemporaryDirectory() as folder:

        def python(*arguments: str | Path, cwd: str | Path = folder, quiet: bool = False) -> None:
            command = [Path(folder, "venv/bin/python"), *arguments]
            if status := subprocess.run(command, cwd=cwd, stdout=subprocess.DEVNULL if quiet else None).returncode:
                sys.exit(status)

        venv.create(Path(folder, "venv"), symlinks=True, with_pip=True)
        # The build comes first, alone, as pip would isolate it: old dependencies can clash with the backend's own.
        python(*INSTALL, *to_build)
        python("-c", BUILD_SDIST, folder, cwd=ROOT, quiet=True)
        python(*INSTALL, "--no-build-isolation", "--no-deps", *Path(folder).glob("*.tar.gz"))
        python(*INSTALL, *to_run)
        python(ROOT / ".ci/smoke.py")


if __name__ == "__main__":
    main()
