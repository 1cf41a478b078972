// The controls with which the user puts the next step together.

const BUTTONS_IN_A_ROW = 8;

// `redraw` is called after each change to `choice`.
function drawControls(view, choice, redraw) {
  const control = (change) => (value) => {
    change(value);
    redraw();
  };
  const agents = choice.next ? environmentControls(choice, control) : [];
  const outcomes = choice.next ? outcomeControls(view, choice, control) : [];
  const titled = (title, rows) => (rows.length ? [element("h3", {}, title), ...rows] : []);
  fill("actions", planControls(choice, control));
  fill(
    "choices",
    titled("You play the environment", agents),
    titled("You pick the outcome", outcomes),
    choice.next && !agents.length && !outcomes.length && note("This step has only one outcome."),
  );
}

function menu(id, name, texts, selected, onPick) {
  const select = element("select", { id, ariaLabel: name }, texts.map((text) => new Option(text)));
  return Object.assign(select, { selectedIndex: selected, onchange: () => onPick(select.selectedIndex) });
}

function oneOf(id, name, texts, selected, onPick) {
  const button = (text, n) =>
    element("button", { id: `${id}-${n}`, ariaPressed: String(n === selected), onclick: () => onPick(n) }, text);
  const options = texts.length > BUTTONS_IN_A_ROW ? menu(id, name, texts, selected, onPick) : box("buttons", texts.map(button));
  return box("choice", name && span("name", name), options);
}

function planControls(choice, control) {
  const { model, joints, joint, count, isDrawn } = choice;
  const texts = joints.map((one) => actionText(actionNames(model.system, one)));
  const selected = joints.findIndex((one) => sameCodes(one, joint));
  const listed = count > joints.length ? `, and the menu has ${joints.length}` : "";
  const rule = isDrawn ? "This one was drawn at random, as the plan's promise needs" : "Any of them will do";
  return [
    element("h3", {}, "The plan does"),
    actionTable(actionNames(model.system, joint)),
    count > 1n && note(`It allows ${counted(count, "action")} here${listed}. ${rule}.`),
    count > 1n && menu("joint", "The plan's action", texts, selected, control((n) => choice.setJoint(joints[n]))),
  ];
}

function environmentControls(choice, control) {
  return choice.turn.options.flatMap((options, agent) => {
    if (options.length < 2) return [];
    const { name, actions } = choice.model.environment[agent];
    const selected = options.findIndex(({ number }) => number === choice.environment[agent]);
    const pick = control((n) => choice.setEnvironment(agent, options[n].number));
    return oneOf(`agent-${agent}`, name, options.map(({ number }) => actions[number].name), selected, pick);
  });
}

function outcomeControls(view, choice, control) {
  return choice.outcomes.groups.flatMap((group) => {
    if (!group.listed) return group.unknowns.map((unknown) => valueControl(view, choice, group, unknown, control));
    if (group.listed.length < 2) return [];
    const states = group.listed.map((assignment) => assigned(choice.next, assignment));
    const varying = group.unknowns.filter(({ index }) => states.some((state) => state[index] !== states[0][index]));
    const alone = varying.length === 1 && !view.atomAt && varying[0];
    const named = (state) => varying.filter(({ index }) => !view.atomAt || state[index] !== choice.state[index]);
    const facts = (state) => named(state).flatMap(({ index }) => view.facts(index, state, choice.state));
    const text = (state) => (alone ? alone.variable.text(state[alone.index]) : facts(state).join(", ") || "no change");
    const selected = states.findIndex((state) => sameCodes(state, choice.next));
    const pick = control((n) => choice.setGroup(group.listed[n]));
    return oneOf(`outcome-${varying[0].index}`, alone ? alone.variable.name : "", states.map(text), selected, pick);
  });
}

// For a group with too many outcomes to list: one variable at a time.
function valueControl(view, choice, group, unknown, control) {
  const { index, variable } = unknown;
  const atoms = view.atomAt?.[index];
  const textOf = (code) => (atoms ? (atoms[code] ?? (variable.size > 2n ? "none" : `not ${atoms[1]}`)) : variable.text(code));
  const field = valueField(variable, textOf, { id: `outcome-${index}` });
  field.write(choice.next[index]);
  field.input.onchange = control(() => {
    try {
      choice.setValue(group, unknown, field.read());
    } catch (error) {
      choice.refusal = error.message;
    }
  });
  return element("label", { className: "choice" }, span("name", variable.name), field.input);
}
