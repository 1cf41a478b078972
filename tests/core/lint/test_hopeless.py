"""Goals that nothing can reach: what is said of them, and what is not advised."""

import pytest

import umop
from commands import umop_run


def load(goal, actions=""):
    return umop.loads(
        f"""(define (domain d) (:types ghost) (:constants a b)
            (:predicates (on) (key) (locked) (prize) (near ?x ?y))
            (:action flip :effect (oneof (on) (not (on)))) {actions})""",
        f"(define (problem p) (:domain d) (:init (locked) (near a b)) (:goal {goal}))",
    )


UNREACHED = "nothing that can ever happen adds (prize)"


@pytest.mark.parametrize(
    ("goal", "actions", "reason"),
    [
        ("(and (on) (prize))", "", "nothing adds (prize)"),
        ("(not (locked))", "", "nothing deletes (locked)"),
        ("(near b a)", "", "nothing adds (near b a)"),
        ("(forall (?x) (not (near a ?x)))", "", "nothing deletes (near a b)"),
        ("(and (= a b) (not (= a a)))", "", "(= a b) is false; (= a a) is true"),
        ("(or (prize) (and (on) (key)))", "", "nothing adds (prize); nothing adds (key)"),
        ("(and (or (on) (key)) (prize))", "", "nothing adds (prize)"),
        ("(exists (?g - ghost) (on))", "", "no object has the type ghost"),
        ("(or)", "", "an empty (or), like (not (and)), is false"),
        ("(prize)", "(:action win :precondition (key) :effect (and (key) (prize)))", UNREACHED),
        ("(prize)", "(:action win :effect (when (key) (and (key) (prize))))", UNREACHED),
        ("(prize)", "(:action win :precondition (or (key) (prize)) :effect (and (key) (prize)))", UNREACHED),
        (
            "(prize)",
            "(:action win :precondition (not (locked)) :effect (and (not (locked)) (prize)))",
            UNREACHED,
        ),
        (
            "(not (locked))",
            "(:action rattle :effect (and (not (locked)) (locked)))",
            "nothing that can ever happen deletes (locked)",
        ),
    ],
)
def test_the_obstacle_is_named(goal, actions, reason):
    problem = load(goal, actions)
    assert [notice.message for notice in problem.warnings] == [f"the goal cannot be reached: {reason}"]
    assert umop.check(problem) == list(problem.warnings)
    result = umop.solve(problem, algo="optimistic", cover="all")
    assert result.status == "unsolvable"
    assert result.plan.verify()


def test_a_goal_that_later_actions_open_up_gets_no_warning():
    problem = load(
        "(prize)",
        """(:action win :precondition (or (not (locked)) (prize)) :effect (when (key) (prize)))
        (:action unlock :effect (when (and (key) (on)) (oneof (and) (not (locked)))))
        (:action find :precondition (not (key)) :effect (key))""",
    )
    assert not problem.warnings
    assert umop.solve(problem).status == "solved"


@pytest.mark.parametrize(
    ("size", "effect", "advised"),
    [
        (9, "x' = x \\/ x' = x + 2", False),
        (9, "x' = x \\/ x' = x + 1", True),
        (10**6, "x' = x \\/ x' > 7 \\/ (x = 999999 /\\ x' = 7)", True),
    ],
)
def test_weaker_algorithms_are_advised_unless_they_cannot_help(size, effect, advised):
    source = (
        f"variables nat({size}) x system agt: A go con: x pre: true eff: {effect} initially x = 0 goal x = 7"
    )
    report = umop_run("--algo", "strong", stdin=source).stdout
    assert ("Try --algo" in report, "No run of events" in report) == (advised, not advised)
