"""The built-in algorithms, through the kit that plugin authors use."""

from umop.testing import AlgorithmSuite


class TestStrong(AlgorithmSuite):
    algorithm = "strong"


class TestStrongCyclic(AlgorithmSuite):
    algorithm = "strong-cyclic"


class TestOptimistic(AlgorithmSuite):
    algorithm = "optimistic"


class TestClassical(AlgorithmSuite):
    algorithm = "classical"
