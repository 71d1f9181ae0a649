"""Run a command in the project's own virtual environment, `.venv`, setting that up if need be.

    python3 scripts/with_venv.py headway run shuttle
    python3 scripts/with_venv.py pytest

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


def set_up(extras: str) -> None:
    wanted = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    digest = hashlib.sha256(wanted).hexdigest()[:12]
    if any(HOME.glob(f"installed-{digest}{extras and '-all'}*")):
        return
    print(f"Installing into {HOME}. This takes a few minutes, once.", file=sys.stderr)
    # Debian and Ubuntu ship Python without ensurepip: there the system's pip fills the environment.
    own_pip = find_spec("ensurepip") is not None
    if not PYTHON.exists():
        venv.create(HOME, with_pip=own_pip, symlinks=os.name != "nt")
    pip = [PYTHON, "-m", "pip"] if own_pip else [sys.executable, "-m", "pip", "--python", PYTHON]
    install = ["install", "--quiet", "--constraint", "constraints.txt", "--editable", f".{extras}"]
    if subprocess.run([*pip, *install], cwd=ROOT).returncode:
        sys.exit("The installation failed: see pip's message above.")
    (HOME / f"installed-{digest}{extras and '-all'}").touch()


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Headway needs Python 3.11 or later.")
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    command, *arguments = sys.argv[1:]
    set_up("" if command == "headway" else "[test,lint]")
    os.environ["PATH"] = f"{PROGRAMS}{os.pathsep}{os.environ.get('PATH', '')}"
    if os.name == "nt":
        sys.exit(subprocess.call([PROGRAMS / command, *arguments]))
    os.execv(PROGRAMS / command, [str(PROGRAMS / command), *arguments])
