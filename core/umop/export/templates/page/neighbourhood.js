// Which of the states ahead are drawn. However many there are, only a few are looked for, and fewer are drawn.

const AHEAD = { first: 5, later: 6, alone: 3, columns: 3, surveyed: 24, work: 100_000 };

// One of each kind, so that a goal or a failure is not missed, and the rest evenly spread.
function sample(moves, count, kindOf) {
  if (moves.length <= count + 1) return [...moves];
  const kept = new Set(new Map(moves.map((move) => [kindOf(move.state), move]).reverse()).values());
  // The offset keeps the stride from falling in step with a choice that repeats.
  const stride = Math.floor(moves.length / count);
  for (let n = 0; n < count && kept.size < count; n++) kept.add(moves[n * stride + (n % stride)]);
  return moves.filter((move) => kept.has(move));
}

// Columns for `drawPicture`, whose nodes have the `path` of moves that leads to them.
function neighbourhood(choice, verdictOf, room) {
  const columns = [outcomeColumn(choice, verdictOf)];
  const seen = new Set([choice.state.join()]);
  for (;;) {
    const { nodes } = columns.at(-1);
    for (const node of nodes) {
      node.repeats = sameCodes(node.state, choice.state) ? "as now" : seen.has(node.state.join()) && "as drawn before";
      seen.add(node.state.join());
    }
    if (columns.length >= Math.min(room, AHEAD.columns)) return columns;
    // Going on from all of a crowded column would be a tangle.
    const isCrowded = nodes.length > AHEAD.alone;
    const goesOn = (node) => !node.repeats && verdictOf(node.state).count > 0n && (node.isChosen || !isCrowded);
    const column = laterColumn(choice.model, nodes, goesOn, verdictOf);
    if (!column.nodes.length) return columns;
    columns.push({ title: isCrowded ? "After your pick" : `In ${columns.length + 1} steps`, ...column });
  }
}

function outcomeColumn({ model, survey: { moves, isAll }, move: chosen }, verdictOf) {
  const kindOf = (state) => verdictOf(state).kind;
  const isChosen = ({ state }) => sameCodes(state, chosen.state);
  const drawn = sample(moves, AHEAD.first, kindOf).map((move) => (isChosen(move) ? chosen : move));
  if (!drawn.includes(chosen)) drawn.push(chosen);
  const varies = (_, agent) => drawn.some(({ environment }) => environment[agent] !== chosen.environment[agent]);
  const cause = ({ environment }) =>
    actionNames(model.environment, environment).filter(varies).map((pair) => pair.join(": ")).join(", ");
  const total = isAll ? moves.length : `at least ${Math.max(moves.length, drawn.length)}`;
  return {
    title: "Next",
    remark: (!isAll || drawn.length < moves.length) && `${drawn.length} of ${total} outcomes drawn`,
    nodes: drawn.map((move) => ({
      state: move.state,
      kind: kindOf(move.state),
      from: [0],
      path: [move],
      isChosen: move === chosen,
      caption: cause(move),
    })),
  };
}

// What follows `parents` under the plan's first action in each.
function laterColumn(model, parents, goesOn, verdictOf) {
  const nodes = new Map();
  const share = Math.min(AHEAD.alone, Math.floor(AHEAD.later / parents.filter(goesOn).length));
  let isCut = false;
  parents.forEach((parent, position) => {
    if (!goesOn(parent)) return;
    const { at, count } = verdictOf(parent.state);
    const turn = within(AHEAD.work, () => new Turn(model, parent.state, at(0n)), () => null);
    const { moves, isAll } = turn ? turn.survey(AHEAD.surveyed, AHEAD.work) : { moves: [], isAll: false };
    isCut ||= !isAll || count > 1n;
    const kept = sample(moves, share, (state) => verdictOf(state).kind);
    for (const move of moves) {
      const { state } = move;
      if (nodes.has(state.join())) nodes.get(state.join()).from.push(position);
      else if (!kept.includes(move)) isCut = true;
      else {
        const caption = model.system.length === 1 && `by ${actionText(actionNames(model.system, move.joint))}`;
        nodes.set(state.join(), { state, kind: verdictOf(state).kind, from: [position], path: [...parent.path, move], caption });
      }
    }
  });
  return { nodes: [...nodes.values()], remark: isCut && "and more, not drawn" };
}
