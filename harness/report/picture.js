"use strict";
/* Draws on the graph. Sizes are in pixels, so zooming in separates the nodes without enlarging them. */
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const picture = byId("picture");
const nodes = Array.from({ length: data.points.length / 2 }, (_, i) => i + 1);
const whole = picture.getAttribute("viewBox").split(" ").map(Number);
const at = (v) => [data.points[2 * v - 2], data.points[2 * v - 1]];
const nameOf = (v) => data.names[v] ?? String(v);
const short = (v) => nameOf(v).slice(0, 24);
const ALL_NAMED_UP_TO = 40;
let box = [...whole];

/* Each kind of line, in the order of drawing: its legend, its bend, and whether it has a tip. */
const LINES = {
  skeleton: ["skeleton edge", 0.08, false],
  spanner: ["spanner edge", 0, false],
  tree: ["tree edge", 0, false],
  global: ["global message", 0.16, true],
  local: ["local message", 0, true],
  jump: ["from a part's holder to its splitting node", 0.3, true],
};

function element(name, attributes = {}, ...children) {
  const isShape = ["svg", "path", "circle", "text", "g"].includes(name);
  const made = isShape ? document.createElementNS(picture.namespaceURI, name) : document.createElement(name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.append(...children);
  return made;
}

const pixel = () => box[2] / (picture.clientWidth || 760);
const radius = () => Math.min(7 * pixel(), Math.max(0.9 * pixel(), data.radius));
const pair = (x, y) => `${x.toFixed(1)} ${y.toFixed(1)}`;

/* A line's outline and its tip. Arrows keep to the right, so that both directions show. */
function line(from, to, bend, hasTip, gap, px) {
  const [[x, y], [a, b]] = [from, to];
  const length = Math.hypot(a - x, b - y);
  if (!length) return [`M${pair(x, y - gap)}a${pair(6 * px, 6 * px)} 0 1 1 ${pair(px, 0)}`, ""];
  const [dx, dy] = [(a - x) / length, (b - y) / length];
  const side = hasTip && !bend ? Math.min(2.5 * px, length / 8) : 0;
  const middle = [(x + a) / 2 - dy * (bend * length + side), (y + b) / 2 + dx * (bend * length + side)];
  const trimmed = ([p, q]) => {
    const [s, t] = [p - dy * side, q + dx * side];
    const far = Math.hypot(middle[0] - s, middle[1] - t);
    const [ux, uy, cut] = [(middle[0] - s) / far, (middle[1] - t) / far, hasTip ? Math.min(gap, far / 2) : 0];
    return [s + ux * cut, t + uy * cut, ux, uy];
  };
  const [[s, t], [p, q, ux, uy]] = [trimmed(from), trimmed(to)];
  const tip = Math.min(8 * px, length / 3);
  const corner = (turn) => pair(p + tip * (ux + turn * uy), q + tip * (uy - turn * ux));
  return [
    `M${pair(s, t)}${bend ? `Q${pair(...middle)} ` : "L"}${pair(p, q)}`,
    hasTip && tip > 2 * px ? `M${pair(p, q)}L${corner(0.42)}L${corner(-0.42)}z` : "",
  ];
}

/* Lines of one style, such as "global dropped picked". The more there are, the fainter. */
function strokes(style, pairs) {
  const [, bend, hasTip] = LINES[style.split(" ")[0]];
  const [gap, px] = [radius() + pixel(), pixel()];
  const parts = pairs.map(([u, v]) => line(at(u), at(v), bend, hasTip, gap, px));
  const isLong = bend || pairs.filter(([u, v]) => Math.hypot(at(u)[0] - at(v)[0], at(u)[1] - at(v)[1]) > 120 * px).length > 40;
  const opacity = isLong ? Math.max(0.22, Math.min(1, 9 / Math.sqrt(pairs.length))) : 1;
  return element("g", { class: `${style}${pairs.length > (isLong ? 100 : 400) ? " many" : ""}`, opacity, "data-count": pairs.length },
    element("path", { d: parts.map((part) => part[0]).join(""), class: "line" }),
    element("path", { d: parts.map((part) => part[1]).join(""), class: "tip" }));
}

function text(v, words, lift, style = "label") {
  const [[x, y], px] = [at(v), pixel()];
  const half = 3.6 * words.length * px;
  const inside = x > box[0] && x < box[0] + box[2] ? Math.min(Math.max(x, box[0] + half), box[0] + box[2] - half) : x;
  return element("text", { x: inside, y: y - lift, class: style, "font-size": 11.5 * px, "stroke-width": 3 * px }, words);
}

/* Those nodes whose names do not cover an earlier one. */
function apart(some, px) {
  const covers = (u, v) => Math.abs(at(u)[1] - at(v)[1]) < 12 * px
    && Math.abs(at(u)[0] - at(v)[0]) < 3.8 * (short(u).length + short(v).length) * px;
  return [...some].reduce((kept, v) => (kept.some((u) => covers(u, v)) ? kept : [...kept, v]), []);
}

/* `lines` has pairs of nodes by style, `rings` nodes by style, and `shades` a character a node. */
function draw({ lines, shades, marked, splitting, rings }) {
  const [r, px] = [radius(), pixel()];
  const order = (style) => 10 * /picked|cause/.test(style) + Object.keys(LINES).indexOf(style.split(" ")[0]);
  const styles = Object.keys(lines).sort((a, b) => order(a) - order(b));
  const dots = {};
  for (const v of nodes) (dots[shades[v - 1]] ??= []).push(`M${at(v).join(" ")}h0`);
  const shapes = (some, style, size, outline) => element("path", {
    class: style, "data-count": some.length, d: some.map((v) => outline(...at(v), size)).join(""),
  });
  const square = (x, y, s) => `M${pair(x - s, y - s)}h${2 * s}v${2 * s}h${-2 * s}z`;
  const diamond = (x, y, s) => `M${pair(x - s, y)}l${pair(s, -s)}l${pair(s, s)}l${pair(-s, s)}z`;
  const circle = (x, y, s) => `M${pair(x - s, y)}a${pair(s, s)} 0 1 0 ${pair(2 * s, 0)}a${pair(s, s)} 0 1 0 ${pair(-2 * s, 0)}`;
  const inView = nodes.filter(isInView);
  const named = new Set([...Object.values(rings).reverse().flatMap((some) => some.slice(0, 8)),
    ...(inView.length <= ALL_NAMED_UP_TO ? inView : [])]);
  const isNumbered = splitting.length <= 150 || inView.length <= 300;
  picture.setAttribute("viewBox", box.join(" "));
  byId("scene").replaceChildren(
    ...styles.filter((style) => order(style) < 10).map((style) => strokes(style, lines[style])),
    ...Object.entries(dots).map(([shade, own]) =>
      element("path", { d: own.join(""), class: `dots c${shade}`, "stroke-width": 2 * r, "data-count": own.length })),
    shapes(marked, "marked", r + (r > 2 * px ? 2 : 1) * px, square),
    ...styles.filter((style) => order(style) >= 10).map((style) => strokes(style, lines[style])),
    shapes(splitting.map(([v]) => v), "splitting", isNumbered ? 9 * px : r + 2 * px, diamond),
    ...(isNumbered ? splitting.map(([v, step]) => text(v, step, -4 * px, "number")) : []),
    ...Object.entries(rings).map(([style, some]) =>
      shapes(some, `ring ${style}`, r + (style === "source" ? 3 : 7) * px, circle)),
    ...apart(named, px).map((v) => text(v, short(v), r + 11 * px)),
    element("g", { id: "tip" }));
}

/* A sample of a line, for the legend. */
function sample(style) {
  const [, bend, hasTip] = LINES[style.split(" ")[0]];
  const [outline, tip] = line([1, 5], [27, 5], bend, hasTip, 0, 1);
  return element("svg", { viewBox: "0 0 28 12", class: style },
    element("path", { d: outline, class: "line" }), element("path", { d: tip, class: "tip" }));
}

function look(x, y, width) {
  width = Math.min(whole[2], Math.max(whole[2] / 64, width));
  const height = (width * whole[3]) / whole[2];
  const within = (middle, size, limit) => Math.min(Math.max(0, middle - size / 2), limit - size);
  box = [within(x, width, whole[2]), within(y, height, whole[3]), width, height];
}

const move = (dx, dy, zoom = 1) => look(box[0] + box[2] / 2 + dx, box[1] + box[3] / 2 + dy, box[2] / zoom);

/* Zoom, and leave the point (x, y) where it is on the screen. */
function zoomAround(x, y, factor) {
  const scale = Math.min(whole[2], Math.max(whole[2] / 64, box[2] / factor)) / box[2];
  look(x + (box[0] + box[2] / 2 - x) * scale, y + (box[1] + box[3] / 2 - y) * scale, box[2] * scale);
}

const isInView = (v) => at(v).every((x, i) => x > box[i] && x < box[i] + box[i + 2]);

/* Move as little as will keep a node away from the picture's edge. */
function keepInView(v) {
  const beyond = (x, i) => x - Math.min(box[i] + 0.9 * box[i + 2], Math.max(box[i] + 0.1 * box[i + 2], x));
  move(...at(v).map(beyond));
}

/* Close enough to tell these nodes from their neighbours. */
function lookAt(some, least = 200 * data.radius) {
  if (!some.length) return look(0, 0, whole[2]);
  const [[left, right], [top, bottom]] = [0, 1].map((i) => {
    const along = some.map((v) => at(v)[i]);
    return [along.reduce((a, b) => Math.min(a, b)), along.reduce((a, b) => Math.max(a, b))];
  });
  const width = Math.max(1.3 * (right - left), (1.3 * (bottom - top) * whole[2]) / whole[3], least);
  look((left + right) / 2, (top + bottom) / 2, width);
}

const pointUnder = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(picture.getScreenCTM().inverse());

function nodeUnder(event) {
  const { x, y } = pointUnder(event);
  let [found, least] = [null, radius() + (event.pointerType === "touch" ? 16 : 8) * pixel()];
  for (const v of nodes) {
    const far = Math.hypot(data.points[2 * v - 2] - x, data.points[2 * v - 1] - y);
    if (far < least) [found, least] = [v, far];
  }
  return found;
}
