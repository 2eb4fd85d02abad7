"""Set up .venv from requirements.txt, unless it is up to date. Needs only Python itself."""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "installed.sha256"
OLDEST_PYTHON = (3, 11)


def main() -> None:
    # The package is installed by its path, so a moved checkout needs installing again.
    wanted = hashlib.sha256((ROOT / "requirements.txt").read_bytes() + bytes(ROOT)).hexdigest()
    if PYTHON.exists() and STAMP.exists() and STAMP.read_text(encoding="utf-8") == wanted:
        return
    if sys.version_info[:2] < OLDEST_PYTHON:
        sys.exit("timeflex needs Python 3.11 or later. Try: make book PYTHON=python3.12")
    print("Installing requirements.txt into .venv; this takes a minute or two", flush=True)
    try:
        if not (PYTHON.exists() and STAMP.exists()):
            subprocess.run([sys.executable, "-m", "venv", VENV], check=True)
        install = ["-m", "pip", "install", "--quiet", "--requirement", "requirements.txt"]
        subprocess.run([str(PYTHON), *install], cwd=ROOT, check=True)
    except subprocess.CalledProcessError:
        sys.exit("Could not set up .venv. Mend the error above and run the command again.")
    STAMP.write_text(wanted, encoding="utf-8")


if __name__ == "__main__":
    main()
