// Evaluating a formula with some or all of its unknowns given, as umop/explicit/reduce.py does.
// A settled value is a Boolean, a BigInt, or null if it is undefined. An open one is a node `{op, args}`.

const isOpen = (value) => value !== null && typeof value === "object";
const isUnknown = (value) => isOpen(value) && value.variable !== undefined;
const modulo = (a, b) => ((a % b) + b) % b;
const floorDivide = (a, b) => (a - modulo(a, b)) / b;

const COMPARISONS = {
  eq: ([a, b]) => a === b,
  ne: ([a, b]) => a !== b,
  lt: ([a, b]) => a < b,
  le: ([a, b]) => a <= b,
  gt: ([a, b]) => a > b,
  ge: ([a, b]) => a >= b,
};
const STRICT_OPERATIONS = {
  ...COMPARISONS,
  not: ([a]) => !a,
  iff: ([a, b]) => a === b,
  neg: ([a]) => -a,
  add: (args) => args.reduce((a, b) => a + b, 0n),
  mul: ([a, b]) => a * b,
  div: ([a, b]) => (b ? floorDivide(a, b) : null),
  mod: ([a, b]) => (b ? modulo(a, b) : null),
};

// `known` gives the value of a node without `args`, or the node itself. There is no recursion, so any depth will do.
function reduce(formula, known) {
  const done = new Map();
  const stack = [{ node: { args: [formula] }, values: [] }];
  for (;;) {
    const { node, values } = stack.at(-1);
    if (values.length === node.args.length || isDecided(node.op, values)) {
      if (stack.length === 1) return values[0];
      stack.pop();
      done.set(node, combine(node.op, values));
      continue;
    }
    spend(1);
    const arg = node.op === "ite" && values.length === 1 && values[0] === false ? null : node.args[values.length];
    if (isOpen(arg) && !arg.args && !done.has(arg)) done.set(arg, known(arg));
    if (!isOpen(arg)) values.push(arg);
    else if (done.has(arg)) values.push(done.get(arg));
    else stack.push({ node: arg, values: [] });
  }
}

function isDecided(op, values) {
  if (op === "and" || op === "or") return values.at(-1) === (op === "or");
  return op === "ite" && values.length === 2 && values[0] === true;
}

function combine(op, values) {
  if (op === "and" || op === "or") {
    if (isDecided(op, values)) return op === "or";
    const open = values.filter(isOpen);
    return open.length > 1 ? { op, args: open } : (open[0] ?? op === "and");
  }
  if (op === "ite") {
    const [condition, then, otherwise] = values;
    if (condition === false) return otherwise;
    return condition === true || then === otherwise ? then : { op, args: values };
  }
  if (values.includes(null)) return op in COMPARISONS ? false : null;
  if (!values.some(isOpen)) return STRICT_OPERATIONS[op](values);
  if (op !== "iff" || values.every(isOpen)) return { op, args: values };
  const open = values.find(isOpen);
  return values.includes(true) ? open : { op: "not", args: [open] };
}

// Every open node once, after its arguments. The body of an `exists` is not entered.
function subterms(formula) {
  const found = new Set();
  const stack = [{ node: { args: [formula] }, position: 0 }];
  while (stack.length) {
    const top = stack.at(-1);
    if (top.position < (top.node.args?.length ?? 0)) {
      const arg = top.node.args[top.position++];
      if (isOpen(arg) && !found.has(arg)) stack.push({ node: arg, position: 0 });
    } else if (stack.pop() && stack.length) found.add(top.node);
  }
  spend(found.size);
  return [...found];
}

// The variables and `does` that a formula waits for.
function openLeaves(formula) {
  const leavesOf = (node) =>
    node.op === "exists" ? openLeaves(node.body).filter((leaf) => !node.bound.includes(leaf)) : node.args ? [] : [node];
  return [...new Set(subterms(formula).flatMap(leavesOf))];
}

function conjuncts(formula) {
  const parts = new Set([formula]);
  for (const part of parts) if (part?.op === "and") part.args.forEach((arg) => parts.add(arg));
  return [...parts].filter((part) => part !== true && part?.op !== "and");
}
