"""Record what a site was built from, so that the tests need not build the same site again."""

import hashlib
import os
from pathlib import Path

from tools.project import ROOT

SOURCE_FOLDERS = ["book", "lib", "slides", "tools"]
SOURCE_FILES = ["_config.yml", "_toc.yml", "pyproject.toml", "README.md", "requirements.txt"]
RESULTS = ["html", "figures"]
STAMP = "built.sha256"


def of_sources(root: Path = ROOT) -> str:
    return _digest(root, [*SOURCE_FOLDERS, *SOURCE_FILES])


def write(output: Path, sources: str) -> None:
    """Record that the results in `output` were built from these sources, with no options."""
    (output / STAMP).write_text(sources + _digest(output, RESULTS), encoding="utf-8")


def is_current(output: Path, root: Path = ROOT) -> bool:
    """Say whether the sources and the results are both as they were when `write` was called."""
    if not (output / STAMP).exists():
        return False
    recorded = (output / STAMP).read_text(encoding="utf-8")
    return recorded == of_sources(root) + _digest(output, RESULTS)


def _digest(root: Path, names: list[str]) -> str:
    """Hash the names and contents of these files, and of all files in these folders."""
    digest = hashlib.sha256()
    for name in names:
        for path in [root / name, *sorted((root / name).rglob("*"))]:
            if path.is_file() and "__pycache__" not in path.parts:
                digest.update(os.fsencode(path.relative_to(root)))
                with path.open("rb") as file:
                    digest.update(hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()
