// Connects the viewer, the panel and the table to each other and to the page's controls.

for (const part of document.querySelectorAll(".scripted")) part.hidden = false;

const viewer = new Viewer((bus) => select(bus));
const table = new BusTable();
/** @type {?number} */
let selected = null;
/**
 * Where the page was scrolled to when a list brought the reader to the drawing.
 * @type {?number}
 */
let cameFrom = null;

/** @type {(description: {parts: Node[], highlight: ?Highlight}) => void} */
function present({ parts, highlight }) {
  const back = element("button", { id: "back", textContent: "‹ Back", onclick: goBack });
  byId("details").replaceChildren(...(highlight ? [back] : []), ...parts);
  byId("details").scrollTop = 0;
  viewer.highlight = highlight;
  viewer.refresh();
}

/** @type {(bus: ?number) => void} */
function select(bus) {
  selected = bus;
  present(bus === null ? describeNothing(viewer.frame) : describeBus(viewer.frame, bus));
}

/** @type {(stage: number) => void} */
function showStage(stage) {
  const frame = (viewer.frame = new Frame(stage));
  const entries = data.marks.map((mark, kind) => [mark, frame.groups[kind].length]).filter((entry) => entry[1]).reverse();
  const plain = (mark) => (byError() && ["direct", "inferred"].includes(mark.key) ? { ...mark, fill: "none", stroke: SHADES[0].stroke } : mark);
  byId("scale").replaceChildren(...(byError() ? errorLegend(frame) : []));
  byId("legend").replaceChildren(
    ...entries.map(([mark, count]) => element("li", {}, [icon(plain(mark)), `${mark.label} (${grouped(count)})`])),
    element("li", {}, [icon({ outline: "M-1.8 0h3.6", fill: "none", stroke: data.style.measured }), data.style.measuredLabel]),
    ...RINGS.map((ring) => element("li", {}, [icon(ring), `${ring.label} (${grouped(ring.buses.size)})`])),
    ...data.bands.map(({ colour, label, ends }) => {
      return element("li", {}, [icon({ outline: "M-1.8-.5h3.6v1h-3.6z", fill: colour, stroke: "none" }), `${label} (${grouped(ends.length / 2)})`]);
    }),
  );
  for (const part of document.querySelectorAll("[data-stage]")) part.classList.toggle("current", +part.dataset.stage === stage);
  byId("stepper").hidden = data.frames.length === 1;
  byId("stage").textContent = `Stage ${stage + 1} of ${data.frames.length}`;
  byId("earlier").disabled = stage === 0;
  byId("later").disabled = stage === data.frames.length - 1;
  table.show(frame);
  select(selected);
}

/** Scrolls so that the drawing and the panel are both in sight, as far as they fit. */
function showExplorer() {
  const before = scrollY;
  document.querySelector(".explorer").scrollIntoView({ block: "nearest" });
  byId("back")?.scrollIntoView({ block: "nearest" });
  if (scrollY !== before) cameFrom ??= before;
}

function goBack() {
  select(null);
  if (cameFrom !== null) scrollTo({ top: cameFrom });
  cameFrom = null;
}

/** @type {(bus: number) => void} */
function goTo(bus) {
  select(bus);
  viewer.reveal(bus);
  showExplorer();
}

document.addEventListener("click", ({ target }) => {
  const [stage, bus, failure] = ["stage", "bus", "failure"].map((key) => target.closest(`[data-${key}]`)?.dataset[key]);
  if (stage) showStage(+stage);
  if (bus) goTo(+bus);
  if (failure) {
    const { at, lost } = data.failures[failure];
    present(describeFailure(data.failures[failure]));
    viewer.reveal(at[0] ?? lost[0]);
    showExplorer();
  }
});
document.addEventListener("keydown", ({ key }) => key === "Escape" && select(null));
byId("search").addEventListener("input", ({ target }) => {
  if (target.value.trim()) present(describeMatches(search(target.value.trim())));
  else select(null);
});
byId("search").addEventListener("keydown", ({ key, target }) => {
  const [best] = key === "Enter" && target.value.trim() ? search(target.value.trim()) : [];
  if (best !== undefined) goTo(best);
});
byId("colour").hidden = !hasErrors;
byId("colour").onchange = () => showStage(viewer.frame.stage);
byId("zoom-in").onclick = () => viewer.zoom(1.6);
byId("zoom-out").onclick = () => viewer.zoom(1 / 1.6);
byId("fit").onclick = () => viewer.fit();
byId("earlier").onclick = () => showStage(viewer.frame.stage - 1);
byId("later").onclick = () => showStage(viewer.frame.stage + 1);
byId("skip").onclick = (event) => {
  event.preventDefault();
  byId("search").focus();
};

/**
 * The folds that were opened for printing.
 * @type {HTMLDetailsElement[]}
 */
let unfolded = [];
addEventListener("beforeprint", () => {
  const all = byId("print-all").checked;
  document.body.classList.toggle("print-all", all);
  unfolded = [...document.querySelectorAll(all ? "details" : "header details, #bill, #conflicts, #failures, #failures details")].filter((fold) => !fold.open);
  for (const fold of unfolded) fold.open = true;
  viewer.print();
  if (all) table.print();
});
addEventListener("afterprint", () => {
  for (const fold of unfolded) fold.open = false;
  viewer.refresh();
  table.turnTo(table.first);
});

selected = data.focus;
showStage(data.frames.length - 1);
if (selected !== null) viewer.reveal(selected);
