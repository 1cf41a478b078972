// The page of a given run, which has no plan.

class Replay extends Page {
  constructor(data) {
    super(data);
    this.ending = data.ending;
    const steps = [];
    for (const { codes, action, environment } of data.steps) {
      const state = this.model.withMemory(codes, steps.at(-1)?.state);
      steps.push({ state, verdict: this.model.judge(state), action, environment });
    }
    this.run = new Run(steps);
    for (const part of document.querySelectorAll(".for-plans")) part.remove();
    fill("promise", `A losing run of ${counted(steps.length - 1, "step")}. Go through it with Back and Forward, or the arrow keys.`);
    fill("findings", data.findings.map((line) => element("p", {}, line)), element("p", { id: "ending" }, data.ending));
    $("findings").hidden = false;
    this.draw();
  }

  sentence() {
    const { at, now, steps } = this.run;
    const said = { goal: "The goal holds.", unsafe: "This state breaks `always`." }[now.verdict.kind];
    return said ?? (at === steps.length - 1 ? "This is the last state shown." : "The run goes on.");
  }

  drawMove() {
    const { action, environment } = this.run.now;
    const side = (title, pairs) => (pairs?.length ? [element("h3", {}, title), actionTable(pairs)] : []);
    const isLast = this.run.at === this.run.steps.length - 1;
    fill("actions", side("The system does", action), side("The environment does", environment), isLast && note(this.ending));
  }

  columnsAhead(room) {
    const { at, steps } = this.run;
    return steps.slice(at + 1, at + 1 + room).map((_, n) => this.columnOf(at + 1 + n, [0]));
  }
}

openPage(Replay);
