// Looking a state up in the plan, as docs/plan-file.md describes.

// Follow a state down to false (0), true (1) or a node that tests an action bit.
function descend(plan, node, state) {
  while (node > 1) {
    const [isAction, owner, position] = plan.bits[plan.level[node]];
    if (isAction) break;
    node = (state[owner] >> BigInt(position)) & 1n ? plan.high[node] : plan.low[node];
  }
  return node;
}

// The joint actions that `rules` allow in a state: how many, and the one with a given rank.
function choices(plan, rules, state) {
  const levels = [...plan.bits.keys()].filter((level) => plan.bits[level][0]);
  const children = (node) => [descend(plan, plan.low[node], state), descend(plan, plan.high[node], state)];
  const weights = new Map([[0, 0n], [1, 1n << BigInt(levels.length)]]);
  function weight(node) {
    if (!weights.has(node)) {
      const [low, high] = children(node);
      weights.set(node, (weight(low) + weight(high)) >> 1n);
    }
    return weights.get(node);
  }
  const root = descend(plan, rules, state);
  function at(rank) {
    const joint = Array(plan.agents).fill(0);
    let node = root;
    levels.forEach((level, depth) => {
      const [low, high] = plan.level[node] === level ? children(node) : [node, node];
      const clear = weight(low) >> BigInt(depth + 1);
      const [, agent, position] = plan.bits[level];
      node = rank < clear ? low : high;
      if (rank >= clear) {
        rank -= clear;
        joint[agent] |= 1 << position;
      }
    });
    return joint;
  }
  return { count: weight(root), at };
}

// What `Model.judge` says, with the plan's answer: its `count` joint actions are `at(0n)`, `at(1n)` and so on.
function lookUp(model, plan, state) {
  const verdict = { ...model.judge(state), count: 0n };
  if (verdict.kind !== "open") return verdict;
  if (!model.holds(model.possible, state)) return { ...verdict, kind: "uncovered" };
  const pursued = plan.takesTurns ? Number(model.memoryAfter(state).at(-1)) : 0;
  const layer = plan.layers.find(([states, , , , pursues]) => pursues === pursued && descend(plan, states, state));
  const { count, at } = choices(plan, layer ? layer[1] : plan.fallback, state);
  if (!count) return { ...verdict, kind: "uncovered" };
  if (!layer) return { ...verdict, kind: "lost", count, at };
  return { ...verdict, kind: "covered", count, at, pursued, guarantee: layer[2], distance: layer[3] };
}
