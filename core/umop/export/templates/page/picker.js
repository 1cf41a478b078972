// The form for typing a state in. A picker has `read`, which throws on bad input, and `write`.

// A control for one variable. Its `read` gives a code.
function valueField(variable, textOf, properties = {}) {
  const isMenu = variable.kind === "bool" || variable.kind === "enum";
  const [low, high] = [variable.low, variable.low + variable.size - 1n];
  const input = element(isMenu ? "select" : "input", properties);
  for (let code = 0n; isMenu && code < variable.size; code++) input.append(new Option(textOf(code), code));
  // A phone's numeric keys have no minus.
  if (!isMenu) Object.assign(input, { inputMode: low < 0n ? "text" : "numeric", title: `${low} to ${high}` });
  function read() {
    const text = input.value.trim();
    if (/^-?\d+$/.test(text) && low <= BigInt(text) && BigInt(text) <= high) return BigInt(text) - low;
    throw new Error(`${variable.name} is a whole number from ${low} to ${high}, not "${text}"`);
  }
  return { input, read, write: (code) => (input.value = low + code) };
}

function variablePicker(model) {
  const fields = model.variables.slice(0, model.visible).map((variable) => {
    const field = valueField(variable, (code) => variable.text(code));
    $("fields").append(element("label", {}, span("name", variable.name), field.input));
    return field;
  });
  return {
    write: (state) => fields.forEach((field, index) => field.write(state[index])),
    read: () => fields.map((field) => field.read()),
  };
}

function atomPicker(model) {
  const atoms = new Map(model.atoms);
  const input = element("textarea", { rows: 3, spellcheck: false });
  $("fields").append(element("label", { className: "wide" }, "The true atoms; static ones may be left out", input));
  function write(state) {
    const holding = model.atoms.filter(([, place]) => place && state[place[0]] === BigInt(place[1]));
    input.value = holding.map(([atom]) => atom).join(" ");
  }
  function read() {
    const state = Array(model.visible).fill(0n);
    const given = new Map();
    for (const written of input.value.match(/\([^()]*\)|[^\s,"[\]]+/g) ?? []) {
      const atom = `(${written.normalize("NFC").toLowerCase().replace(/[()]/g, "").trim().replace(/\s+/g, " ")})`;
      if (!atoms.has(atom)) throw new Error(`unknown atom ${written}, or one that is derived or never true`);
      if (!atoms.get(atom)) continue;
      const [variable, code] = atoms.get(atom);
      const rival = given.get(variable) ?? atom;
      if (rival !== atom) throw new Error(`${rival} and ${atom} cannot both be true`);
      given.set(variable, atom);
      state[variable] = BigInt(code);
    }
    // A variable whose code 0 is an atom's has no code for "none of them".
    const missing = model.atoms.find(([, place]) => place && place[1] === 0 && !given.has(place[0]));
    if (missing) {
      const group = model.atoms.filter(([, place]) => place?.[0] === missing[1][0]).map(([atom]) => atom);
      const some = group.slice(0, 8).join(", ") + (group.length > 8 ? ` and ${group.length - 8} more` : "");
      throw new Error(`an atom is missing: one of ${some} is always true`);
    }
    return state;
  }
  return { read, write };
}
