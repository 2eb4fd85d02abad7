"""Build the book: execute the chapters, check them, and write the site to _build/html."""

import argparse
import os
import shutil
import sys
import tempfile
import time
from pathlib import Path

from tools import checks, parameters
from tools.execute import Run, execute, execute_all
from tools.project import BOOK, BUILD, BuildError, chapters
from tools.render import render_book, render_page

PAPER_FIGURES = [f"fig{number:02}" for number in range(1, 11)]


def build(arguments: list[str], *, fresh: bool) -> None:
    """Build everything aside, and replace the last site and figures only if all went well."""
    started = time.monotonic()
    jobs = parameters.assign(arguments, chapters())
    print(f"Executing {len(jobs)} chapters, two at a time", flush=True)
    runs = execute_all(jobs, fresh=fresh)
    _refuse([problem for run in runs for problem in checks.problems(run)])
    with tempfile.TemporaryDirectory(dir=BUILD, prefix="stage-") as stage:
        figures = _collect_figures(runs, Path(stage, "figures"))
        print("Rendering the site", flush=True)
        site = render_book(runs, Path(stage, "book"))
        _replace(BUILD / "html", site)
        _replace(BUILD / "figures", figures)
    print(f"Built in {time.monotonic() - started:.0f} s. Open {BUILD / 'html' / 'index.html'}")


def preview(name: str, arguments: list[str], *, fresh: bool) -> None:
    """Render one chapter, and only then report its problems, so that there is a page to see."""
    chapter = BOOK / f"{Path(name).stem}.ipynb"
    if not chapter.exists():
        names = ", ".join(sorted(path.stem for path in BOOK.glob("*.ipynb")))
        raise BuildError(f"There is no chapter {name!r}. The chapters are {names}.")
    run = execute(chapter, parameters.assign(arguments, [chapter])[chapter], fresh=fresh)
    print(
        f"{chapter.stem}: executed in {run.seconds:.1f} s{' (cached)' if run.cached else ''}, "
        f"{checks.count_frames(run.notebook)} explorer frames",
        flush=True,
    )
    target = BUILD / "preview" / chapter.stem
    with tempfile.TemporaryDirectory(dir=BUILD, prefix="stage-") as stage:
        _replace(target, render_page(run, Path(stage)))
    print(f"Open {target / chapter.stem}.html", flush=True)
    _refuse(checks.problems(run))


def _refuse(problems: list[str]) -> None:
    if problems:
        raise BuildError("\n  ".join(["The checks failed:", *problems]))


def _collect_figures(runs: list[Run], folder: Path) -> Path:
    folder.mkdir()
    for run in runs:
        for figure in run.figures:
            if (folder / figure.name).exists():
                raise BuildError(f"{run.chapter.name} reuses the figure name {figure.stem}.")
            shutil.copyfile(figure, folder / figure.name)
    drawn = {path.stem.partition("-")[0] for path in folder.iterdir()}
    _refuse([f"no chapter draws {name}" for name in PAPER_FIGURES if name not in drawn])
    return folder


def _replace(target: Path, new: Path) -> None:
    """Swap a finished folder in. The old one moves beside `new`, to be deleted with the stage."""
    target.parent.mkdir(parents=True, exist_ok=True)
    old = new.with_name(f"old-{new.name}")
    try:
        if target.exists():
            target.rename(old)
        new.rename(target)
    finally:
        if old.exists() and not target.exists():
            old.rename(target)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.build", description=__doc__)
    parser.add_argument("parameters", nargs="*", metavar="name=value", help="for example cap=18")
    parser.add_argument("--preview", metavar="CHAPTER", help="render one chapter by itself")
    parser.add_argument("--fresh", action="store_true", help="ignore the cache, as CI=true does")
    options = parser.parse_args()
    fresh = options.fresh or os.environ.get("CI") == "true"
    try:
        if options.preview is not None:
            preview(options.preview, options.parameters, fresh=fresh)
        else:
            build(options.parameters, fresh=fresh)
    except BuildError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("Interrupted. The last good site is still in place.")


if __name__ == "__main__":
    main()
