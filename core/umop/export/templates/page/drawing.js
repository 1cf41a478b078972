// The picture: columns of states around the current one, joined by arrows.
// A column is `{title, remark, nodes}`. A node is `{state, kind, from}`, where `from` has positions in the
// column before, and may have `isNow`, `isChosen`, `caption`, `repeats` and `onPick`.

const WHOLE_IN_A_NODE = 4;
const COLUMN_WIDTH = 195;

// How many columns fit beside the current state, which takes the room of about one and a half.
const roomForColumns = () => Math.max(1, Math.floor($("picture").clientWidth / COLUMN_WIDTH - 1.2));

function drawPicture(view, columns, now, before) {
  const drawn = columns.map((column) => drawColumn(view, column, now, before));
  const arrows = shape("svg", { "aria-hidden": true });
  fill("picture", box("columns", arrows, drawn.map(({ frame }) => frame)));
  const origin = arrows.getBoundingClientRect();
  const side = (card, edge) => {
    const place = card.getBoundingClientRect();
    return [place[edge] - origin.left, place.top + place.height / 2 - origin.top];
  };
  columns.forEach(({ nodes }, c) =>
    nodes.forEach(({ from, isChosen, isNow }, n) => {
      for (const source of from) {
        const [[x, y], [u, v]] = [side(drawn[c - 1].cards[source], "right"), side(drawn[c].cards[n], "left")];
        const middle = (x + u - 6) / 2;
        const d = `M${x},${y} C${middle},${y} ${middle},${v} ${u - 6},${v} H${u - 1} m-6,-4 l6,4 l-6,4`;
        arrows.append(shape("path", { d, class: isChosen || isNow ? "edge chosen" : "edge" }));
      }
    }),
  );
}

function shape(tag, attributes) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

// A large state shows only what tells it from its neighbours. What they all change is said once, above them.
function drawColumn(view, { title, remark, nodes }, now, before) {
  const isSmall = !view.atomAt && view.indices.length <= WHOLE_IN_A_NODE;
  const changedIn = (parts, state) => parts.filter(({ indices }) => differIn(indices, state, now));
  const varies = ({ indices }) => nodes.some(({ state }) => differIn(indices, state, nodes[0].state));
  const isShared = nodes.length > 1 && !isSmall;
  const own = isShared ? view.parts.filter(varies) : view.parts;
  const common = isShared ? changedIn(view.parts, nodes[0].state).filter((part) => !varies(part)) : [];
  const summary = ({ state, repeats }) => {
    const shown = isSmall || (isShared && !view.atomAt && own.length <= WHOLE_IN_A_NODE) ? own : changedIn(own, state);
    if (shown.length) return view.excerpt(shown, state, now);
    return !repeats && note(common.length ? "nothing else changes" : "as now");
  };
  const cards = nodes.map((node) =>
    element(
      node.onPick ? "button" : "div",
      { className: `node ${node.kind} ${node.isNow ? "now" : ""} ${node.isChosen ? "chosen" : ""}`, onclick: node.onPick },
      kindTag(node.kind),
      node.repeats && span("tag", node.repeats),
      node.isNow ? view.whole(now, before) : summary(node),
      node.caption && element("span", { className: "caption", title: node.caption }, node.caption),
    ),
  );
  const shared = common.length > 0 && box("common", note("in all of these"), view.excerpt(common, nodes[0].state, now));
  const frame = box(
    nodes[0]?.isNow ? "column wide" : "column",
    element("h3", {}, title),
    box("nodes", shared, cards, remark && note(remark)),
  );
  return { frame, cards };
}
