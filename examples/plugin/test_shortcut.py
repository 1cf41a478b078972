from umop.testing import AlgorithmSuite


class TestShortcut(AlgorithmSuite):
    algorithm = "shortcut"
