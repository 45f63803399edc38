/* Chooses what is drawn: a view, a position in it, and a witness or a node to highlight. */
const MAX_ARROWS = 4000, FIRST_ROWS = 150, MORE_ROWS = 3000, MAX_SYMBOLS = 300;
const slider = byId("slider");
const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
const sceneOf = ([round, , kinds]) => ({
  label: `round ${round.toLocaleString("en")}`,
  rounds: [round, round],
  totals: Object.fromEntries(kinds.map(([kind, total]) => [kind, total])),
});
const views = [{ title: "Rounds", remark: "", scenes: data.rounds.map(sceneOf) }, ...data.views];
const pinned = [...data.chosen, ...data.witnesses.map(({ now }) => now[0])];
const state = {
  view: views[0], scene: null, witness: null, node: null, framed: null, hidden: new Set(),
  round: Infinity, // where the reader went last; a change of tab leaves it alone
  visited: new Map(), // the scene of each view that was shown since
  content: null, // what `paint` draws
};
const deliveriesIn = (first, last) => data.rounds.filter(([round]) => first <= round && round <= last);

function messagesOf([round, , kinds], emphasis = "") {
  return kinds.flatMap(([kind, , rows]) => rows.split(";").map((row) => {
    const [u, v, ...words] = row.split(" ");
    return { round, kind, u: +u, v: +v, words: words.join(" "), emphasis };
  }));
}

/* The scene's messages, those of a witness first, and whether the page has them all. */
function mailOf({ rounds: [first, last], totals }) {
  const kept = deliveriesIn(first, last);
  let all = kept.flatMap((delivery) => messagesOf(delivery));
  let special = [];
  if (state.witness && first <= state.witness.now[0] && state.witness.now[0] <= last) {
    special = [...messagesOf(state.witness.now, "picked"),
      ...state.witness.earlier.flatMap((delivery) => messagesOf(delivery, "cause")).reverse()];
    const key = ({ round, kind, u, v }) => `${round} ${kind} ${u} ${v}`;
    const taken = new Set(special.map(key));
    all = all.filter((message) => !taken.has(key(message)));
  } else if (state.witness) {
    const picked = new Set(state.witness.nodes);
    const isPicked = ({ u, v }) => picked.has(u) || picked.has(v);
    special = all.filter(isPicked).map((message) => ({ ...message, emphasis: "picked" }));
    all = all.filter((message) => !isPicked(message));
  }
  const onPage = sum(kept.flatMap(([, , kinds]) => kinds.map(([, total]) => total)));
  return {
    messages: [...special, ...all],
    isWhole: kept.every(([, isWhole]) => isWhole) && onPage === sum(Object.values(totals)),
  };
}

/* A node's messages as `inspect` lists them: what is sent in round r is received, or missed, in r + 1. */
function eventsOf(node, [first, last]) {
  if (state.view !== views[0] && last === data.chart.rounds) last += 1; // the last mail
  const ORDER = ["received", "missed", "sent", "dropped"], kept = deliveriesIn(first - 1, last), events = [];
  for (const message of kept.flatMap((delivery) => messagesOf(delivery))) {
    const { round, kind, u, v } = message, isDropped = data.kinds[kind][2];
    if (v === node && round < last) events.push({ ...message, round: round + 1, action: isDropped ? "missed" : "received", emphasis: "cause" });
    if (u === node && round >= first) events.push({ ...message, action: isDropped ? "dropped" : "sent", emphasis: "picked" });
  }
  events.sort((a, b) => a.round - b.round || ORDER.indexOf(a.action) - ORDER.indexOf(b.action));
  const lacksRounds = data.stride > 1 && kept.length <= Math.min(last, data.chart.rounds) - Math.max(1, first - 1);
  return { events, isWhole: !lacksRounds && kept.every(([, isWhole]) => isWhole) };
}

const isShown = ({ kind }) => !state.hidden.has(kind);

/* One arrow for each pair of nodes. A step can have more of them than anyone could read. */
function arrowsOf(messages, most, remarks) {
  const lines = {}, faint = state.node || messages[0]?.emphasis ? " faint" : "";
  for (const { kind, u, v, emphasis } of messages) {
    const [channel, , isDropped] = data.kinds[kind];
    const style = `${channel}${isDropped ? " dropped" : ""}${emphasis ? ` ${emphasis}` : isDropped ? "" : faint}`;
    (lines[style] ??= new Map()).set(u * 2 ** 17 + v, [u, v]);
  }
  for (const [style, own] of Object.entries(lines)) {
    const stride = style.startsWith("global") ? Math.ceil(own.size / most) : 1;
    lines[style] = [...own.values()].filter((_, i) => i % stride === 0);
    if (stride > 1) remarks.push(`One in ${stride} of the ${count(own.size, "global arrow")} is drawn.`);
  }
  return lines;
}

