/* The buttons, fields, keys and pointer, and where the page opens. */
function showScene(view, scene) {
  Object.assign(state, { view, scene });
  state.visited.set(view, scene);
  show();
}

/* The reader moves in time, and the other tabs will follow. */
function goTo(view, scene, round = scene.rounds?.[0] ?? state.round) {
  Object.assign(state, { round, visited: new Map() });
  showScene(view, scene);
}

function roundScene(round) {
  const missing = sceneOf([round, 1, []]);
  if (round > data.chart.rounds) missing.detail = "the run is over, and the nodes only read their last mail";
  else if (data.stride > 1) Object.assign(missing, { isLeftOut: true, detail: `left out of this page, or without messages; ${again(round)} shows it` });
  return views[0].scenes.find((scene) => scene.rounds[0] === round) ?? missing;
}

const showRound = (round) => goTo(views[0], roundScene(round));
const sceneAt = (view, round) => view.scenes[place(view, round)] ?? roundScene(1);
const showView = (view) => showScene(view, state.visited.get(view) ?? sceneAt(view, state.round));

function showWitness(index) {
  const witness = data.witnesses[index];
  Object.assign(state, { witness, node: null, framed: null, hidden: new Set() });
  const skeleton = witness.is_about_marks && views.find(({ title }) => title === "Skeleton");
  const messages = [witness.now, ...witness.earlier].flatMap((delivery) => messagesOf(delivery));
  lookAt(skeleton ? [] : [...witness.nodes, ...messages.flatMap(({ u, v }) => [u, v])]);
  if (skeleton) goTo(skeleton, skeleton.scenes[0], witness.now[0]);
  else showRound(witness.now[0]);
}

function step(by) {
  const { view, view: { scenes }, scene } = state;
  if (view !== views[0]) return goTo(view, scenes[scenes.indexOf(scene) + by] ?? scene);
  // A picked node may receive mail in a round in which nothing is sent.
  const rounds = data.rounds.flatMap(([round]) => (state.node ? [round, round + 1] : [round])), [now] = scene.rounds;
  showRound((by > 0 ? rounds.find((round) => round > now) : rounds.findLast((round) => round < now)) ?? now);
}

const pick = (node) => show(Object.assign(state, { node, witness: null }));

/* Towards the pointer if there is one. The picked node stays in view. */
function zoom(factor, pointer) {
  const node = state.node ?? state.witness?.nodes[0];
  if (pointer) {
    const { x, y } = pointUnder(pointer), staysInView = state.node && isInView(node);
    zoomAround(x, y, factor);
    if (staysInView) keepInView(node);
  } else if (node) look(...at(node), box[2] / factor);
  else move(0, 0, factor);
  paint();
}

const witnessButtons = [...document.querySelectorAll("[data-witness]")];
witnessButtons.forEach((button, i) => (button.onclick = () => showWitness(i)));
for (const view of views) byId("tabs").appendChild(element("button", {}, view.title)).onclick = () => showView(view);
slider.oninput = () => goTo(state.view, state.view.scenes[slider.valueAsNumber]);
byId("back").onclick = () => step(-1);
byId("on").onclick = () => step(1);
byId("closer").onclick = () => zoom(2);
byId("farther").onclick = () => zoom(0.5);
byId("all").onclick = () => zoom(0);
// A round is shown as it is typed. Drawing it on leaving the field would swallow the click that leaves it.
byId("round").max = data.chart.rounds + 1;
byId("round").oninput = ({ target }) => target.value && target.validity.valid && showRound(target.valueAsNumber);
byId("round").onchange = ({ target }) => {
  const round = Math.min(data.chart.rounds + 1, Math.max(1, Math.round(target.valueAsNumber) || 1));
  if (target.value && (state.view !== views[0] || round !== state.scene.rounds[0])) showRound(round);
  else showControls();
};
byId("node").onchange = ({ target }) => {
  const node = nodes.find((v) => nameOf(v) === target.value) ?? null;
  target.setCustomValidity(node || !target.value ? "" : "No node has this name.");
  if (node) look(...at(node), box[2]);
  if (target.reportValidity()) pick(node);
};
for (const chart of byId("charts").querySelectorAll(":scope > svg")) {
  chart.onclick = (event) => {
    const { left, right, width, rounds } = data.chart, edge = chart.getBoundingClientRect();
    const share = (((event.clientX - edge.left) / edge.width) * width - left) / (right - left);
    const view = state.view.scenes.length > 1 ? state.view : views[0];
    const round = Math.min(rounds, Math.max(1, Math.ceil(share * rounds)));
    goTo(view, sceneAt(view, round), round);
  };
}
picture.onkeydown = (event) => {
  const [dx, dy] = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key] ?? [];
  const factor = { "+": 2, "=": 2, "-": 0.5, 0: 0 }[event.key];
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.shiftKey && dx !== undefined) paint(move((dx * box[2]) / 5, (dy * box[3]) / 5));
  else if (dx) step(dx);
  else if (factor !== undefined) zoom(factor);
  else if (event.key === "Escape") pick(null);
  else return;
  event.preventDefault();
};
picture.addEventListener("wheel", (event) => {
  if (!event.deltaY || (event.deltaY > 0 && box[2] === whole[2])) return; // the page scrolls
  event.preventDefault();
  zoom(2 ** (-event.deltaY / (event.deltaMode ? 8 : 250)), event);
}, { passive: false });

/* The latest event of each finger or button that is down, how far they went, and the node pressed. */
const pointers = new Map();
let dragged = 0, pressed = null;
const distance = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
picture.onpointerdown = (event) => {
  if (event.button) return;
  dragged = pointers.size ? Infinity : 0;
  pressed = nodeUnder(event); // before a field that loses the focus moves the picture
  pointers.set(event.pointerId, event);
  picture.setPointerCapture(event.pointerId);
};
picture.onpointermove = (event) => {
  const before = pointers.get(event.pointerId);
  if (before) {
    pointers.set(event.pointerId, event);
    dragged += distance(before, event);
    const other = [...pointers.values()].find((each) => each !== event);
    if (other) return zoom(distance(event, other) / (distance(before, other) || 1), other);
    move((before.clientX - event.clientX) * pixel(), (before.clientY - event.clientY) * pixel());
    return picture.setAttribute("viewBox", box.join(" "));
  }
  const v = nodeUnder(event), value = state.scene.values?.[v - 1];
  const words = v && nameOf(v) + (v in data.names ? ` (id ${v})` : "") + (value ? `: ${value}` : "");
  byId("tip").replaceChildren(v ? text(v, words, -radius() - 18 * pixel()) : "");
};
picture.onpointerup = picture.onpointercancel = (event) => {
  if (!pointers.delete(event.pointerId)) return;
  const isClick = event.type === "pointerup" && dragged < (event.pointerType === "touch" ? 12 : 4);
  if (isClick && (pressed || state.node)) pick(pressed);
  else paint();
};
onresize = paint;

for (const control of document.querySelectorAll("nav, [data-witness]")) control.hidden = false;
const { witness, round, view } = data.opening;
const busy = ({ totals }) => Object.values(totals).reduce((sum, total) => sum + Math.log1p(total), 0);
if (witness !== undefined) showWitness(witness);
else if (view) {
  const opened = views.find(({ title }) => title === view);
  goTo(opened, opened.scenes.at(-1));
} else showRound(round ?? views[0].scenes.reduce((a, b) => (a && busy(a) >= busy(b) ? a : b), null)?.rounds[0] ?? 1);
