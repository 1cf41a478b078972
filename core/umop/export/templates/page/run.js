// A run, and the place in it that is on show.
// A step is `{state, verdict}`. All but the last have `action` and `environment`, as `[agent, action]` names,
// unless the next state was typed in.

class Run {
  constructor(steps) {
    this.steps = steps;
    this.at = 0;
  }

  get now() {
    return this.steps[this.at];
  }

  goTo(position) {
    this.at = Math.max(0, Math.min(position, this.steps.length - 1));
  }

  // Go on from the step on show. What came after it is dropped, unless this repeats it.
  advance(how, next) {
    const { state, verdict } = this.now;
    const known = this.steps[this.at + 1];
    this.steps[this.at++] = { state, verdict, ...how };
    if (!known || !sameCodes(known.state, next.state)) this.steps.splice(this.at, Infinity, next);
  }
}
