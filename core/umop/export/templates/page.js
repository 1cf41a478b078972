// The page. Users' names enter it as text nodes only, never as markup.

const ACTIONS_SHOWN = 20;
const $ = (id) => document.getElementById(id);
const stateOf = (vertex) => (vertex.key ? vertex.key.split(",").map(BigInt) : []);

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const note = (text) => element("p", { className: "note" }, text);

// A picker is a form with `read`, which throws on bad input, and `write`.
function variablePicker(plan) {
  const fields = plan.variables.map(([name, kind, size, names, least]) => {
    const values = kind === "bool" ? ["false", "true"] : names;
    const [low, high] = [BigInt(least), BigInt(least) + BigInt(size) - 1n];
    const input = element(values.length ? "select" : "input", {});
    // A phone's numeric keys have no minus.
    if (!values.length) Object.assign(input, { inputMode: low < 0n ? "text" : "numeric", title: `${low} to ${high}` });
    values.forEach((value, code) => input.append(new Option(value, code)));
    $("fields").append(element("label", {}, element("span", {}, name), input));
    return { name, input, low, high };
  });
  return {
    write: (state) => fields.forEach(({ input, low }, index) => (input.value = low + state[index])),
    read: () =>
      fields.map(({ name, input, low, high }) => {
        const text = input.value.trim();
        if (/^-?\d+$/.test(text) && low <= BigInt(text) && BigInt(text) <= high) return BigInt(text) - low;
        throw new Error(`${name} is a whole number from ${low} to ${high}, not "${text}"`);
      }),
  };
}

