"""Set dripkit up in .venv, then open it or test it.

python start.py [DIR] [JUPYTERLAB OPTIONS]
python start.py test [PYTEST OPTIONS]
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(requirements: str) -> None:
    """Skipped when the pins, and the checkout's place, are as they were last time."""
    pins = [ROOT / name for name in ("pyproject.toml", "requirements.txt", requirements)]
    state = hashlib.sha256(os.fsencode(ROOT) + b"".join(p.read_bytes() for p in pins)).hexdigest()
    stamp = ENVIRONMENT / f"{requirements}.installed"
    if PYTHON.exists() and stamp.exists() and stamp.read_text(encoding="utf-8") == state:
        return
    print(f"Installing into {ENVIRONMENT}. The first time takes a few minutes.", flush=True)
    try:
        if not (PYTHON.exists() and any(ENVIRONMENT.glob("*/pip*"))):
            venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
        for what in (["-r", requirements], ["--no-deps", "-e", "."]):
            subprocess.run([PYTHON, "-m", "pip", "install", "--quiet", *what], cwd=ROOT, check=True)
    except (subprocess.CalledProcessError, OSError) as error:
        sys.exit(f"The installation failed: {error}\nMend the cause above, and run this again.")
    stamp.write_text(state, encoding="utf-8")


def hand_over(*arguments: str) -> None:
    """Become the environment's Python, so that Ctrl+C reaches it. Windows can only wait for it."""
    if os.name != "nt":
        os.execv(PYTHON, [str(PYTHON), "-m", *arguments])
    child = subprocess.Popen([PYTHON, "-m", *arguments])
    while True:
        try:
            sys.exit(child.wait())
        except KeyboardInterrupt:
            continue


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"dripkit needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    if sys.argv[1:2] == ["test"]:
        install("requirements-test.txt")
        os.chdir(ROOT)
        hand_over("pytest", *sys.argv[2:])
    else:
        install("requirements.txt")
        hand_over("dripkit", "lab", *sys.argv[1:])
