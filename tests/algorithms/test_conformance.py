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


class TestGuided(AlgorithmSuite):
    algorithm = "guided"


class TestAuto(AlgorithmSuite):
    algorithm = "auto"
    problems = 40


class TestBestEffort(AlgorithmSuite):
    algorithm = "best-effort"


class TestAdversarial(AlgorithmSuite):
    algorithm = "adversarial"


class TestSafety(AlgorithmSuite):
    algorithm = "safety"


class TestBuchi(AlgorithmSuite):
    algorithm = "buchi"


class TestFairBuchi(AlgorithmSuite):
    algorithm = "fair-buchi"


class TestGR1(AlgorithmSuite):
    algorithm = "gr1"
