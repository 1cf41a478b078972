// The page of a plan, against which the user plays the environment.

const VERDICTS_KEPT = 2000;
const VERDICT_WORK = 20_000_000;
const RANDOM_STEPS = 10;

class Player extends Page {
  constructor(data) {
    super(data);
    const plan = (this.plan = { ...data.plan, ...data.diagram });
    this.verdicts = new Map();
    this.picker = this.model.atoms ? atomPicker(this.model) : variablePicker(this.model);
    fill(
      "promise",
      prose(`From every state that it covers, this ${plan.guarantee} plan ${plan.promises[plan.guarantee]}.`),
      !plan.complete && " It is partial: it does not cover every initial state.",
      " Try it: the plan acts, and you play the environment.",
    );
    $("step").onclick = () => this.take([this.choice.move]);
    $("random").onclick = () => this.wander(1);
    $("random-ten").onclick = () => this.wander(RANDOM_STEPS);
    $("picker").onsubmit = (event) => {
      event.preventDefault();
      this.goToTypedState();
    };
    const starts = data.initial.map((codes) => this.model.withMemory(codes));
    this.offerStarts(starts, data.hasMoreInitial);
    const blank = this.model.withMemory(this.view.indices.map(() => 0));
    this.start(starts.find((state) => this.verdictOf(state).kind === "covered") ?? starts[0] ?? blank);
  }

  offerStarts(starts, hasMore) {
    const differing = this.view.indices.filter((index) => starts.some((state) => state[index] !== starts[0][index]));
    const text = (state) => differing.flatMap((index) => this.view.facts(index, state)).join(", ") || "the initial state";
    $("initial").append(...starts.map((state) => new Option(text(state))));
    $("initial").onchange = () => {
      this.start(starts[$("initial").selectedIndex - 1]);
      $("initial").selectedIndex = 0;
    };
    fill(
      "picker-note",
      !starts.length && "No state is initial. ",
      hasMore && `Only the first ${starts.length} initial states are listed. `,
      this.model.updates.length > 0 && "The plan has memory: a state that you type in follows the one on show.",
    );
  }

  verdictOf(state) {
    const key = state.join();
    if (this.verdicts.size > VERDICTS_KEPT) this.verdicts.clear();
    if (!this.verdicts.has(key)) {
      const unknown = () => ({ kind: "unknown", count: 0n, always: [], repeatedly: [], assumptions: [] });
      this.verdicts.set(key, within(VERDICT_WORK, () => lookUp(this.model, this.plan, state), unknown));
    }
    return this.verdicts.get(key);
  }

  stepAt(state) {
    return { state, verdict: this.verdictOf(state) };
  }

  start(state) {
    this.run = new Run([this.stepAt(state)]);
    this.goTo(0);
  }

  enter() {
    const { at, now, steps } = this.run;
    const earlier = now.move ?? { environment: steps[at - 1]?.move?.environment };
    this.choice = now.verdict.count ? new Choice(this.model, now, this.plan.draws, earlier) : null;
    if (this.plan.ends && !now.move) this.choice?.favour((state) => this.remoteness(state));
    this.picker.write(now.state);
    fill("error");
  }

  remoteness(state) {
    const { kind, distance } = this.verdictOf(state);
    return kind === "goal" ? -1 : (distance ?? Infinity);
  }

  record(move) {
    const action = actionNames(this.model.system, move.joint);
    const environment = actionNames(this.model.environment, move.environment);
    this.run.advance({ move, action, environment }, this.stepAt(move.state));
  }

  take(moves) {
    for (const move of moves) this.record(move);
    this.goTo(this.run.at);
  }

  wander(steps) {
    let move;
    while (steps-- > 0 && (move = randomMove(this.model, this.run.now))) this.record(move);
    this.goTo(this.run.at);
    if (!move && this.choice?.move) fill("refusal", "A random outcome takes too long to find here. Pick one yourself.");
  }

  goToTypedState() {
    try {
      const state = this.model.withMemory(this.picker.read(), this.run.now.state);
      if (!sameCodes(state, this.run.now.state)) this.run.advance({}, this.stepAt(state));
      this.goTo(this.run.at);
      $("around").scrollIntoView({ block: "nearest" });
    } catch (error) {
      fill("error", error.message);
    }
  }

  sentence() {
    const { kind, guarantee, distance } = this.run.now.verdict;
    const promise = guarantee === this.plan.guarantee ? "The plan covers this state" : `From here the plan ${this.plan.promises[guarantee]}`;
    const nearness = this.plan.ends ? ` If all goes well, the goal is at most ${counted(distance ?? 0, "step")} away.` : "";
    return {
      goal: "Goal reached: nothing is left to do.",
      unsafe: "This state breaks `always`, so the plan has no rule for it.",
      lost: "The plan has no way to the goal from here. Its actions only keep `always`.",
      uncovered: "Not covered: the plan has no rule for this state.",
      covered: `${promise}.${nearness}`,
      unknown: TOO_HARD,
    }[kind];
  }

  drawMove() {
    if (this.choice) drawControls(this.view, this.choice, () => this.draw());
    else {
      fill("actions", note("The run ends here. Go back, and choose differently."));
      fill("choices");
    }
    fill("refusal", prose(this.choice?.refusal ?? ""));
    for (const id of ["step", "random", "random-ten"]) $(id).disabled = !this.choice?.move;
  }

  columnsAhead(room) {
    if (!this.choice?.move) return [];
    const columns = neighbourhood(this.choice, (state) => this.verdictOf(state), room);
    for (const node of columns.flatMap(({ nodes }) => nodes)) node.onPick = () => this.take(node.path);
    return columns;
  }
}

openPage(Player);
