// Showing a state: arrays as rows and grids, or for a language of atoms, those that are true.

const PARTS_SHOWN = 6;
const ENTRIES_IN_A_COLUMN = 14;
const SMALL_ARRAY = { cells: 30, columns: 6 };

const differIn = (indices, a, b) => indices.some((index) => a[index] !== b[index]);

// What an excerpt shows or leaves out as one: an array that fits a small box, or else each variable.
function partsOf([name, shape]) {
  const indices = [shape].flat(Infinity);
  const row = Array.isArray(shape[0]) ? shape[0] : shape;
  const fits = indices.length <= SMALL_ARRAY.cells && row.length <= SMALL_ARRAY.columns && !Array.isArray(row[0]);
  return indices.length > 1 && fits ? [{ name, shape, indices }] : indices.map((index) => ({ shape: index, indices: [index] }));
}

class StateView {
  constructor(model) {
    this.model = model;
    this.indices = Array.from({ length: model.visible }, (_, index) => index);
    this.parts = (model.layout ?? this.indices.map((index) => ["", index])).flatMap(partsOf);
    this.atomAt = model.atoms && this.indices.map(() => []);
    for (const [atom, place] of model.atoms ?? []) if (place) this.atomAt[place[0]][place[1]] = atom;
  }

  // One variable in words. For atoms: the one that is true, and the one of `before` if that no longer is.
  facts(index, state, before = state) {
    const variable = this.model.variables[index];
    if (this.atomAt) {
      const [has, had] = [state, before].map((codes) => this.atomAt[index][codes[index]]);
      return [has, had && had !== has && `not ${had}`].filter(Boolean);
    }
    if (variable.kind === "bool") return [(state[index] ? "" : "~") + variable.name];
    return [`${variable.name}=${variable.text(state[index])}`];
  }

  trueAtoms(state) {
    return this.indices.map((index) => this.atomAt[index][state[index]]).filter(Boolean);
  }

  // Some parts, with what differs from `before` marked.
  excerpt(parts, state, before) {
    const drawn = parts.slice(0, parts.length > PARTS_SHOWN + 1 ? PARTS_SHOWN : undefined).map(({ name, shape, indices }) => {
      if (Array.isArray(shape)) return span("small", span("name", name), this.value(shape, state, before));
      const look = differIn(indices, state, before) ? "fact changed" : "fact";
      return this.facts(shape, state, before).map((text) => span(look, text));
    });
    const rest = parts.slice(drawn.length).flatMap(({ indices }) => indices.flatMap((index) => this.facts(index, state, before)));
    const more = element("span", { className: "note", title: rest.join("\n") }, `and ${rest.length} more`);
    return span("facts", drawn.flat(), rest.length > 0 && more);
  }

  whole(state, before = state) {
    if (!this.atomAt) {
      const entry = ([name, shape]) => [span("name", name), this.value(shape, state, before, true)];
      const entries = this.model.layout.map(entry);
      if (entries.length <= ENTRIES_IN_A_COLUMN) return box("state", entries.flat());
      return box("state facts", entries.map((parts) => span("entry", parts)));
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
    const head = numbered && (isGrid || shape.length > 2) && element("tr", {}, isGrid && label(""), rows[0].map((_, n) => label(n)));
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