function atomPicker(plan) {
  const atoms = new Map(plan.atoms);
  const input = element("textarea", { rows: 8, spellcheck: false });
  $("fields").append(element("label", { className: "wide" }, "The true atoms; static ones may be left out", input));
  function write(state) {
    const holding = plan.atoms.filter(([, place]) => place && state[place[0]] === BigInt(place[1]));
    input.value = holding.map(([atom]) => atom).join("\n");
  }
  function read() {
    const state = Array(plan.width).fill(0n);
    const given = new Map();
    for (const written of input.value.match(/\([^()]*\)|[^\s,"[\]]+/g) ?? []) {
      const atom = `(${written.normalize("NFC").toLowerCase().replace(/[()]/g, "").trim().replace(/\s+/g, " ")})`;
      if (!atoms.has(atom)) throw new Error(`unknown atom ${written}, or one that is never true`);
      if (!atoms.get(atom)) continue;
      const [variable, code] = atoms.get(atom);
      const rival = given.get(variable) ?? atom;
      if (rival !== atom) throw new Error(`${rival} and ${atom} cannot both be true`);
      given.set(variable, atom);
      state[variable] = BigInt(code);
    }
    // A variable whose code 0 is an atom's has no code for "none of them".
    const missing = plan.atoms.find(([, place]) => place && place[1] === 0 && !given.has(place[0]));
    if (missing) {
      const group = plan.atoms.filter(([, place]) => place?.[0] === missing[1][0]).map(([atom]) => atom);
      const some = group.slice(0, 8).join(", ") + (group.length > 8 ? ` and ${group.length - 8} more` : "");
      throw new Error(`an atom is missing: one of ${some} is always true`);
    }
    return state;
  }
  return { read, write };
}

class Page {
  constructor(plan) {
    this.plan = plan;
    this.vertices = new Map(plan.states.map((vertex) => [vertex.key, vertex]));
    this.picker = plan.atoms ? atomPicker(plan) : variablePicker(plan);
    this.trail = [];
    document.title = $("title").textContent = plan.title;
    $("promise").textContent =
      `From every state that it covers, this ${plan.guarantee} plan ${plan.promises[plan.guarantee]}.` +
      (plan.complete ? "" : " It is partial: it does not cover every initial state.") +
      (plan.memory.length ? " It has memory: a state that you look up follows the last one, and an initial state starts anew." : "");
    $("picker").onsubmit = (event) => {
      event.preventDefault();
      this.pick();
    };
    $("fields").onchange = (event) => event.target.matches("select") && !plan.memory.length && this.pick();
    $("back").onclick = () => this.show(this.trail.slice(0, -1));
    this.offerInitialStates();
    this.showGraph();
    this.show([{ state: plan.states.length ? stateOf(plan.states[0]) : Array(plan.width + plan.memory.length).fill(0n) }]);
  }

  offerInitialStates() {
    const starts = this.plan.states.slice(0, this.plan.initial);
    starts.forEach((vertex) => $("initial").append(new Option(vertex.text)));
    $("initial").onchange = () => {
      this.go(stateOf(starts[$("initial").selectedIndex - 1]));
      $("initial").selectedIndex = 0;
    };
  }

  showGraph() {
    const { states, reachable, initial, maxDrawn, cuts } = this.plan;
    if (cuts.length) {
      const rest = "The page still gives the actions for any state; umop simulate steps further.";
      Object.assign($("cuts"), { hidden: false, textContent: `Cut: ${cuts.join(" ")} ${rest}` });
    }
    if (reachable > maxDrawn) {
      const count = `${cuts.length ? "at least " : ""}${reachable.toLocaleString("en")}`;
      $("graph").append(note(`Not drawn: the plan reaches ${count} states, and the page draws up to ${maxDrawn}.`));
    } else if (reachable) {
      $("graph").append(drawGraph(states.slice(0, reachable), initial, (vertex) => this.go(stateOf(vertex))));
      $("legend").hidden = false;
      for (const key of $("legend").children) key.hidden &&= !$("graph").querySelector(`.${key.className}`);
    }
  }

  pick() {
    try {
      this.go([...this.picker.read(), ...memoryAfter(this.plan, this.trail.at(-1).state)]);
    } catch (error) {
      $("error").textContent = error.message;
      $("verdict").textContent = $("verdict").className = "";
      $("actions").replaceChildren();
    }
  }

  go(state, action) {
    const stays = !action && state.join() === this.trail.at(-1).state.join();
    this.show(stays ? this.trail : [...this.trail, { state, action }]);
  }

  show(trail) {
    this.trail = trail;
    const { state } = trail.at(-1);
    const answer = lookUp(this.plan, state, ACTIONS_SHOWN);
    this.picker.write(state);
    $("error").textContent = "";
    $("back").disabled = trail.length < 2;
    $("verdict").className = answer.kind;
    $("verdict").textContent = {
      goal: "This is a goal state: nothing is left to do.",
      unsafe: "This state breaks `always`, so the plan has no rule for it.",
      lost: "The plan has no way to the goal from here. These actions only keep `always`.",
      uncovered: "The plan has no rule for this state.",
      covered: `From here the plan ${this.plan.promises[answer.guarantee]}.`,
    }[answer.kind];
    const vertex = this.vertices.get(state.join());
    $("actions").replaceChildren(...answer.joints.map((joint, rank) => this.actionCard(vertex, joint, rank)));
    if (answer.count > answer.joints.length) {
      $("actions").append(note(`${answer.joints.length} of ${answer.count.toLocaleString("en")} joint actions.`));
    }
    $("trail").replaceChildren(...trail.map((step) => this.trailItem(step)));
    for (const node of document.querySelectorAll("[data-key]")) {
      node.classList.toggle("current", node.dataset.key === state.join());
    }
  }

  trailItem({ state, action }) {
    const text = this.vertices.get(state.join())?.text ?? "a state that you picked";
    return element("li", {}, action ? element("b", {}, `${action} → `) : "", text);
  }

  actionCard(vertex, joint, rank) {
    const { agents, states, draws } = this.plan;
    const name = agents.map(([agent, names], n) => (agents.length > 1 ? `${agent}: ` : "") + names[joint[n]]).join(", ");
    const card = element("div", { className: "action" }, element("h3", {}, name));
    if (draws && rank === 0) card.append(note("Drawn at random: take this one."));
    const outcomes = vertex?.moves[joint.join()] ?? [];
    for (const [target, environment] of outcomes) {
      const next = states[target];
      const onclick = () => this.go(stateOf(next), name);
      const cause = environment ? element("small", {}, `for example with ${environment}`) : "";
      card.append(element("button", { className: `outcome ${next.kind}`, onclick }, next.text, cause));
    }
    if (!outcomes.length) card.append(note("Its outcomes are cut from this page: type the next state in."));
    else if (vertex.cut) card.append(note("More outcomes may be cut from this page."));
    return card;
  }
}

unpack($("data").textContent)
  .then((plan) => new Page(plan))
  .catch((error) => ($("error").textContent = `This page cannot read its plan: ${error.message}`));
