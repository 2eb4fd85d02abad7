"""Data plans of different lengths, priced for consumers whose volatility is hidden.

The model is that of Wei, Yu, Lok and Gao, "A Novel Mobile Data Contract Design with Time
Flexibility" (arXiv:1806.07308). Numbered results in the docstrings are the paper's.
"""

from . import screening
from ._alternating import Run, alternating_maximization
from ._audit import Report, Violation, audit
from ._conditions import Conditions, check_conditions
from ._estimate import Estimate, estimate_types
from ._market import LinearCost, Market
from ._menus import Menu, best_prices, efficient_periods, flat_plan, optimal_contract, optimal_menu
from ._unimodality import Unimodality, check_unimodality
from .screening import ContinuousTypes, DiscreteTypes

__all__ = [
    "Conditions",
    "ContinuousTypes",
    "DiscreteTypes",
    "Estimate",
    "LinearCost",
    "Market",
    "Menu",
    "Report",
    "Run",
    "Unimodality",
    "Violation",
    "alternating_maximization",
    "audit",
    "best_prices",
    "check_conditions",
    "check_unimodality",
    "efficient_periods",
    "estimate_types",
    "flat_plan",
    "optimal_contract",
    "optimal_menu",
    "screening",
]
