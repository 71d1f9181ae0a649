"""Run a command in the project's own virtual environment, `.venv`, setting that up if need be.

    python3 scripts/with_venv.py headway run shuttle
    python3 scripts/with_venv.py pytest
    python3 scripts/with_venv.py python -m benchmarks

It needs only Python and pip, and installs nothing into the system's Python.
"""

import hashlib
import os
import subprocess
import sys
import venv
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
HOME = ROOT / ".venv"
PROGRAMS = HOME / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")


def extras_for(command: list[str]) -> list[str]:
    if command[0] == "headway":
        return []
    return ["test", "lint", *(["benchmarks"] if command[1:3] == ["-m", "benchmarks"] else [])]


def set_up(extras: list[str]) -> None:
    wanted = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    installed = HOME / f"installed-{hashlib.sha256(wanted).hexdigest()[:12]}"  # lists its extras
    if installed.exists() and set(extras) <= set(installed.read_text().split()):
        return
    print(f"Installing into {HOME}. This takes a few minutes, once.", file=sys.stderr)
    # Debian and Ubuntu ship Python without ensurepip: there the system's pip fills the environment.
    own_pip = find_spec("ensurepip") is not None
    if not PYTHON.exists():
        venv.create(HOME, with_pip=own_pip, symlinks=os.name != "nt")
    pip = [PYTHON, "-m", "pip"] if own_pip else [sys.executable, "-m", "pip", "--python", PYTHON]
    project = f".[{','.join(extras)}]" if extras else "."
    install = ["install", "--quiet", "--constraint", "constraints.txt", "--editable", project]
    if subprocess.run([*pip, *install], cwd=ROOT).returncode:
        sys.exit("The installation failed: see pip's message above.")
    installed.write_text(" ".join(extras))


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Headway needs Python 3.11 or later.")
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    command, *arguments = sys.argv[1:]
    set_up(extras_for(sys.argv[1:]))
    os.environ["PATH"] = f"{PROGRAMS}{os.pathsep}{os.environ.get('PATH', '')}"
    if os.name == "nt":
        sys.exit(subprocess.call([PROGRAMS / command, *arguments]))
    os.execv(PROGRAMS / command, [str(PROGRAMS / command), *arguments])
