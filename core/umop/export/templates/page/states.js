// Showing a state: arrays as rows and grids, or for a language of atoms, those that are true.

const FACTS_SHOWN = 8;

class StateView {
  constructor(model) {
    this.model = model;
    this.indices = Array.from({ length: model.visible }, (_, index) => index);
    this.atomAt = model.atoms && this.indices.map(() => []);
    for (const [atom, place] of model.atoms ?? []) if (place) this.atomAt[place[0]][place[1]] = atom;
  }

  changed(state, before) {
    return this.indices.filter((index) => state[index] !== before[index]);
  }

  // One variable in words. Where none of its atoms is true, it names the one that `before` had.
  fact(index, state, before) {
    const variable = this.model.variables[index];
    if (this.atomAt) {
      const atoms = this.atomAt[index];
      const absent = atoms[before?.[index]] ?? (variable.size === 2n && atoms[1]);
      return atoms[state[index]] ?? (absent ? `not ${absent}` : "");
    }
    if (variable.kind === "bool") return (state[index] ? "" : "~") + variable.name;
    return `${variable.name}=${variable.text(state[index])}`;
  }

  text(state) {
    if (this.atomAt) return this.trueAtoms(state).join(" ");
    return this.indices.map((index) => this.fact(index, state)).join(", ");
  }

  trueAtoms(state) {
    return this.indices.map((index) => this.atomAt[index][state[index]]).filter(Boolean);
  }

  // Some variables, with those that differ from `before` marked, and first if not all fit.
  facts(indices, state, before) {
    const all = indices
      .map((index) => ({ text: this.fact(index, state, before), changed: state[index] !== before[index] }))
      .filter(({ text }) => text);
    const cut = all.length - FACTS_SHOWN;
    const shown = cut > 1 ? [...all].sort((a, b) => b.changed - a.changed).slice(0, FACTS_SHOWN) : all;
    const title = all.map(({ text }) => text).join("\n");
    return span(
      "facts",
      shown.map(({ text, changed }) => span(changed ? "fact changed" : "fact", text)),
      cut > 1 && element("span", { className: "note", title }, `and ${cut} more`),
    );
  }

  whole(state, before = state) {
    if (!this.atomAt) {
      const entry = ([name, shape]) => [span("name", name), this.value(shape, state, before, true)];
      return box("state", this.model.layout.flatMap(entry));
    }
    const had = new Set(this.trueAtoms(before));
    const atoms = this.trueAtoms(state).map((atom) => span(had.has(atom) ? "fact" : "fact changed", atom));
    return box("state facts", atoms.length ? atoms : note("No atom is true."));
  }

  // A shape is a variable's index, or a list of shapes.
  value(shape, state, before, numbered = false) {
    if (!Array.isArray(shape)) return this.cell("span", shape, state, before);
    if (Array.isArray(shape[0][0])) return box("slices", shape.map((slice) => this.value(slice, state, before, numbered)));
    const isGrid = Array.isArray(shape[0]);
    const rows = isGrid ? shape : [shape];
    const label = (n) => element("th", {}, String(n));
    const row = (indices, n) =>
      element("tr", {}, numbered && isGrid && label(n), indices.map((index) => this.cell("td", index, state, before)));
    const head = numbered && element("tr", {}, isGrid && label(""), rows[0].map((_, n) => label(n)));
    return element("table", { className: isGrid ? "array grid" : "array row" }, head, rows.map(row));
  }

  cell(tag, index, state, before) {
    const variable = this.model.variables[index];
    const text = variable.text(state[index]);
    const isFlag = variable.kind === "bool" && tag === "td";
    const cell = element(tag, { className: "cell", title: `${variable.name} = ${text}` });
    cell.append(isFlag ? (state[index] ? "●" : "·") : text);
    cell.classList.toggle("on", isFlag && state[index] === 1n);
    cell.classList.toggle("changed", state[index] !== before[index]);
    return cell;
  }
}

// Who does what, from `[agent, action]` names.
const actionTable = (pairs) => box("action", pairs.flatMap(([agent, action]) => [span("name", agent), span("does", action)]));
const actionText = (pairs) => pairs.map(([agent, action]) => (pairs.length > 1 ? `${agent}: ${action}` : action)).join(", ");
