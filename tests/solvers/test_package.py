import ast
import dataclasses
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from markets import PAPER, UNIFORM

import timeflex as tf


def test_importing_needs_only_numpy_and_scipy():
    code = "import sys, timeflex; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "timeflex.screening" in loaded
    assert not {"matplotlib", "ipywidgets", "IPython", "pandas", "PIL"} & set(loaded)


def test_the_core_imports_nothing_above_it():
    files = list(Path(tf.screening.__file__).parent.glob("*.py"))
    nodes = [node for file in files for node in ast.walk(ast.parse(file.read_text("utf-8")))]
    imports = [node for node in nodes if isinstance(node, ast.ImportFrom)]
    assert imports
    assert all(node.level < 2 and "timeflex" not in node.module for node in imports)


def test_results_cannot_be_changed():
    values = np.array([1.0, 3.0])
    types = tf.DiscreteTypes(values)
    values[0] = 2
    menu = tf.optimal_contract(PAPER, types)
    assert list(menu.boundaries) == [1, 3]
    with pytest.raises(ValueError, match="read-only"):
        menu.prices[0] = 0
    with pytest.raises(dataclasses.FrozenInstanceError):
        menu.profit = 0


def test_results_show_as_tables():
    menu = tf.optimal_menu(PAPER, UNIFORM, 2)
    assert repr(menu).splitlines()[0] == "2 plans; profit 1.29076"
    assert menu._repr_html_().count("<tr>") == 3
    long = repr(tf.optimal_contract(PAPER, tf.DiscreteTypes(np.linspace(1, 5, 1000))))
    assert "..." in long
    assert len(long.splitlines()) < 30
    assert repr(tf.optimal_menu(tf.Market(cap=1), UNIFORM)) == "0 plans; profit 0"
