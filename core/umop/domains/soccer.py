"""Soccer (the paper's section 7.1.3), with one agent a player or one agent a team."""

from umop.domains.grid import Position, moves
from umop.domains.writing import Action, Agent, Variables, all_of, any_of, document, merged, nat


def soccer(players: int, width: int, height: int, *, single_agent: bool = False) -> str:
    attackers = [(f"ax{i}", f"ay{i}") for i in range(players)]
    defenders = [(f"dx{i}", f"dy{i}") for i in range(players)]
    system = [
        Agent(f"Attacker{i}", moves(player, width, height) + _passes(i, players))
        for i, player in enumerate(attackers)
    ]
    environment = [Agent(f"Defender{i}", moves(player, width, height)) for i, player in enumerate(defenders)]
    if single_agent:
        system, environment = [merged("Attackers", system)], [merged("Defenders", environment)]

    def in_goal_area(player: Position) -> str:
        x, y = player
        return all_of(f"{x} = {width - 1}", f"{y} >= {(height - 1) // 2}", f"{y} <= {height // 2}")

    # A nat has at least two values, so with one attacker `initially` has to rule out the second.
    variables = [Variables(nat(max(players, 2)), ["ball"], "Which attacker has the ball.")]
    for x, y in attackers + defenders:
        square = [Variables(nat(width), [x, y])]
        variables += square if width == height else [Variables(nat(width), [x]), Variables(nat(height), [y])]
    turns = "One player of each team acts at a time." if single_agent else "All players act at once."
    return document(
        about=f"Soccer, {players} a side on {width} x {height}. Attackers (ax, ay) move or pass; defenders "
        f"(dx, dy) only move. {turns} To score, have the ball in the goal area, the middle of the east "
        "edge, with no defender there. A strong plan covers only the states from which scoring is certain.",
        variables=variables,
        system=system,
        environment=environment,
        initially=f"ball < {players}",
        goal=all_of(
            any_of(*(rf"(ball = {i} /\ {in_goal_area(player)})" for i, player in enumerate(attackers))),
            *(f"~({in_goal_area(player)})" for player in defenders),
        ),
    )


def _passes(holder: int, players: int) -> list[Action]:
    mates = (mate for mate in range(players) if mate != holder)
    return [Action(f"pass-{mate}", ["ball"], f"ball = {holder}", f"ball' = {mate}") for mate in mates]
