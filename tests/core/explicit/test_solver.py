from itertools import count

import umop
from umop.explicit.solver import solutions


def test_a_count_over_an_array_is_not_tried_in_every_combination():
    problem = umop.loads(
        "variables bool w[40] system agt: A pick con: pre: true eff: true"
        " initially count(k in 0..39: w[k]) = 1 goal true"
    )
    tries = count()

    def on_try():
        assert next(tries) < 10_000

    found = solutions(problem.initially, {("var", v.name): v for v in problem.variables}, on_try=on_try)
    chosen = [[name for (_, name), value in values.items() if value] for values in found]
    assert sorted(chosen) == sorted([v.name] for v in problem.variables)
