"""A peak outlasts the nodes that made it, or is not given."""

import time
from importlib.util import find_spec
from random import Random

import pytest

from umop_backends import Autoref, Cudd, Oxidd, Pyeda, autoref, oxidd

PAIRS = 10


def wide_function(manager):
    """In this order, it has more than 2^PAIRS nodes."""
    return manager.all_of(manager.iff(manager.bit(n), manager.bit(PAIRS + n)) for n in range(PAIRS))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("backend", [Oxidd, Autoref, *[Cudd] * bool(find_spec("dd.cudd"))])
def test_the_peak_survives_a_collection(backend, monkeypatch):
    monkeypatch.setattr(autoref, "_FIRST_COLLECTION", 0)
    monkeypatch.setattr(oxidd, "_FIRST_COLLECTION", -1)
    manager = backend().start(2 * PAIRS)
    assert manager.peak_nodes() < 100
    size = manager.size(wide_function(manager))
    manager.and_exists(manager.bit(0), manager.bit(1), frozenset([0]))
    assert 2**PAIRS < size <= manager.peak_nodes() < 3 * size


def test_oxidd_gives_no_peak_once_it_has_collected_by_itself():
    manager, rng = oxidd.OxiddManager(30, threads=1, capacity=200_000), Random(0)
    for _ in range(100_000):
        try:
            manager.cube({bit: rng.random() < 0.5 for bit in range(30)})
        except MemoryError:  # its collector has not had a turn yet
            time.sleep(0.01)
        if manager.peak_nodes() is None:
            break
    manager.and_exists(manager.true, manager.true, frozenset())
    assert manager.peak_nodes() is None


@pytest.mark.skipif(not find_spec("pyeda"), reason="pyeda needs a C compiler to install")
def test_the_default_is_not_to_know():
    manager = Pyeda().start(2 * PAIRS)
    wide_function(manager)
    assert manager.peak_nodes() is None
