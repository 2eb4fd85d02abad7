"""The README's figures come from the code."""

from pathlib import Path

from markets import PAPER, UNIFORM

import timeflex as tf

README = (Path(__file__).parents[2] / "README.md").read_text(encoding="utf-8")


def test_the_example_shows_its_real_output():
    assert repr(tf.optimal_menu(PAPER, UNIFORM, plans=4)) in README


def test_the_headline_gains():
    six = tf.optimal_menu(PAPER, UNIFORM, plans=6).profit
    for serve_all in (True, False):
        assert f"{six / tf.flat_plan(PAPER, UNIFORM, serve_all=serve_all).profit - 1:.1%}" in README
