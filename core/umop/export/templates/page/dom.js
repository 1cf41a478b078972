// Making elements. Users' names enter the page as text nodes only, never as markup.

const $ = (id) => document.getElementById(id);

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  for (const child of children.flat()) if (child) node.append(child);
  return node;
}

const box = (className, ...children) => element("div", { className }, ...children);
const span = (className, ...children) => element("span", { className }, ...children);
const note = (...children) => element("p", { className: "note" }, ...children);
const fill = (id, ...children) => $(id).replaceChildren(...children.flat().filter(Boolean));
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${Number(count) === 1 ? "" : "s"}`;

// For the page's own sentences, which quote keywords in backticks.
const prose = (text) => text.split("`").map((part, n) => (n % 2 ? element("code", {}, part) : part));

// Redrawing replaces the controls. Give the keyboard back to the one with the same id.
function keepingFocus(redraw) {
  const id = document.activeElement?.id;
  redraw();
  if (id) $(id)?.focus({ preventScroll: true });
}
