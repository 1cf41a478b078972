"""The commonest recursion with two uses, p(x, z) if p(x, y) and p(y, z), rewritten to have one."""

from __future__ import annotations

from umop_frontends.pddl.lifted import Axiom, Lifted, conjoined


def linearised(axioms: dict[str, list[Axiom]]) -> dict[str, list[Axiom]]:
    """A chain is one link and then a chain. A link is what the other rules derive, if they use nothing derived."""
    rewritten = dict(axioms)
    for predicate, rules in axioms.items():
        ways = [rule._replace(body=way) for rule in rules for way in _disjuncts(rule.body)]
        links = [way for way in ways if not _mentions(way.body, axioms)]
        chains = [way for way in ways if _mentions(way.body, axioms)]
        if len(chains) == 1 and _is_transitive(predicate, chain := chains[0], links):
            (x, z), (y,), link = chain.parameters, chain.body.variables, f"link of {predicate}"
            steps = Lifted("true", (link, x, y)), Lifted("true", (predicate, y, z))
            longer = chain.body._replace(parts=(Lifted("and", parts=steps),))
            either = Lifted("or", parts=(Lifted("true", (link, x, z)), longer))
            rewritten |= {link: links, predicate: [chain._replace(body=either)]}
    return rewritten


def _is_transitive(predicate: str, rule: Axiom, links: list[Axiom]) -> bool:
    body, names = rule.body, [*rule.parameters, *rule.body.variables]
    types = {
        *rule.parameters.values(),
        *body.variables.values(),
        *(t for k in links for t in k.parameters.values()),
    }
    if (
        body.kind != "exists"
        or len(rule.parameters) != 2
        or len(names) != 3
        or len(set(names)) != 3
        or len(types) != 1
    ):
        return False
    x, z, y = names
    wanted = {("true", (predicate, x, y)), ("true", (predicate, y, z))}
    return {part[:2] for part in conjoined(body.parts[0])} == wanted


def _disjuncts(node: Lifted) -> list[Lifted]:
    is_list = node.kind == "or" or (node.kind == "and" and len(node.parts) == 1)
    return [leaf for part in node.parts for leaf in _disjuncts(part)] if is_list else [node]


def _mentions(node: Lifted, axioms: dict[str, list[Axiom]]) -> bool:
    nodes = [node]
    for outer in nodes:
        nodes += outer.parts
    return any(inner.atom[0] in axioms for inner in nodes if inner.atom)
