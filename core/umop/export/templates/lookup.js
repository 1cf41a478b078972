// Looking a state up in the plan. A state is an array of BigInt codes, since a range may reach 2^64.

async function unpack(base64) {
  const text = atob(base64);
  const packed = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const end = bytes.indexOf(10);
  const numbers = new DataView(bytes.buffer, end + 1);
  const nodes = numbers.byteLength / 12;
  const column = (n) => new Int32Array(nodes).map((_, i) => numbers.getInt32(4 * (n * nodes + i), true));
  const head = JSON.parse(new TextDecoder().decode(bytes.subarray(0, end)));
  return { ...head, level: column(0), low: column(1), high: column(2) };
}

const modulo = (a, b) => ((a % b) + b) % b;
const COMPARISONS = {
  eq: ([a, b]) => a === b,
  ne: ([a, b]) => a !== b,
  lt: ([a, b]) => a < b,
  le: ([a, b]) => a <= b,
  gt: ([a, b]) => a > b,
  ge: ([a, b]) => a >= b,
};
const OPERATIONS = {
  ...COMPARISONS,
  not: ([a]) => !a,
  and: (args) => args.every(Boolean),
  or: (args) => args.some(Boolean),
  implies: ([a, b]) => !a || b,
  iff: ([a, b]) => !a === !b,
  ite: ([a, b, c]) => (a ? b : c),
  undefined: () => null,
  neg: ([a]) => -a,
  add: (args) => args.reduce((a, b) => a + b, 0n),
  mul: ([a, b]) => a * b,
  div: ([a, b]) => (b ? (a - modulo(a, b)) / b : null),
  mod: ([a, b]) => (b ? modulo(a, b) : null),
};

const valueOf = ([index, symbols, low], state) =>
  symbols.length ? BigInt(symbols[state[index]]) : BigInt(low) + state[index];

// An undefined term, such as a division by zero, gives null, and a comparison with null is false.
function evaluate(condition, state) {
  const results = [];
  for (const [op, steps, value] of condition) {
    const args = steps.map((step) => results[step]);
    if (op === "const") results.push(BigInt(value));
    else if (op === "var") results.push(valueOf(value, state));
    else if (args.includes(null) && op !== "ite") results.push(op in COMPARISONS ? false : null);
    else results.push(OPERATIONS[op](args));
  }
  return results.at(-1);
}

const holds = (condition, state) => Boolean(evaluate(condition, state));

// A state ends with the plan's memory. This is the memory of the state that follows it.
const memoryAfter = (plan, state) => plan.memory.map((update) => BigInt(evaluate(update, state)));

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
    const joint = plan.agents.map(() => 0);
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

function randomBelow(bound) {
  const digits = (bound - 1n).toString(2).length;
  for (;;) {
    const bytes = crypto.getRandomValues(new Uint8Array(digits));
    const number = bytes.reduce((sum, byte) => 2n * sum + BigInt(byte & 1), 0n);
    if (number < bound) return number;
  }
}

function lookUp(plan, state, limit) {
  const idle = (kind) => ({ kind, joints: [], count: 0n });
  if (holds(plan.goal, state)) return idle("goal");
  if (!holds(plan.safe, state)) return idle("unsafe");
  if (!holds(plan.possible, state)) return idle("uncovered");
  const pursued = plan.takesTurns ? Number(memoryAfter(plan, state).at(-1)) : 0;
  const layer = plan.layers.find(([states, , , , pursues]) => pursues === pursued && descend(plan, states, state));
  const { count, at } = choices(plan, layer ? layer[1] : plan.fallback, state);
  if (!count) return idle("uncovered");
  const ranks = new Set(plan.draws && layer ? [randomBelow(count)] : []);
  for (let rank = 0n; rank < count && ranks.size < limit; rank++) ranks.add(rank);
  return { kind: layer ? "covered" : "lost", guarantee: layer?.[2], count, joints: [...ranks].map(at) };
}
