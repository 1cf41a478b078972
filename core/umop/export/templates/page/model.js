// The problem, from the data of umop/export/page_model.py.
// A state is an array of BigInt codes, since a range may pass 2^53. It ends with the plan's memory.

class Variable {
  constructor({ name, kind, size, low, names, symbols }) {
    Object.assign(this, { name, kind, size: BigInt(size), low: BigInt(low), names, symbols: symbols.map(BigInt) });
  }

  value(code) {
    if (this.kind === "enum") return this.symbols[code];
    return this.kind === "bool" ? code === 1n : this.low + code;
  }

  // Null if the variable does not have the value.
  code(value) {
    const code = this.kind === "enum" ? BigInt(this.symbols.indexOf(value)) : BigInt(value) - this.low;
    return 0n <= code && code < this.size ? code : null;
  }

  // Bounds on the values that have the codes from `first` to `last`.
  range(first = 0n, last = this.size - 1n) {
    if (this.kind === "enum") return hull(this.symbols.slice(Number(first), Number(last) + 1));
    return [this.low + first, this.low + last];
  }

  text(code) {
    return this.kind === "enum" ? this.names[code] : String(this.value(code));
  }
}

class Model {
  constructor(data) {
    this.variables = data.variables.map((variable) => new Variable(variable));
    this.visible = data.visible;
    this.layout = data.layout;
    this.atoms = data.atoms;
    this.choiceless = new Set(data.choiceless);
    this.following = this.variables.map((variable, index) => ({ op: "next", index, variable }));
    const nodes = this.readFormulas(data);
    const agent = ({ name, actions }) => ({
      name,
      actions: actions.map(([name, constrains, pre, eff]) => ({ name, constrains, pre: nodes[pre], eff: nodes[eff] })),
    });
    this.system = data.system.map(agent);
    this.environment = data.environment.map(agent);
    this.end = nodes[data.end];
    this.possible = nodes[data.possible];
    this.updates = data.updates.map((number) => nodes[number]);
    for (const section of ["always", "repeatedly", "assumptions"]) {
      this[section] = data[section].map(([number, text]) => ({ formula: nodes[number], text }));
    }
  }

  readFormulas({ formulas, locals }) {
    const bound = locals.map((variable) => ({ op: "local", variable: new Variable(variable) }));
    const nodes = [];
    const read = (op, value, args) => {
      if (op === "const") return typeof value === "string" ? BigInt(value) : value;
      if (op === "var") return { op, index: value };
      if (op === "next") return this.following[value];
      if (op === "local") return bound[value];
      if (op === "does") return { op, agent: value[0], action: value[1] };
      if (op === "exists") return { op, bound: value.map((number) => bound[number]), body: args[0] };
      return op === "implies" ? { op: "ite", args: [...args, true] } : { op, args };
    };
    for (const [op, value, ...args] of formulas) nodes.push(read(op, value, args.map((number) => nodes[number])));
    return nodes;
  }

  // What is left of a formula in a state. `actions` has each agent's action, as far as those are chosen.
  given(formula, state, actions = []) {
    return evaluate(formula, (leaf) => {
      if (leaf.op === "var") return this.variables[leaf.index].value(state[leaf.index]);
      return leaf.op === "does" && actions[leaf.agent] !== undefined ? actions[leaf.agent] === leaf.action : leaf;
    });
  }

  holds(formula, state) {
    return this.given(formula, state) === true;
  }

  // The memory in the state that follows this one.
  memoryAfter(state) {
    return this.updates.map((update) => BigInt(this.given(update, state)));
  }

  // As the first state of a run, or as the one after `previous`.
  withMemory(codes, previous) {
    return [...codes.map(BigInt), ...(previous ? this.memoryAfter(previous) : this.updates.map(() => 0n))];
  }

  // How a state stands with the goal sections: for each condition, whether it holds.
  judge(state) {
    const each = (section) => section.map(({ formula }) => this.holds(formula, state));
    const always = each(this.always);
    const kind = this.holds(this.end, state) ? "goal" : always.includes(false) ? "unsafe" : "open";
    return { kind, always, repeatedly: each(this.repeatedly), assumptions: each(this.assumptions) };
  }
}

const sameCodes = (a, b) => a.every((code, index) => code === b[index]);
