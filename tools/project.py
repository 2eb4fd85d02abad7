"""Where things are, and the few facts about notebooks that every tool needs."""

import re
from pathlib import Path

import nbformat
import yaml
from nbformat import NotebookNode

ROOT = Path(__file__).resolve().parents[1]
BOOK = ROOT / "book"
BUILD = ROOT / "_build"


class BuildError(Exception):
    """A fault that the user can mend; it is reported without a traceback."""

    def __init__(self, message: str) -> None:
        # Sphinx and IPython colour their messages even when they are not writing to a terminal.
        super().__init__(re.sub(r"\x1b\[[\d;]*m", "", message))


def pages() -> list[Path]:
    """List the source file of every page, in the order of the table of contents."""
    toc = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
    names = [toc["root"], *(entry["file"] for part in toc["parts"] for entry in part["chapters"])]
    found = []
    for name in names:
        sources = [path for end in (".ipynb", ".md") if (path := ROOT / (name + end)).exists()]
        if not sources:
            raise BuildError(f"_toc.yml lists {name}, but there is no such .ipynb or .md file.")
        found.append(sources[0])
    return found


def chapters() -> list[Path]:
    """List the pages that are notebooks."""
    return [page for page in pages() if page.suffix == ".ipynb"]


def attachments() -> list[Path]:
    """List the files of the book that are not pages, such as data that a chapter reads."""
    return [
        path
        for path in sorted(BOOK.rglob("*"))
        if path.is_file()
        and not (path.parent == BOOK and path.suffix in (".ipynb", ".md"))
        and not any(part.startswith((".", "_")) for part in path.relative_to(BOOK).parts)
    ]


def read_notebook(path: Path) -> NotebookNode:
    try:
        return nbformat.reads(path.read_text(encoding="utf-8"), as_version=4)
    except (ValueError, nbformat.ValidationError) as error:
        raise BuildError(f"{path.name} is not a valid notebook: {error}") from error


def tags(cell: NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def cells(notebook: NotebookNode, kind: str) -> list[NotebookNode]:
    """List the "code" or the "markdown" cells."""
    return [cell for cell in notebook.cells if cell.cell_type == kind]
