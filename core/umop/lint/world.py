"""States in which the world stops."""

from collections.abc import Iterator

from umop.base.errors import Notice
from umop.base.source import Place
from umop.lint.meter import TooCostly
from umop.lint.survey import Survey
from umop.model.formula import subterms
from umop.model.problem import Problem


def stopped_worlds(survey: Survey) -> Iterator[Notice]:
    problem = survey.problem
    if survey.translated and len(problem.agents) == 1:
        # Among thousands of ground actions, only reachable states are cheap enough, or worth a word.
        if witness := survey.witness(survey.stuck(0, survey.reach.states & ~survey.goal)):
            yield Notice(f"there are dead ends: no action applies in {witness}")
        return
    unexplained = in_play = survey.states & ~survey.goal
    for number, agent in enumerate(problem.agents):
        stuck = survey.stuck(number, in_play)
        if witness := survey.witness(stuck, past_goal=False):
            unexplained &= ~stuck
            yield Notice(
                f"{agent.name} has no applicable action, which stops the world, in {witness}",
                agent.place,
                "every agent acts at every step: unless this is a dead end on purpose, "
                "add an action such as `wait con: pre: true eff: true`",
            )
    if _agents_interfere(problem):
        try:
            system = survey.system()
            moving = system.weak_preimage(system.states).node
        except TooCostly:
            return
        if witness := survey.witness(unexplained & ~moving, past_goal=False):
            place = problem.agents[0].place
            yield Notice(
                f"the agents' actions rule each other out, which stops the world, in {witness}",
                place and Place(*place),  # it is about no one copy
                "two actions cannot constrain one variable in the same step, and all effects must hold together",
            )


def _agents_interfere(problem: Problem) -> bool:
    owned = [{name for action in agent.actions for name in action.constrains} for agent in problem.agents]
    effects = [action.effect for agent in problem.agents for action in agent.actions]
    shared = sum(map(len, owned)) > len(set().union(*owned))
    return shared or any(node.op == "does" for node in subterms(*effects))
