// The step that the user is putting together: one of the plan's actions, the environment's answer, and an outcome.
// `refusal` says why there is no `move`, or why the last change was not made.

const CHOICE_WORK = 2_000_000;
const SURVEY = { outcomes: 100, work: 500_000 };
const ACTIONS_OFFERED = 20;

class Choice {
  // `earlier` is a move to stay close to: the one that was taken from here, or the environment's last.
  constructor(model, { state, verdict }, draws, earlier = {}) {
    Object.assign(this, { model, state, count: verdict.count });
    this.isDrawn = draws && verdict.kind === "covered" && verdict.count > 1n;
    const first = earlier.joint ?? verdict.at(this.isDrawn ? randomBelow(verdict.count) : 0n);
    this.joints = [];
    for (let rank = 0n; rank < verdict.count && rank < ACTIONS_OFFERED; rank++) this.joints.push(verdict.at(rank));
    if (!this.joints.some((joint) => sameCodes(joint, first))) this.joints.splice(-1, 1, first);
    this.environment = earlier.environment;
    this.setJoint(first, earlier.state);
  }

  get move() {
    return this.next && { joint: this.joint, environment: this.environment, state: this.next };
  }

  // Some or all of the outcomes of the chosen action.
  get survey() {
    return (this.knownSurvey ??= this.turn.survey(SURVEY.outcomes, SURVEY.work));
  }

  setJoint(joint, wantedState = this.state) {
    Object.assign(this, { joint, turn: null, next: null, knownSurvey: null });
    this.attempt(() => {
      this.turn = new Turn(this.model, this.state, joint);
      const stuck = this.model.environment.find((_, agent) => !this.turn.options[agent].length);
      const why = stuck ? `${stuck.name} has no action that applies` : "no answer of the environment has an outcome";
      return this.settle({ wanted: this.environment }, wantedState) || `The world stops here: ${why}.`;
    });
  }

  // Change to an outcome that scores lower, if there is one, so that stepping on without choosing gets somewhere.
  favour(score) {
    if (!this.next) return;
    const best = this.survey.moves.reduce((a, b) => (score(b.state) < score(a.state) ? b : a), this.move);
    if (best.state !== this.next) this.attempt(() => this.settle({ wanted: best.environment }, best.state));
  }

  // The other agents keep their actions, and the outcome its values, if they can.
  setEnvironment(agent, action) {
    const wanted = Object.assign([...this.environment], { [agent]: action });
    const refusal = "That action has no outcome here, whatever the others do.";
    this.attempt(() => this.settle({ wanted, insisting: agent }, this.next) || refusal);
  }

  setGroup(assignment) {
    Object.assign(this, { next: assigned(this.next, assignment), refusal: "" });
  }

  setValue(group, unknown, code) {
    this.attempt(() => {
      const next = this.outcomes.withValue(this.next, group, unknown, code);
      this.next = next ?? this.next;
      return next !== null || "No outcome of these actions has that value.";
    });
  }

  settle(wishes, wantedState) {
    const [environment] = this.turn.environments(wishes);
    if (!environment) return false;
    const outcomes = this.turn.outcomes(environment);
    Object.assign(this, { next: outcomes.nearest(wantedState), environment, outcomes });
    return true;
  }

  // `change` gives true, or the reason why it changed nothing.
  attempt(change) {
    const result = within(CHOICE_WORK, change, () => TOO_HARD);
    this.refusal = result === true ? "" : result;
  }
}

// Null if there is none, or if it is too hard to find.
function randomMove(model, { state, verdict }) {
  if (!verdict.count) return null;
  const sample = () => firstOf(new Turn(model, state, verdict.at(randomBelow(verdict.count))).moves(true), 1)[0] ?? null;
  return within(CHOICE_WORK, sample, () => null);
}
