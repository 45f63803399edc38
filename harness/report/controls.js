/* The buttons, fields, keys and pointer, and where the page opens. */
function showRound(round) {
  const missing = { label: `round ${round.toLocaleString("en")}`, rounds: [round, round], totals: {} };
  if (data.stride > 1) Object.assign(missing, { isLeftOut: true, detail: `left out of this page, or without messages; ${again(round)} shows it` });
  state.view = views[0];
  state.scene = views[0].scenes.find((scene) => scene.rounds[0] === round) ?? missing;
  show();
}

function showView(view, round = state.scene?.rounds?.[0] ?? Infinity) {
  if (!view.scenes.length) return showRound(1);
  Object.assign(state, { view, scene: view.scenes[place(view, round)] });
  show();
}

function showWitness(index) {
  const witness = data.witnesses[index];
  Object.assign(state, { witness, node: null, framed: null, hidden: new Set() });
  const messages = [witness.now, ...witness.earlier].flatMap((delivery) => messagesOf(delivery));
  lookAt([...witness.nodes, ...messages.flatMap(({ u, v }) => [u, v])]);
  showRound(witness.now[0]);
}

function step(by) {
  const { view: { scenes }, scene } = state;
  const next = scenes.includes(scene) ? scenes[scenes.indexOf(scene) + by]
    : by > 0 ? scenes.find(({ rounds }) => rounds[0] > scene.rounds[0]) : scenes.findLast(({ rounds }) => rounds[0] < scene.rounds[0]);
  show((state.scene = next ?? scene));
}

const pick = (node) => show(Object.assign(state, { node, witness: null }));
const zoom = (factor) => show(move(0, 0, factor));

const witnessButtons = [...document.querySelectorAll("[data-witness]")];
witnessButtons.forEach((button, i) => (button.onclick = () => showWitness(i)));
for (const view of views) byId("tabs").appendChild(element("button", {}, view.title)).onclick = () => showView(view);
slider.oninput = () => show((state.scene = state.view.scenes[slider.valueAsNumber]));
byId("back").onclick = () => step(-1);
byId("on").onclick = () => step(1);
byId("closer").onclick = () => zoom(2);
byId("farther").onclick = () => zoom(0.5);
byId("all").onclick = () => zoom(0);
byId("round").onchange = ({ target }) =>
  showRound(Math.min(data.chart.rounds + 1, Math.max(1, Math.round(target.valueAsNumber) || 1)));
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
    showView(state.view.scenes.length > 1 ? state.view : views[0], Math.ceil(share * rounds));
  };
}
picture.onkeydown = (event) => {
  const [dx, dy] = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key] ?? [];
  const factor = { "+": 2, "=": 2, "-": 0.5, 0: 0 }[event.key];
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.shiftKey && dx !== undefined) show(move((dx * box[2]) / 5, (dy * box[3]) / 5));
  else if (dx) step(dx);
  else if (factor !== undefined) zoom(factor);
  else if (event.key === "Escape") pick(null);
  else return;
  event.preventDefault();
};
let dragged = 0;
picture.onpointerdown = () => (dragged = 0);
picture.onpointermove = (event) => {
  if (event.buttons) {
    dragged += Math.hypot(event.movementX, event.movementY);
    move(-event.movementX * pixel(), -event.movementY * pixel());
    return picture.setAttribute("viewBox", box.join(" "));
  }
  const v = nodeUnder(event), value = state.scene.values?.[v - 1];
  const words = v && nameOf(v) + (v in data.names ? ` (id ${v})` : "") + (value ? `: ${value}` : "");
  byId("tip").replaceChildren(v ? text(v, words, -radius() - 18 * pixel()) : "");
};
picture.onclick = (event) => {
  const node = dragged < 4 && nodeUnder(event);
  if (node || (dragged < 4 && state.node)) pick(node);
  else if (dragged) show();
};
onresize = () => show();

for (const control of document.querySelectorAll("nav, [data-witness]")) control.hidden = false;
const { witness, round, view } = data.opening;
const busy = ({ totals }) => Object.values(totals).reduce((sum, total) => sum + Math.log1p(total), 0);
if (witness !== undefined) showWitness(witness);
else if (view) showView(views.find(({ title }) => title === view));
else showRound(round ?? views[0].scenes.reduce((a, b) => (a && busy(a) >= busy(b) ? a : b), null)?.rounds[0] ?? 1);
