// What both kinds of page share: a run, its picture and time line, and moving along it.
// A subclass gives `sentence()`, `drawMove()` and `columnsAhead(room)`, and may give `enter()`.

class Page {
  constructor(data) {
    this.model = new Model(data.model);
    this.view = new StateView(this.model);
    document.title = $("title").textContent = data.title;
    const moves = {
      first: () => this.goTo(0),
      back: () => this.goTo(this.run.at - 1),
      forward: () => this.goTo(this.run.at + 1),
      last: () => this.goTo(Infinity),
    };
    for (const [id, move] of Object.entries(moves)) $(id).onclick = move;
    document.onkeydown = (event) => {
      const isTaken = event.target.matches("input, select, textarea") || event.altKey || event.ctrlKey || event.metaKey;
      if (!isTaken && event.key === "ArrowLeft") moves.back();
      if (!isTaken && event.key === "ArrowRight") moves.forward();
    };
    window.onresize = () => this.drawPicture();
  }

  goTo(position) {
    this.run.goTo(position);
    this.enter?.();
    this.draw();
  }

  draw() {
    const { at, steps } = this.run;
    keepingFocus(() => {
      $("first").disabled = $("back").disabled = at === 0;
      $("last").disabled = $("forward").disabled = at === steps.length - 1;
      $("position").textContent = `Step ${at} of ${steps.length - 1}`;
      drawStatus(this.model, this.run, this.sentence());
      this.drawMove();
      this.drawPicture();
      drawTimeline(this.view, this.run, (position) => this.goTo(position));
    });
  }

  drawPicture() {
    const { at, now, steps } = this.run;
    const room = roomForColumns();
    const behind = at > 0 && room > 2 ? [this.columnOf(at - 1, [])] : [];
    // No arrow leads to a state that was typed in.
    const from = behind.length && steps[at - 1].action ? [0] : [];
    const node = { state: now.state, kind: now.verdict.kind, isNow: true, from };
    const columns = [...behind, { title: `Now: step ${at}`, nodes: [node] }, ...this.columnsAhead(room - behind.length)];
    drawPicture(this.view, columns, now.state, steps[at - 1]?.state);
  }

  // A step of the run itself.
  columnOf(position, from) {
    const { state, verdict } = this.run.steps[position];
    return { title: `Step ${position}`, nodes: [{ state, kind: verdict.kind, from, onPick: () => this.goTo(position) }] };
  }
}

function openPage(Kind) {
  unpack($("data").textContent)
    .then((data) => (window.page = new Kind(data)))
    .catch((error) => ($("promise").textContent = `This page cannot read its data: ${error.message}`));
}
