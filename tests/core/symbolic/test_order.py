import re
from random import Random

import pytest

import umop
from commands import umop_run
from umop.symbolic.order import automatic_order, paper_order


def scrambled(text, rng):
    """The same problem with its variables renamed at random and declared in another order."""
    variables = list(umop.loads(text).variables)
    rng.shuffle(variables)
    names = {variable.name: f"q{rng.getrandbits(40):x}" for variable in variables}
    declared = [f"{'bool' if v.kind == 'bool' else f'nat({v.size})'} {names[v.name]}" for v in variables]
    body = re.sub(
        r"(?<![\w-])\w+(?![\w-])", lambda word: names.get(word[0], word[0]), text[text.index("\nsystem") :]
    )
    return "variables\n" + "\n".join(declared) + body, names


@pytest.mark.parametrize("domain", ["power-plant 6", "soccer 3", "obstacle 3", "gripper 6", "logistics 2"])
def test_order_ignores_names_and_declarations(domain):
    def ordered_names(problem):
        named = [*problem.variables, *problem.agents]
        return [named[slot].name for block in automatic_order(problem) for slot in block]

    text = umop_run("generate", *domain.split()).stdout
    other, names = scrambled(text, Random(1))
    assert ordered_names(umop.loads(other)) == [
        names.get(name, name) for name in ordered_names(umop.loads(text))
    ]


def test_paper_order_puts_environment_bits_first():
    problem = umop.loads(umop_run("generate", "robot-baby").stdout)
    named = [*problem.variables, *problem.agents]
    assert [named[slot].name for (slot,) in paper_order(problem)] == ["Baby", "Robot", "pos", "robot_works"]


def test_wide_variables_are_never_listed():
    problem = umop.loads(f"""
        variables nat({2**60}) x, y, z
        system agt: A add con: z pre: true eff: z' = x + y
        initially true goal z = x + y""")
    result = umop.solve(problem, algo="strong")
    assert result.initial_states == 2**180
    assert result.covered_initial_states == 2**60 * (2**60 + 1) // 2 * 2**60
    assert result.plan.actions({"x": 2**58, "y": 5, "z": 0}) == [{"A": "add"}]


def test_a_problem_built_in_python_is_checked():
    x = umop.Variable.boolean("x")
    action = umop.Action("set", effect=umop.formula.next_var("x"))
    with pytest.raises(umop.InputError, match="does not constrain x"):
        umop.Problem(
            variables=[x],
            system=[umop.Agent("A", (action,))],
            initially=umop.formula.TRUE,
            goal=umop.formula.TRUE,
        )
