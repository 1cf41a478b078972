// Interval reasoning, as in umop/explicit/bounds.py, so that a vast range is never tried value by value.
// An interval is `[low, high]`. A formula is 0 for false and 1 for true.

const EITHER = [0n, 1n];
const truths = (surely, possibly) => [BigInt(surely), BigInt(possibly)];
const hull = (numbers) => [numbers.reduce((a, b) => (b < a ? b : a)), numbers.reduce((a, b) => (b > a ? b : a))];
const corners = (left, right, operation) => hull(left.flatMap((a) => right.map((b) => operation(a, b))));
const mayBeZero = ([low, high]) => low <= 0n && 0n <= high;

const TERM_BOUNDS = {
  add: (args) => [0, 1].map((end) => args.reduce((sum, arg) => sum + arg[end], 0n)),
  neg: ([[low, high]]) => [-high, -low],
  mul: ([left, right]) => corners(left, right, (a, b) => a * b),
  mod: ([, right]) => hull([0n, ...right]),
  div: ([left, right]) => (mayBeZero(right) ? hull([...left, -left[0], -left[1]]) : corners(left, right, floorDivide)),
  ite: ([condition, then, otherwise]) => hull(condition.flatMap((value) => (value ? then : otherwise))),
};
const TRUTH_BOUNDS = {
  not: ([[low, high]]) => truths(!high, !low),
  and: (args) => truths(args.every(([low]) => low), args.every(([, high]) => high)),
  or: (args) => truths(args.some(([low]) => low), args.some(([, high]) => high)),
  eq: ([[a, b], [c, d]]) => truths(a === b && b === c && c === d, a <= d && c <= b),
  iff: (args) => TRUTH_BOUNDS.eq(args),
  lt: ([[a, b], [c, d]]) => truths(b < c, a < d),
  gt: ([left, right]) => TRUTH_BOUNDS.lt([right, left]),
  ne: (args) => TRUTH_BOUNDS.not([TRUTH_BOUNDS.eq(args)]),
  le: (args) => TRUTH_BOUNDS.not([TRUTH_BOUNDS.gt(args)]),
  ge: (args) => TRUTH_BOUNDS.not([TRUTH_BOUNDS.lt(args)]),
};

// False only if `formula` is false for all values within the ranges of its unknowns.
function mayHold(formula, rangeOf) {
  const bounds = new Map();
  const mayBeUndefined = new Set([null]);
  const boundsOf = (arg) => (isOpen(arg) ? bounds.get(arg) : arg === null ? EITHER : [BigInt(arg), BigInt(arg)]);
  for (const node of subterms(formula)) {
    if (!node.args) {
      bounds.set(node, isUnknown(node) ? rangeOf(node) : EITHER);
      continue;
    }
    const args = node.args.map(boundsOf);
    const isPartial = node.args.some((arg) => mayBeUndefined.has(arg));
    if (node.op in TERM_BOUNDS) {
      bounds.set(node, TERM_BOUNDS[node.op](args));
      if (isPartial || ((node.op === "div" || node.op === "mod") && mayBeZero(args[1]))) mayBeUndefined.add(node);
    } else {
      const [surely, possibly] = TRUTH_BOUNDS[node.op](args);
      bounds.set(node, [isPartial ? 0n : surely, possibly]);
    }
  }
  return bounds.get(formula)[1] > 0n;
}
