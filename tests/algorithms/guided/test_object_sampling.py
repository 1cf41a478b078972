import pytest

import umop
from treacherous import action, has, problem_of
from umop_algorithms.guided import policy


def bumpy_road(length, spares):
    """Each stretch may burst a tyre, and each spare can be fitted once. The car may start anywhere."""
    names = [f"spare{n}" for n in range(spares)]
    drives = [
        action(f"drive{n}", has({"at": n, "flat": 0}), [{"at": n + 1}, {"at": n + 1, "flat": 1}])
        for n in range(length)
    ]
    fits = [action(f"fit-{name}", has({"flat": 1, name: 1}), [{"flat": 0, name: 0}]) for name in names]
    return problem_of(
        {"at": length + 1, "flat": 2} | dict.fromkeys(names, 2),
        drives + fits,
        has({"flat": 0} | dict.fromkeys(names, 1)),
        has({"at": length, "flat": 0}),
    )


@pytest.mark.parametrize("trial_steps", [1, policy._STEPS_A_SAMPLE])
@pytest.mark.parametrize("length", range(1, 7))
def test_a_sample_that_fails_says_nothing_about_the_whole(length, trial_steps, monkeypatch):
    monkeypatch.setattr(policy, "_STEPS_BEFORE_SAMPLING", 0)
    monkeypatch.setattr(policy, "_STEPS_A_SAMPLE", trial_steps)
    result = umop.solve(bumpy_road(length, spares=5), algo="guided")
    assert (result.algorithm, result.status) == ("guided", "solved" if length <= 5 else "unsolvable")
    assert result.plan.verify()
