// Listing the values that satisfy a formula, by backtracking, as umop/explicit/solver.py does.
// An assignment is a Map from unknowns to their values.

const TRY_EACH = 4n;

// Like `reduce`, and it settles each `exists` once only its own variables are unknown.
function evaluate(formula, known) {
  return reduce(formula, (leaf) => {
    if (leaf.op !== "exists") return known(leaf);
    const body = evaluate(leaf.body, (inner) => (leaf.bound.includes(inner) ? inner : known(inner)));
    if (!isOpen(body)) return body;
    return openLeaves(body).every((inner) => leaf.bound.includes(inner)) ? isSatisfiable(body) : { ...leaf, body };
  });
}

const substitute = (formula, assignment) => evaluate(formula, (leaf) => assignment.get(leaf) ?? leaf);
const isSatisfiable = (formula) => !partialSolutions(formula, false).next().done;

// Each assignment to `unknowns` that satisfies the formula, once. With `atRandom`, the first is a sample.
function* solutions(formula, unknowns, atRandom = false) {
  for (const assignment of partialSolutions(formula, atRandom)) {
    const free = unknowns.filter((unknown) => !assignment.has(unknown));
    const starts = free.map(({ variable }) => (atRandom ? randomBelow(variable.size) : 0n));
    const count = free.reduce((product, { variable }) => product * variable.size, 1n);
    for (let number = 0n; number < count; number++) {
      const whole = new Map(assignment);
      let rest = number;
      free.forEach((unknown, n) => {
        whole.set(unknown, unknown.variable.value((starts[n] + rest) % unknown.variable.size));
        rest /= unknown.variable.size;
      });
      spend(whole.size);
      yield whole;
    }
  }
}

// What these leave out may have any value.
function* partialSolutions(formula, atRandom) {
  const stack = [[propagate(formula, new Map())].values()];
  while (stack.length) {
    const { done, value } = stack.at(-1).next();
    if (done) stack.pop();
    else if (value.rest === true) yield value.assignment;
    else if (value.rest !== false) stack.push(branches(value.rest, value.assignment, atRandom));
  }
}

// Assign what the conjuncts force, until they force nothing more.
function propagate(formula, assignment) {
  while (isOpen(formula)) {
    const forced = new Map(conjuncts(formula).map(literal).filter(Boolean));
    if (!forced.size) break;
    if ([...forced].some(([{ variable }, value]) => variable.code(value) === null)) return { rest: false, assignment };
    formula = substitute(formula, forced);
    assignment = new Map([...assignment, ...forced]);
  }
  return { rest: formula, assignment };
}

function literal(node) {
  if (isUnknown(node)) return [node, true];
  if (node.op === "not" && isUnknown(node.args[0])) return [node.args[0], false];
  if (node.op !== "eq") return null;
  const [unknown, value] = isOpen(node.args[0]) ? node.args : [node.args[1], node.args[0]];
  return isUnknown(unknown) && !isOpen(value) ? [unknown, value] : null;
}

function* branches(formula, assignment, atRandom) {
  const [unknown] = openLeaves(formula);
  for (const code of candidates(formula, unknown, 0n, unknown.variable.size - 1n, atRandom)) {
    const choice = new Map([[unknown, unknown.variable.value(code)]]);
    spend(assignment.size);
    yield propagate(substitute(formula, choice), new Map([...assignment, ...choice]));
  }
}

// The codes from `low` to `high` that intervals cannot rule out.
function* candidates(formula, unknown, low, high, atRandom) {
  const rangeOf = (leaf) => (leaf === unknown ? leaf.variable.range(low, high) : leaf.variable.range());
  if (!mayHold(formula, rangeOf)) return;
  const ordered = (items) => (atRandom ? shuffled(items) : items);
  if (high - low < TRY_EACH) {
    yield* ordered(Array.from({ length: Number(high - low) + 1 }, (_, n) => low + BigInt(n)));
    return;
  }
  const middle = (low + high) / 2n;
  for (const half of ordered([[low, middle], [middle + 1n, high]])) yield* candidates(formula, unknown, ...half, atRandom);
}
