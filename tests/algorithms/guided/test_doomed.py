import pytest

from treacherous import SEEDS, solved
from umop_algorithms.guided import doomed


@pytest.mark.parametrize("patience", [2, doomed._PATIENCE, 100])
def test_a_dropped_operator_risks_a_dead_end_wherever_it_applies(patience, monkeypatch):
    monkeypatch.setattr(doomed, "_PATIENCE", patience)
    dropped = 0
    for seed in SEEDS:
        truth = solved(seed)
        for operator in doomed.doomed_operators(truth.determinised.operators, truth.determinised.goal):
            assert not truth.safe_states(operator), seed
            dropped += 1
    assert dropped >= 30
