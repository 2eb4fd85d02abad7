"""Awkward input that has a right answer. Any warning fails these tests."""

import math
from functools import cache

import numpy as np
import pandas as pd
import pytest
from markets import PAPER, UNIFORM, assert_sound, best_partition, seeds
from scipy import stats

import timeflex as tf

DISCRETE = [
    tf.optimal_contract,
    lambda market, types: tf.optimal_contract(market, types, serve_all=False),
    lambda market, types: tf.optimal_menu(market, types, 2),
    lambda market, types: tf.optimal_menu(market, types, 10**9),
]


@pytest.mark.parametrize("solve", DISCRETE)
@pytest.mark.parametrize(
    ("values", "counts"),
    [
        ([5, 1, 3], [1, 4, 2]),
        ([1, 3, 1, 5, 3], [2, 1, 2, 1, 1]),
        ([0, 1, 2, 3, 5, 99], [0, 4, 0, 2, 1, 0]),
        (np.array([1, 3, 5], dtype=np.uint8), np.array([4, 2, 1], dtype=np.int8)),
        (pd.Series([5, 3, 1], index=[7, 8, 9]), pd.Series([1, 2, 4], dtype="Int64")),
    ],
)
def test_one_population_written_many_ways(solve, values, counts):
    plain = solve(PAPER, tf.DiscreteTypes([1.0, 3.0, 5.0], [4.0, 2.0, 1.0]))
    menu = solve(PAPER, tf.DiscreteTypes(values, counts))
    assert (list(menu.periods), menu.profit) == (list(plain.periods), plain.profit)


@pytest.mark.parametrize("solve", DISCRETE)
@pytest.mark.parametrize("cap", [12, 13, 15, 1e4])
@pytest.mark.parametrize("sigma", [0, 2])
def test_one_type_keeps_nothing(solve, cap, sigma):
    market, types = tf.Market(cap=cap), tf.DiscreteTypes([sigma], [3])
    menu = solve(market, types)
    best = market.surplus(sigma, np.geomspace(1e-14, 10, 100_000)).max()
    assert menu.profit == pytest.approx(3 * best, abs=1e-6)
    assert_sound(market, types, menu)


@pytest.mark.parametrize("solve", DISCRETE)
def test_a_steady_type_among_others(solve):
    exact, nearly = (solve(PAPER, tf.DiscreteTypes([low, 1, 3], [9, 1, 1])) for low in (0, 1e-9))
    assert exact.profit == pytest.approx(nearly.profit, rel=1e-10)
    assert 0 < exact.periods[0] < 1e-12


@cache
def menus_in_units(data, time, money, bend):
    def cost(period):
        return money / time * (10 + 0.5 * period / time + bend * (period / time) ** 2)

    linear = tf.LinearCost(10 * money / time, 0.5 * money / time**2)
    market = tf.Market(13 * data / time, 15 * data / time, money / data, cost if bend else linear)
    unit = data / np.sqrt(time)
    types = tf.DiscreteTypes(np.array([0.5, 2, 2.2, 4, 9]) * unit, [5, 1, 6, 2, 1])
    population = tf.ContinuousTypes(stats.expon(scale=2 * unit))
    found = [solve(market, types) for solve in DISCRETE] + [
        tf.optimal_menu(market, population, 3),
        tf.optimal_menu(market, population, 3, periods=np.array([1, 3, 12]) * time),
        tf.flat_plan(market, population, time),
        tf.alternating_maximization(market, population, 1).menu,
    ]
    assert_sound(market, population, found[4])
    return [np.r_[m.periods / time, m.prices * time / money, m.boundaries / unit] for m in found]


@pytest.mark.parametrize(
    ("data", "time", "money"),
    [(1e9, 1, 1), (1, 30, 1), (1, 1, 100), (1e-6, 2.6e6, 1e-9), (8e9, 1e-4, 1e7)],
)
@pytest.mark.parametrize("bend", [0, 0.1])
def test_units_only_rescale_the_menu(data, time, money, bend):
    menus = menus_in_units(data, time, money, bend), menus_in_units(1, 1, 1, bend)
    for scaled, plain in zip(*menus, strict=True):
        assert scaled == pytest.approx(plain, rel=1e-5)


@pytest.mark.parametrize("market", [tf.Market(cost=tf.LinearCost(13, 0.5)), tf.Market(cap=0)])
def test_no_plan_pays(market):
    types = tf.DiscreteTypes([0, 1, 3])
    for population, menu in [
        *((types, solve(market, types)) for solve in DISCRETE[1:]),
        (types, tf.optimal_contract(market, types, serve_all=False, periods=[1, 3])),
        (UNIFORM, tf.optimal_menu(market, UNIFORM)),
        (UNIFORM, tf.flat_plan(market, UNIFORM)),
        (UNIFORM, tf.alternating_maximization(market, UNIFORM).menu),
    ]:
        assert (len(menu.periods), menu.profit) == (0, 0)
        assert_sound(market, population, menu)
    assert tf.optimal_contract(market, types).profit < 0


def test_a_market_that_barely_pays():
    types = tf.DiscreteTypes([2, 3, 4])
    fixed = 10 + best_partition(PAPER, tf.DiscreteTypes([2]), 1) - 1e-7
    market = tf.Market(cost=tf.LinearCost(fixed, 0.5))
    assert tf.optimal_menu(market, types, 1).profit == pytest.approx(1e-7, rel=1e-4)
    assert tf.optimal_menu(market, tf.ContinuousTypes(stats.uniform(2, 1)), 2).profit > 0