/* The lines of a skeleton, a spanner or a tree. */
function linesOf(scene) {
  const lines = {};
  for (const [style, pairs] of Object.entries(scene.lines ?? {})) {
    for (const pair of pairs) (lines[pair.includes(state.node) ? `${style} picked` : style] ??= []).push(pair);
  }
  return lines;
}

function tally(totals) {
  const sums = { local: 0, global: 0, dropped: 0 };
  for (const [kind, total] of Object.entries(totals)) sums[data.kinds[kind][2] ? "dropped" : data.kinds[kind][0]] += total;
  return `${sums.local.toLocaleString("en")} local and ${count(sums.global, "global message")}`
    + (sums.dropped ? `, ${sums.dropped.toLocaleString("en")} dropped` : "");
}

function list(totals, messages, note = "") {
  const style = (kind) => data.kinds[kind][0] + (data.kinds[kind][2] ? " dropped" : "");
  const named = (kind) => data.kinds[kind][1] + (data.kinds[kind][2] ? " (dropped)" : "");
  const focused = document.activeElement.dataset.kind;
  byId("kinds").replaceChildren(...Object.entries(totals).map(([kind, total]) => {
    const box = element("input", { type: "checkbox", "data-kind": kind });
    box.checked = !state.hidden.has(+kind);
    box.onchange = () => show(state.hidden[box.checked ? "delete" : "add"](+kind));
    return element("label", {}, box, sample(style(kind)), element("b", {}, named(kind)), ` ${total.toLocaleString("en")}`);
  }));
  byId("kinds").querySelector(`[data-kind="${focused}"]`)?.focus();
  const row = ({ round, action, kind, u, v, words, emphasis }) =>
    element("tr", { class: emphasis }, ...[[round.toLocaleString("en")], ...(action ? [[action]] : []), [nameOf(u)], [nameOf(v)],
      [sample(style(kind)), named(kind)], [words.replaceAll(",", ", ")]].map((cell) => element("td", {}, ...cell)));
  let done = 0;
  const extend = (by) => {
    byId("rows").append(...messages.slice(done, (done += by)).map(row));
    byId("more").hidden = done >= messages.length;
    byId("more").textContent = `and ${count(messages.length - done, "more row")}`;
  };
  const notes = note || !messages.length ? [element("tr", {}, element("td", { colspan: 6 }, note || "none"))] : [];
  byId("rows").replaceChildren(...notes);
  extend(state.node ? MORE_ROWS : FIRST_ROWS);
  byId("more").onclick = () => extend(MORE_ROWS);
  byId("whose").textContent = state.node ? `Messages of node ${nameOf(state.node)}` : "Messages";
  byId("when").textContent = state.node ? "Round" : "Sent in";
  byId("event").hidden = !state.node;
  byId("scroller").scrollTo(0, 0);
}

/* Lists the picked node's messages, and returns them. */
function listNode(scene) {
  const { events, isWhole } = eventsOf(state.node, scene.rounds), totals = {};
  for (const { kind, words } of events) totals[kind] = (totals[kind] ?? 0) + Number(words.match(/^(\d+) tokens/)?.[1] ?? 1);
  list(totals, events.filter(isShown), isWhole ? "" : "Some may be missing from this page; hybridsp inspect lists them all.");
  return events;
}

function legend(scene, { lines, marked, splitting, rings }) {
  const key = (style, words) => element("span", {}, element("i", { class: `key ${style}` }), words);
  const keys = new Map();
  for (const style of Object.keys(lines)) {
    const base = style.split(" ")[0];
    const words = style.includes("dropped") ? "dropped" : style.includes("cause") ? state.witness?.cause ?? "received, a round after it was sent"
      : !style.includes("picked") ? LINES[base][0]
      : state.witness ? "from or to the nodes of the witness" : `${scene.totals ? "sent by" : "at"} the selected node`;
    keys.set(words, element("span", {}, sample(style.replace(" faint", "")), words));
  }
  const isStep = Boolean(scene.totals);
  const ramp = element("span", { class: "ramp" }, ...[..."0123456789"].map((shade) => element("i", { class: `c${shade}` })));
  byId("legend").replaceChildren(...[
    ...keys.values(),
    scene.scale && element("span", {}, `${isStep ? "messages" : "estimate"} ${scene.scale[0]}`, ramp, scene.scale[1]),
    scene.scale && scene.shades.includes("x") && key("cx", isStep ? "idle" : "∞"),
    !scene.scale && keys.size && key("con", "end of a line"),
    marked.length && key("marked", "marked"),
    splitting.length && key("splitting", "splitting node, and its step"),
    ...Object.keys(rings).filter((style) => rings[style].length).map((style) => key(style, style === "picked" ? "selected" : style)),
  ].filter(Boolean));
}

