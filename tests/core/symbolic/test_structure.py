import umop
from umop.formula import subterms
from umop.symbolic import structure


def test_a_chain_of_comparisons_is_walked_once(monkeypatch):
    chain = " ".join(f"d{n + 1} := max(d{n}, y)" for n in range(200))
    problem = umop.loads(
        f"variables nat(100) x, y nat(3) small definitions d0 := x + small {chain}"
        " system agt: A wait con: pre: true eff: true initially true goal d200 = 7"
    )
    visited = []

    def counted(*roots, known=()):
        for node in subterms(*roots, known=known):
            visited.append(node)
            yield node

    monkeypatch.setattr(structure, "subterms", counted)
    found = structure.Structure(problem)
    assert {frozenset(link) for link in found.wide_links} == {frozenset(map(found.vertex, "xy"))}
    assert len(visited) <= 2 * len(set(visited))  # once for the supports, once for the wide variables
