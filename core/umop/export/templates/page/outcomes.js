// The states that can follow once every agent has chosen.
// They are kept as groups of variables that vary independently, so their product is never built.

const LISTED_IN_A_GROUP = 8;
const LISTING_WORK = 200_000;

class Outcomes {
  // `actions` has the action of each system agent, then of each environment agent.
  constructor(model, state, actions) {
    const taken = [...model.system, ...model.environment].map((agent, n) => agent.actions[actions[n]]);
    const effect = model.given({ op: "and", args: taken.map(({ eff }) => eff) }, state, actions);
    const { rest, assignment } = propagate(effect, new Map());
    this.formula = rest;
    this.unknowns = taken.flatMap(({ constrains }) => constrains.map((index) => model.following[index]));
    this.unknowns = this.unknowns.filter((unknown) => !assignment.has(unknown));
    this.base = assigned(model.withMemory(state.slice(0, model.visible), state), assignment);
  }

  *states(atRandom = false) {
    for (const assignment of solutions(this.formula, this.unknowns, atRandom)) yield assigned(this.base, assignment);
  }

  // Each is `{unknowns, formula, listed}`, where `listed` has all of its assignments, or is null if they are many or hard to find.
  get groups() {
    return (this.knownGroups ??= independentParts(this.formula, this.unknowns).map((group) => {
      const some = within(LISTING_WORK, () => firstOf(solutions(group.formula, group.unknowns), LISTED_IN_A_GROUP + 1), () => null);
      return { ...group, listed: some?.length <= LISTED_IN_A_GROUP ? some : null };
    }));
  }

  // The outcome that keeps what it can of `wanted`.
  nearest(wanted) {
    return this.groups.reduce((state, group) => assigned(state, closest(group, wanted, new Map())), this.base);
  }

  // `outcome` with one variable of a group set, and the group's others changed if they must be. Null if it cannot be.
  withValue(outcome, group, unknown, code) {
    const pinned = new Map([[unknown, unknown.variable.value(code)]]);
    return isSatisfiable(substitute(group.formula, pinned)) ? assigned(outcome, closest(group, outcome, pinned)) : null;
  }
}

function assigned(state, assignment) {
  const codes = [...state];
  for (const [{ index, variable }, value] of assignment) codes[index] = variable.code(value);
  return codes;
}

// A solution of the group that extends `pinned`, and takes each further value from `wanted` while that is possible.
function closest({ formula, unknowns }, wanted, pinned) {
  const kept = new Map(pinned);
  let rest = substitute(formula, kept);
  for (const unknown of unknowns.filter((one) => !pinned.has(one))) {
    const value = unknown.variable.value(wanted[unknown.index]);
    const tried = substitute(rest, new Map([[unknown, value]]));
    if (isSatisfiable(tried)) {
      kept.set(unknown, value);
      rest = tried;
    }
  }
  const [others] = solutions(rest, unknowns.filter((unknown) => !kept.has(unknown)));
  return new Map([...kept, ...others]);
}

function independentParts(formula, unknowns) {
  const groupOf = new Map(unknowns.map((unknown) => [unknown, { unknowns: [unknown], parts: [] }]));
  for (const part of conjuncts(formula)) {
    const [group, ...others] = new Set(openLeaves(part).map((leaf) => groupOf.get(leaf)));
    group.parts.push(part);
    for (const other of others) {
      group.parts = group.parts.concat(other.parts);
      group.unknowns = group.unknowns.concat(other.unknowns);
      for (const unknown of other.unknowns) groupOf.set(unknown, group);
    }
  }
  return [...new Set(groupOf.values())].map(({ unknowns, parts }) => ({
    unknowns: unknowns.sort((a, b) => a.index - b.index),
    formula: combine("and", parts),
  }));
}