function show() {
  const { view, scene } = state, remarks = [view.remark], details = [scene.detail];
  let lines = linesOf(scene);
  if (scene !== state.framed && (scene.lines?.tree || state.framed)) { // each tree fills the picture
    state.framed = scene.lines?.tree && scene;
    lookAt(scene.lines?.tree?.flat() ?? [], 60 * data.radius);
  }
  const listsNode = state.node && scene.rounds;
  byId("listing").hidden = !listsNode && (!scene.totals || scene.isLeftOut);
  const events = listsNode ? listNode(scene) : [];
  if (scene.totals) {
    const { messages, isWhole } = mailOf(scene);
    const [round] = scene.rounds, canGrow = view === views[0] && !pinned.includes(round);
    if (!isWhole) remarks.unshift(`The page has only a sample of these messages${canGrow ? `; ${again(round)} has more` : ""}. The counts are exact.`);
    const arrows = [...events, ...messages.filter(({ u }) => u !== state.node)].filter(isShown);
    lines = arrowsOf(arrows, view === views[0] ? MAX_ARROWS : MAX_ARROWS / 8, remarks);
    if (!scene.isLeftOut) details.push(tally(scene.totals) + (isWhole ? "" : " (a sample is drawn)"));
    if (!listsNode) list(scene.totals, arrows);
  }
  if (view === views[0] && data.stride > 1) {
    remarks.push(`The page holds ${data.rounds.length.toLocaleString("en")} of the ${count(data.busy, "round")} with a message, including the round of every witness.`);
  }
  const shades = scene.shades ?? nodes.map(() => "x");
  for (const [style, pairs] of scene.shades ? [] : Object.entries(lines)) {
    if (!style.includes("faint")) for (const [u, v] of pairs) shades[u - 1] = shades[v - 1] = "on";
  }
  if (state.node && scene.values) details.push(`node ${nameOf(state.node)}: ${scene.values[state.node - 1]}`);
  byId("label").textContent = scene.label;
  byId("detail").textContent = details.filter(Boolean).join(" · ");
  byId("explorer").className = view.title.toLowerCase();
  state.content = { lines, shades, remarks };
  paint();
  showControls();
}

/* All that depends on the zoom. */
function paint() {
  const { scene, content: { lines, shades } } = state, remarks = [...state.content.remarks];
  const legible = (some, what) => {
    if (some.length * (box[2] / whole[2]) ** 2 <= MAX_SYMBOLS) return some;
    remarks.push(`Zoom in to see the ${count(some.length, what)}.`);
    return [];
  };
  const marked = legible(scene.marked ?? data.marked, "marked node");
  const rings = { source: legible(data.sources, "source"), root: scene.root ? [scene.root] : [],
    witness: state.witness?.nodes ?? [], picked: state.node ? [state.node] : [] };
  const drawn = { lines, shades, rings, marked, splitting: scene.splitting ?? [] };
  draw(drawn);
  legend(scene, drawn);
  picture.classList.toggle("zoomed", box[2] < whole[2]);
  byId("remark").textContent = remarks.join(" ");
}

function showControls() {
  const { view, scene } = state, { left, right, rounds } = data.chart;
  slider.max = view.scenes.length - 1;
  slider.value = view.scenes.includes(scene) ? view.scenes.indexOf(scene) : place(view, scene.rounds[0]);
  slider.disabled = byId("back").disabled = byId("on").disabled = view.scenes.length < 2;
  slider.setAttribute("aria-valuetext", scene.label);
  byId("round").value = view === views[0] ? scene.rounds[0] : "";
  byId("node").value = state.node ? nameOf(state.node) : "";
  byId("node").setCustomValidity("");
  [...byId("tabs").children].forEach((tab, i) => tab.setAttribute("aria-pressed", views[i] === view));
  witnessButtons.forEach((button, i) => button.setAttribute("aria-pressed", data.witnesses[i] === state.witness));
  const x = (passed) => left + (right - left) * Math.min(1, passed / rounds);
  const [first, last] = scene.rounds ?? [1, rounds];
  for (const band of document.querySelectorAll(".band")) {
    band.setAttribute("x", x(first - 1));
    band.setAttribute("width", first === 1 && last === rounds ? 0 : Math.max(2, x(last) - x(first - 1)));
  }
}

const again = (round) => data.again.replace(/%(?=[^%]*$)/, round);

/* The first position that does not end before a round. */
function place({ scenes }, round) {
  const index = scenes.findIndex((scene) => scene.rounds && scene.rounds[1] >= round);
  return index < 0 ? scenes.length - 1 : index;
}
