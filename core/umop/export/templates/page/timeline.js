// The run as a table: a column for each step, and a row for each variable, array, agent and recurring condition.

const TIMELINE = { cells: 6000, leastSteps: 8, mostSteps: 60, allRows: 30 };

function drawTimeline(view, run, goTo) {
  const { model } = view;
  const room = Math.max(TIMELINE.leastSteps, Math.min(TIMELINE.mostSteps, Math.floor(TIMELINE.cells / model.visible)));
  const first = Math.max(0, Math.min(run.at - Math.floor(room / 2), run.steps.length - room));
  const steps = run.steps.slice(first, first + room);
  const before = (n) => (run.steps[first + n - 1] ?? steps[n]).state;
  const look = (n) => (first + n === run.at ? "current" : first + n > run.at ? "ahead" : "");
  const row = ([name, content], className) =>
    element(
      "tr",
      { className },
      element("th", { scope: "row", title: name }, name),
      steps.map((step, n) => element("td", { className: look(n), onclick: () => goTo(first + n) }, content(step, n))),
    );
  const group = (className, rows) => rows.length > 0 && element("tbody", {}, rows.map((one) => row(one, className)));

  const heading = (step, n) => [
    element("button", { id: `step-${first + n}`, title: `Show step ${first + n}` }, String(first + n)),
    kindTag(step.verdict.kind),
    first + n > 0 && !run.steps[first + n - 1].action && span("tag", "typed in"),
  ];
  const hasChanged = ([, shape]) => run.steps.some(({ state }) => differIn([shape].flat(Infinity), state, run.steps[0].state));
  const hasAllRows = !model.atoms && model.layout.length <= TIMELINE.allRows;
  const entries = hasAllRows ? model.layout : model.layout?.filter(hasChanged);
  const values = model.atoms
    ? changingAtomRows(view, run.steps, before)
    : entries.map(([name, shape]) => [name, ({ state }, n) => view.value(shape, state, before(n))]);
  const conditions = ["repeatedly", "assumptions"].flatMap((section) =>
    model[section].map((_, number) => [
      conditionName(model, section, number),
      ({ verdict }) => (verdict[section][number] ? span("met", "✓") : span("note", "·")),
    ]),
  );
  const agents = (side) =>
    [...new Set(steps.flatMap((step) => (step[side] ?? []).map(([agent]) => agent)))]
      .filter((agent) => !model.choiceless.has(agent))
      .map((agent) => [agent, (step) => step[side]?.find(([name]) => name === agent)?.[1]]);

  const head = element("thead", {}, row(["step", heading], ""));
  const parts = [group("values", values), group("marks", conditions), group("system", agents("action"))];
  fill("timeline", element("table", {}, head, parts, group("environment", agents("environment"))));
  fill(
    "timeline-note",
    "Click a step to go there. Yellow marks a change. An action leads from its column to the next.",
    model.choiceless.size > 0 && " Environment agents with a single action are left out.",
    !hasAllRows && " What has not changed is left out.",
    steps.length < run.steps.length && ` Only steps ${first} to ${first + steps.length - 1} are shown.`,
  );
  const [frame, current] = [$("timeline"), $("timeline").querySelector(".current")];
  const labels = frame.querySelector("th").offsetWidth;
  const leastScroll = current.offsetLeft + current.offsetWidth - frame.clientWidth;
  frame.scrollLeft = Math.min(Math.max(frame.scrollLeft, leastScroll), current.offsetLeft - labels);
}

function changingAtomRows(view, steps, before) {
  const rows = view.indices.flatMap((index) => {
    const codes = [...new Set(steps.map(({ state }) => state[index]))];
    const row = (code) => [
      view.atomAt[index][code],
      ({ state }, n) => {
        const [holds, held] = [state[index] === code, before(n)[index] === code];
        return span(`cell ${holds ? "on" : ""} ${holds === held ? "" : "changed"}`, holds ? "●" : "·");
      },
    ];
    return codes.length > 1 ? codes.map(row) : [];
  });
  return rows.filter(([atom]) => atom);
}
