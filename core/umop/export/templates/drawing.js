// The graph of a small plan, in rows by distance from the initial states.

const BOX = { width: 176, height: 50, gapX: 40, gapY: 44, letters: 24 };

function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const targetsOf = (vertex) => new Set(Object.values(vertex.moves).flat().map(([target]) => target));

function layOut(vertices, initial) {
  const depths = vertices.map((_, number) => (number < initial ? 0 : null));
  const rows = [];
  vertices.forEach((vertex, number) => {
    (rows[depths[number]] ??= []).push(number);
    for (const target of targetsOf(vertex)) depths[target] ??= depths[number] + 1;
  });
  const [stepX, stepY] = [BOX.width + BOX.gapX, BOX.height + BOX.gapY];
  const width = Math.max(...rows.map((row) => row.length)) * stepX + 2 * BOX.gapX;
  const centres = depths.map((depth, number) => ({
    x: width / 2 + (rows[depth].indexOf(number) - (rows[depth].length - 1) / 2) * stepX,
    y: (depth + 0.5) * stepY,
  }));
  return { centres, width, height: rows.length * stepY };
}

function edgePath(from, to) {
  const [w, h] = [BOX.width / 2, BOX.height / 2];
  if (from === to) return `M${from.x + w},${from.y - 10} c30,-14 30,34 0,20`;
  if (to.y > from.y) return `M${from.x},${from.y + h} L${to.x + (from.x - to.x) / 8},${to.y - h}`;
  if (to.y === from.y) {
    const side = Math.sign(to.x - from.x);
    const y = from.y + side * h;
    return `M${from.x + side * 40},${y} Q${(from.x + to.x) / 2},${y + side * 36} ${to.x - side * 40},${y}`;
  }
  return `M${from.x - w},${from.y} C${from.x - w - 45},${from.y} ${to.x - w - 45},${to.y} ${to.x - w},${to.y}`;
}

function twoLines(text) {
  if (text.length <= BOX.letters) return [text];
  const space = text.lastIndexOf(" ", BOX.letters);
  const end = space > 0 ? space : BOX.letters;
  const rest = text.slice(end).trim();
  return [text.slice(0, end), rest.length > BOX.letters ? rest.slice(0, BOX.letters - 1) + "…" : rest];
}

function drawGraph(vertices, initial, onPick) {
  const { centres, width, height } = layOut(vertices, initial);
  const arrow = { id: "arrow", refX: 8, refY: 4, markerWidth: 8, markerHeight: 8, orient: "auto" };
  const svg = shape("svg", { viewBox: `0 0 ${width} ${height}`, width }, shape("marker", arrow));
  svg.style.minWidth = `${0.7 * width}px`;
  svg.firstChild.append(shape("path", { d: "M0,0 L8,4 L0,8 z" }));
  vertices.forEach((vertex, number) => {
    const from = centres[number];
    const paths = [...targetsOf(vertex)].map((target) => edgePath(from, centres[target]));
    if (number < initial) paths.push(`M${from.x},4 V${from.y - BOX.height / 2}`);
    for (const d of paths) svg.append(shape("path", { class: "edge", d, "data-key": vertex.key }));
  });
  vertices.forEach((vertex, number) => {
    const { x, y } = centres[number];
    const lines = twoLines(vertex.text);
    const box = shape(
      "g",
      { class: `state ${vertex.kind}`, tabindex: 0, role: "button", "data-key": vertex.key },
      shape("title", {}, vertex.text),
      shape("rect", { x: x - BOX.width / 2, y: y - BOX.height / 2, width: BOX.width, height: BOX.height, rx: 9 }),
      ...lines.map((line, row) => shape("text", { x, y: y + 4 + 16 * (row - (lines.length - 1) / 2) }, line)),
    );
    box.onclick = () => onPick(vertex);
    box.onkeydown = (event) => event.key === "Enter" && onPick(vertex);
    svg.append(box);
  });
  return svg;
}