def test_a_cost_written_for_one_number():
    types = tf.DiscreteTypes([1, 4])
    scalar = tf.optimal_contract(tf.Market(cost=lambda t: 9 + math.exp(t / 2)), types)
    arrays = tf.optimal_contract(tf.Market(cost=lambda t: 9 + np.exp(t / 2)), types)
    assert scalar.profit == pytest.approx(arrays.profit)
    summed = tf.Market(cost=lambda t: np.sum([10, 0.5 * np.mean(t)]))
    assert tf.optimal_contract(summed, types).profit == pytest.approx(
        tf.optimal_contract(PAPER, types).profit
    )


@pytest.mark.parametrize("exp", [math.exp, np.exp])
def test_a_cost_that_overflows_at_a_period_of_one(exp):
    types = tf.DiscreteTypes([1, 4])
    plain = tf.optimal_contract(tf.Market(cost=lambda t: 9 + exp(t)), types)
    steep = tf.Market(cost=lambda t: 9 + exp(1e4 * t))
    scaled = tf.optimal_contract(steep, tf.DiscreteTypes(types.values / 100))
    assert scaled.periods * 1e4 == pytest.approx(plain.periods, rel=1e-6)


def test_empty_bins_above_the_largest_type_hold_nobody_to_serve():
    histogram = stats.rv_histogram(([1, 1, 0], [0, 1, 2, 6]), density=False)
    menu = tf.flat_plan(PAPER, tf.ContinuousTypes(histogram), serve_all=True)
    assert menu.prices == pytest.approx([PAPER.valuation(2, 1)])


def test_nearly_all_the_mass_at_zero():
    population = tf.ContinuousTypes(stats.gamma(1e-3))
    menu = tf.optimal_menu(PAPER, population)
    assert 2.99 < menu.profit < 3
    assert_sound(PAPER, population, menu)


def test_extreme_types_and_counts():
    types = tf.DiscreteTypes([1e-300, 1, 1e30], [1, 1, 1e-30])
    menu = tf.optimal_contract(PAPER, types)
    assert menu.periods[0] < 1e-12
    assert list(menu.counts) == list(types.counts)


def test_a_flat_cost_has_a_best_listed_period():
    menu = tf.optimal_menu(tf.Market(cost=tf.LinearCost(10, 0)), UNIFORM, periods=[1, 12])
    assert list(menu.periods) == [12]


def wild_market(rng):
    mean, worth, time = 10 ** rng.uniform(-6, 9, 3)
    cap = mean * rng.choice([0.5, 1, 1 + 1e-6, 1.15, 3, 1e3])
    fixed = worth * min(mean, cap) * rng.choice([0, 0.5, 0.9, 0.999])
    slope, power = worth * mean * 10 ** rng.uniform(-6, 1), rng.choice([1, 1, 1.5, 2])
    cost = tf.LinearCost(fixed, slope / time)
    if power > 1:
        cost = lambda t: fixed + slope * (t / time) ** power  # noqa: E731
    return tf.Market(mean, cap, worth, cost), mean * np.sqrt(time) * 10 ** rng.uniform(-3, 1)


@seeds(60)
def test_discrete_types_over_many_orders_of_magnitude(seed):
    rng = np.random.default_rng(seed)
    market, unit = wild_market(rng)
    size = rng.integers(1, 12)
    sigmas = unit * 10 ** rng.uniform(-3, 2, size) * (rng.random(size) > 0.1)
    types = tf.DiscreteTypes(sigmas, 10 ** rng.uniform(-4, 6, size))
    everyone, chosen, two, many = menus = [solve(market, types) for solve in DISCRETE]
    for menu in menus:
        assert_sound(market, types, menu)
    rounding = 1e-11 * types.size * market.data_value * market.mean_demand
    assert max(everyone.profit, two.profit) <= chosen.profit + rounding
    assert many.profit == pytest.approx(chosen.profit, abs=rounding)
    # The grid search shares no code with ironing, and must not beat it near its own answer.
    near = np.outer(everyone.periods, np.r_[np.geomspace(0.01, 100, 41), 0.999, 1.001]).ravel()
    listed = tf.optimal_contract(market, types, periods=near)
    assert listed.profit == pytest.approx(everyone.profit, abs=rounding, rel=1e-10)
    assert tf.optimal_menu(market, types, 2, near).profit <= two.profit + rounding


@seeds(30)
def test_distributions_over_many_orders_of_magnitude(seed):
    rng = np.random.default_rng(seed)
    market, unit = wild_market(rng)
    family = [stats.lognorm, stats.gamma, stats.lomax, stats.weibull_min][seed % 4]
    distribution = family(10 ** rng.uniform(-0.5, 0.5), loc=unit * rng.choice([0, 0.1]), scale=unit)
    population = tf.ContinuousTypes(distribution, size=10 ** rng.uniform(-3, 9))
    menu = tf.optimal_menu(market, population, 3)
    assert_sound(market, population, menu)
    # Rounding every type up can only lose profit.
    rounded = tf.DiscreteTypes(distribution.ppf(np.arange(1, 100) / 100))
    lower = tf.optimal_menu(market, rounded, 3).profit / 100 * population.size
    assert menu.profit >= lower * (1 - 1e-9)
