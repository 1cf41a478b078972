// The environment's turn: how it can answer one joint action in one state, as umop/explicit/interpreter.py defines.

const asksWhoDoes = (effect) => openLeaves(effect).some((leaf) => leaf.op === "does");
const mayHappen = (effect) => asksWhoDoes(effect) || isSatisfiable(effect);

class Turn {
  constructor(model, state, joint) {
    Object.assign(this, { model, state, joint });
    const option = ({ pre, eff, constrains }, number) => {
      const effect = model.holds(pre, state) && model.given(eff, state, joint);
      return mayHappen(effect) ? [{ number, constrains, effect }] : [];
    };
    // A system agent is one whose only option is the action that it was given.
    this.systemOptions = model.system.map(({ actions }, agent) => option(actions[joint[agent]], joint[agent]));
    this.options = model.environment.map(({ actions }) => actions.flatMap(option));
  }

  // The joint environment actions that have an outcome, lazily. Those in `wanted` are tried first,
  // and the agent `insisting` takes no other.
  *environments({ wanted = [], insisting = -1, atRandom = false } = {}) {
    const offset = this.joint.length;
    const choosers = this.options.map((options, agent) => {
      const [liked, others] = [true, false].map((is) => options.filter(({ number }) => (number === wanted[agent]) === is));
      const ordered = agent === insisting ? liked : atRandom ? shuffled(options) : [...liked, ...others];
      return { agent: offset + agent, options: ordered };
    });
    // Those without a choice go first, so that a clash with them shows at once.
    const everyone = [...this.systemOptions.map((options, agent) => ({ agent, options })), ...choosers];
    everyone.sort((a, b) => Math.min(a.options.length, 2) - Math.min(b.options.length, 2));
    for (const actions of this.completions(everyone)) yield actions.slice(offset);
  }

  // An effect binds only its own action's variables, so each can be checked alone once its `does` are known.
  *completions(everyone) {
    const stack = [{ actions: [], claimed: [], waiting: [], tried: 0 }];
    while (stack.length) {
      const top = stack.at(-1);
      const chooser = everyone[stack.length - 1];
      if (!chooser) yield top.actions;
      if (!chooser || top.tried === chooser.options.length) {
        stack.pop();
        continue;
      }
      const { number, constrains, effect } = chooser.options[top.tried++];
      spend(stack.length);
      if (constrains.some((index) => top.claimed.includes(index))) continue;
      const actions = Object.assign([...top.actions], { [chooser.agent]: number });
      const asking = asksWhoDoes(effect) ? [...top.waiting, effect] : top.waiting;
      const effects = asking.map((one) => this.model.given(one, this.state, actions));
      if (!effects.every(mayHappen)) continue;
      stack.push({ actions, claimed: top.claimed.concat(constrains), waiting: effects.filter(asksWhoDoes), tried: 0 });
    }
  }

  outcomes(environment) {
    return new Outcomes(this.model, this.state, [...this.joint, ...environment]);
  }

  // Every move `{joint, environment, state}`, lazily.
  *moves(atRandom = false) {
    for (const environment of this.environments({ atRandom })) {
      for (const state of this.outcomes(environment).states(atRandom)) yield { joint: this.joint, environment, state };
    }
  }

  // Up to `limit` moves that lead to different states, and whether those are all.
  survey(limit, work) {
    const found = new Map();
    const search = () => {
      for (const move of this.moves()) {
        const key = move.state.join();
        spend(move.state.length);
        if (found.has(key)) continue;
        if (found.size === limit) return false;
        found.set(key, move);
      }
      return true;
    };
    const isAll = within(work, search, () => false);
    return { moves: [...found.values()], isAll };
  }
}

const actionNames = (agents, joint) => agents.map(({ name, actions }, agent) => [name, actions[joint[agent]].name]);
