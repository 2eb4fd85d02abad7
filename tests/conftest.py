"""Fixtures for the tests of the site. The solver tests load this file without the book's tools."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def run():
    """Run a command, require that it succeeds (or that it fails), and return what it printed."""

    def run(*command, cwd, succeeds=True, **variables):
        inherited = {k: v for k, v in os.environ.items() if k not in ("CI", "PYTHONPATH")}
        process = subprocess.run(
            [str(part) for part in command],
            cwd=cwd,
            env=inherited | {"PYTHONUTF8": "1", "OPENBLAS_NUM_THREADS": "1"} | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        assert (process.returncode == 0) == succeeds, process.stdout[-5000:]
        return process.stdout

    return run


@pytest.fixture(scope="session")
def site(run):
    """The book as its sources now stand. Chapters that have not changed come from the cache."""
    run(sys.executable, "-m", "tools.build", cwd=ROOT)
    return ROOT / "_build" / "html"


@pytest.fixture(scope="session")
def chromium():
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    if path := next(filter(None, map(shutil.which, names)), None):
        return path
    reason = "no browser: install Chromium, or set CHROMIUM to the path of Chromium or Chrome"
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="module")
def browser(chromium):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        yield browser
        browser.close()
