"""The downloaded course and a live explorer, in a real JupyterLab."""

import re
import shutil

import pytest
from lab import close_notebooks, command, jupyterlab, load_lab, open_notebook
from playwright.sync_api import expect
from sliding import drag, red_share
from tiny import code, write_notebook

from tools.project import cells, read_notebook

CHAPTER = "01_model.ipynb"
LATER_CHAPTER = "02_feasibility.ipynb"
PATIENCE_SECONDS = 180
SLOW_EXPLORER = """\
import time
from pathlib import Path
import matplotlib.pyplot as plt
from timeflex.explore import Slider, explore

plt.style.use("dark_background")

def draw(ax, width):
    with Path("drawn.txt").open("a") as drawn:
        print(width, file=drawn)
    while width and not Path("go").exists():
        time.sleep(0.05)
    ax.axvspan(0, 1 + width, color="red")
    ax.set_xlim(0, 42)
    return f"Width {width}"

explore(draw, "Caption", width=Slider("Setting", range(41)))
"""


@pytest.fixture(scope="module")
def folder(course, tmp_path_factory):
    return shutil.copytree(course / "timeflex-course", tmp_path_factory.mktemp("lab") / "course")


@pytest.fixture(scope="module")
def address(folder):
    with jupyterlab(folder) as address:
        yield address


@pytest.fixture(scope="module")
def tab(browser, address):
    """One tab for all tests, since JupyterLab takes seconds to load."""
    with browser.new_page(viewport={"width": 1200, "height": 900}) as tab:
        tab.set_default_timeout(PATIENCE_SECONDS * 1000)
        load_lab(tab, address)
        yield tab


@pytest.fixture
def page(tab):
    yield tab
    close_notebooks(tab)


def check_the_slider_redraws(page):
    explorer = page.locator(".widget-vbox").first
    picture = explorer.locator("img")
    picture.evaluate("image => image.decode()")
    address, before = picture.get_attribute("src"), picture.screenshot()
    handle = explorer.locator(".noUi-handle").first
    at_end = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
    handle.press("ArrowLeft" if at_end else "ArrowRight")
    expect(picture).not_to_have_attribute("src", address)
    picture.evaluate("image => image.decode()")
    assert picture.screenshot() != before


def check_a_solution_opens_and_runs_on_request(page):
    assert page.locator(".jp-Notebook details[open]").count() == 0
    folds = page.locator(".jp-MarkdownCell", has=page.locator("details pre"))
    fold = folds.filter(has_text="Solution to Exercise").first
    expect(fold.locator("pre").first).to_be_hidden()
    fold.locator("summary").first.click()
    expect(fold.locator("pre").first).to_be_visible()
    solution = "\n".join(fold.locator("pre").all_inner_texts())
    answer = fold.locator("xpath=preceding-sibling::*[1]")
    answer.locator(".cm-content").click()
    page.keyboard.insert_text(solution)
    command(page, "notebook:run-cell")
    answer.locator(".jp-OutputArea-output").first.wait_for()


def test_run_all_shows_no_solution_and_a_student_can_still_run_one(page):
    open_notebook(page, CHAPTER)
    # JupyterLab otherwise keeps only the cells near the viewport in the page.
    page.evaluate(
        """() => { const book = jupyterapp.shell.currentWidget.content;
                   book.notebookConfig = {...book.notebookConfig, windowingMode: "none"} }"""
    )
    command(page, "notebook:run-all-cells")
    page.locator(".jp-MarkdownCell mjx-container").first.wait_for()
    assert page.locator("mjx-merror").count() == 0
    page.locator(".jp-OutputArea figcaption").first.wait_for()
    check_the_slider_redraws(page)
    check_a_solution_opens_and_runs_on_request(page)
    assert page.locator("[data-mime-type='application/vnd.jupyter.error']").count() == 0
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0


def test_a_link_to_a_statement_in_another_chapter_lands_at_the_statement(page, folder):
    notebook = read_notebook(folder / LATER_CHAPTER)
    pattern = rf"\[(\w+ \d+\.\d+)\]\({CHAPTER}#"
    cell, label = next(
        (cell, label)
        for cell in cells(notebook, "markdown")
        for label in re.findall(pattern, re.sub("(?s)<details.*</details>", "", cell.source))
    )
    open_notebook(page, LATER_CHAPTER)
    page.evaluate("at => jupyterapp.shell.currentWidget.setFragment(at)", f"#cell-id={cell.id}")
    page.get_by_role("link", name=label).first.click()
    statement = page.locator(".jp-Notebook:visible blockquote strong", has_text=label)
    expect(statement).to_be_in_viewport()
    expect(page.locator(".jp-Notebook:visible h1")).not_to_be_in_viewport()


def test_a_picture_follows_a_drag_and_outlives_the_kernel(page, address, folder):
    write_notebook(folder / "explorer.ipynb", code(SLOW_EXPLORER))
    open_notebook(page, "explorer.ipynb")
    command(page, "notebook:run-all-cells")
    output = page.locator(".jp-OutputArea")
    live, notice = output.locator(".tf-live"), output.get_by_text("Run the notebook again")
    live.locator("img").evaluate("image => image.decode()")
    before = red_share(live.locator("img").screenshot())
    expect(notice).to_be_hidden()

    # The kernel is held in one frame for the whole drag, and the mouse button stays down.
    drag(page, live.locator(".noUi-handle"), live.locator(".noUi-base"), moves=40)
    (folder / "go").touch()
    live.get_by_text("Width 40").wait_for()
    live.locator("img").evaluate("image => image.decode()")
    assert red_share(live.locator("img").screenshot()) > 10 * before > 0
    assert len((folder / "drawn.txt").read_text().split()) <= 4
    page.mouse.up()

    command(page, "docmanager:save")
    close_notebooks(page)
    load_lab(page, address)
    open_notebook(page, "explorer.ipynb")
    output.get_by_text("model not found").wait_for(state="attached")
    expect(notice).to_be_visible()
    assert "Error" not in output.inner_text()
    assert red_share(output.get_by_alt_text("Width 0").screenshot()) > 0

    command(page, "notebook:run-all-cells")
    live.wait_for()
    expect(notice).to_be_hidden()
