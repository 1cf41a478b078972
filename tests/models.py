"""Models that several test files use."""

# The middle bits of a product have huge BDDs in any order, so this stays inside single library calls.
ENDLESS = f"variables nat({2**40}) x, y system agt: A go con: pre: true eff: true initially true goal x * y = {3**45}"
LONG = f"variables nat({2**40}) x system agt: A go con: x pre: true eff: x' = x - 1 initially true goal x = 0"


def parity_puzzle(lamps):
    """Lamps switch in pairs, so one alone can never be lit. Only exhaustion shows that to explicit search."""
    actions = "".join(
        f"a{n} con: x{n}, x{n + 1} pre: true eff: (x{n}' <=> ~x{n}) /\\ (x{n + 1}' <=> ~x{n + 1})\n"
        for n in range(lamps - 1)
    )
    dark = " /\\ ".join(f"~x{n}" for n in range(1, lamps))
    names = ", ".join(f"x{n}" for n in range(lamps))
    return f"variables bool {names} system agt: A {actions} initially ~x0 /\\ {dark} goal x0 /\\ {dark}"
