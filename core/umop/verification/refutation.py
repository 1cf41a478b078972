"""A saved certificate, set against a problem."""

from __future__ import annotations

from umop.plans.certificate import Certificate
from umop.symbolic.backend import Backend
from umop.symbolic.disjunctive import suits_disjunction
from umop.symbolic.sets import SymbolicSet
from umop.symbolic.settings import Settings
from umop.symbolic.setup import start_compiler
from umop.symbolic.system import TransitionSystem
from umop.verification.certificate import flaw_in
from umop.verification.exits import action_by_action, by_preimage
from umop.verification.subject import Subject
from umop.verification.thaw import nodes_of
from umop.verification.verdict import Violation


def refutation(subject: Subject, certificate: Certificate, backend: Backend) -> Violation | None:
    """None if the certificate checks. It takes nothing on trust, not even the invariants."""
    problem, promise = subject.problem, subject.table.promise
    if problem.objective.may_last or not promise.is_certified:
        return Violation("a certificate says nothing about this kind of goal or guarantee", [])
    compiler = start_compiler(problem, backend, Settings())
    system, manager = TransitionSystem(compiler, "auto"), compiler.manager
    nodes = nodes_of(certificate.diagram, subject, compiler)
    sets = [
        system.states_of(SymbolicSet(manager, manager.any_of(nodes[root] for root in claim.roots)))
        & system.states
        for claim in certificate.sets
    ]
    roots = sum(len(claim.roots) for claim in certificate.sets)
    is_sparse = len(certificate.diagram.level) <= roots * len(certificate.diagram.bits)
    is_ground = not problem.environment and suits_disjunction(problem)
    exits = action_by_action(compiler) if is_sparse and is_ground else by_preimage(system)
    if not (flaw := flaw_in(certificate.sets, sets, system, exits, promise)):
        return None
    cause, states = flaw
    return Violation(f"in the certificate, {cause}", [(system.pick(states), None)] if states else [])
