"""The power plant (the paper's section 7.1.2) and its deterministic version (section 7.1.3)."""

from umop.domains.writing import Action, Agent, Variables, all_of, any_of, document, merged, nat

_POWER_LEVELS = 4


def control_count(units: int) -> int:
    """How many things can be controlled: the reactor, and each heat exchanger, turbine and valve."""
    return len(_controls(range(units)))


def power_plant(units: int, *, deterministic: bool = False, agents: int | None = None) -> str:
    """`units` heat exchangers and as many turbines. Each control is an agent, unless `agents` share them."""
    numbers = range(1, units + 1)

    def each(prefix: str) -> list[str]:
        return [f"{prefix}{i}" for i in numbers]

    system = _controls(numbers)
    if agents is not None:
        system = [merged(f"Operator{i + 1}", system[i::agents]) for i in range(agents)]
    health = each("okh") + each("okt")
    fail = Action(
        "fail",
        health,
        eff=all_of(*(f"(~{ok} => ~{ok}')" for ok in health)),
        note="Any working units may fail; failed ones stay failed.",
    )
    recoverable = all_of(any_of(*each("okh")), any_of(*each("okt")))
    attended = (all_of(f"(~okh{i} => b{i})", f"(~okt{i} => s{i})", f"(okt{i} => v{i})") for i in numbers)
    good = all_of(recoverable, "p = f", *attended)
    outlook = (
        "Nothing more fails, so the problem is deterministic."
        if deterministic
        else "Every unit may fail at any step, so there is only an optimistic plan."
    )
    return document(
        about=f"Power plant, {units} + {units} heat exchangers and turbines. In a good state at least one of "
        "each works, failed units are shut down, working turbines have open valves, and production meets "
        f"demand. The plant starts in any bad state that can still be made good. {outlook}",
        variables=[
            Variables("bool", each("okh"), "The heat exchanger works."),
            Variables("bool", each("okt"), "The turbine works."),
            Variables("bool", each("b"), "The heat exchanger is blocked."),
            Variables("bool", each("s"), "The turbine is stopped."),
            Variables("bool", each("v"), "The turbine's valve is open."),
            Variables(nat(_POWER_LEVELS), ["p", "f"], "Production and demand."),
        ],
        # Every agent acts at every step, so each needs a way to do nothing.
        system=[Agent(agent.name, [*agent.actions, Action("idle")]) for agent in system],
        environment=[] if deterministic else [Agent("Wear", [fail])],
        initially=all_of(recoverable, f"~({good})"),
        goal=good,
    )


def _controls(numbers: range) -> list[Agent]:
    produce = [Action(f"produce-{n}", ["p"], f"p != {n}", f"p' = {n}") for n in range(_POWER_LEVELS)]
    controls = [Agent("Reactor", produce)]
    for i in numbers:
        valve = f"v{i}"
        open_valve = Action("open", [valve], f"~{valve}", f"{valve}'")
        close_valve = Action("close", [valve], valve, f"~{valve}'")
        controls += [
            Agent(f"H{i}", [Action("block", [f"b{i}"], rf"~okh{i} /\ ~b{i}", f"b{i}'")]),
            Agent(f"T{i}", [Action("stop", [f"s{i}"], rf"~okt{i} /\ ~s{i}", f"s{i}'")]),
            Agent(f"V{i}", [open_valve, close_valve]),
        ]
    return controls
