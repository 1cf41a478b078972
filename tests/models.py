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


# Rovers on a line. A dash may end in the ditch, and then the goal is lost; two rovers must never meet.
ROVERS = r"""
constants N = 2, REACH = 2, ROAD = [1, 1, 0]
variables
  int(-1, REACH) x[N]
  bool ditch[N][1], spare[0]
system
  agt: Rover[i in 0..N - 1]
    dash[d in {left, right}]
      con: x[i], ditch[i][0]
      pre: ~ditch[i][0]
      eff: x[i]' = x[i] + (d = left -> -1, 1) /\ (ditch[i][0]' \/ ~ditch[i][0]')
    wait  con:  pre: true  eff: true
initially forall(i in 0..N - 1: x[i] = i - 1 /\ ~ditch[i][0])
always [i in 0..N - 1, j in 0..i - 1] x[i] != x[j]
goal ROAD[x[0]] = 1 /\ (x[0] = 0 -> x[N - 1], 1 / (x[0] + 1)) = REACH
"""
