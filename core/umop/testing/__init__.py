"""The conformance kit for plugin authors. It needs pytest.

class TestMine(umop.testing.AlgorithmSuite):
    algorithm = "mine"
"""

from umop.testing.checks import check_algorithm
from umop.testing.problems import (
    random_lasting_problem,
    random_problem,
    random_problem_with_always,
    random_problem_with_costs,
)
from umop.testing.suites import AlgorithmSuite, BackendSuite

__all__ = [
    "AlgorithmSuite",
    "BackendSuite",
    "check_algorithm",
    "random_lasting_problem",
    "random_problem",
    "random_problem_with_always",
    "random_problem_with_costs",
]
