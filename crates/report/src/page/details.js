// The panel beside the drawing.

const MAX_LINKS = 60;

/** @type {(text: string, ...rest: (Node | string)[]) => HTMLElement} */
const paragraph = (...parts) => element("p", {}, parts);

/** @type {(node: number) => HTMLElement} */
function link(node) {
  if (node >= data.buses) return element("span", { textContent: "a transformer's star point" });
  const button = element("button", { textContent: labelOf(node) });
  button.dataset.bus = node;
  return button;
}

/** @type {(nodes: number[]) => (Node | string)[]} */
function links(nodes) {
  const rest = nodes.length > MAX_LINKS ? [`and ${grouped(nodes.length - MAX_LINKS)} more`] : [];
  return [...nodes.slice(0, MAX_LINKS).flatMap((node) => [link(node), " "]), ...rest];
}

/** @type {(what: string, lost: number[]) => HTMLElement} */
const lossOf = (what, lost) => paragraph(`Without ${what}, ${busCount(lost.length)} ${lost.length === 1 ? "goes" : "go"} dark: `, ...links(lost));

/** @type {(frame: Frame, bus: number) => {parts: Node[], highlight: Highlight}} */
function describeBus(frame, bus) {
  const [mark, observer, step, lost] = [frame.mark(bus), frame.observers[bus], frame.steps[bus], frame.lost(bus)];
  const about = [
    data.names?.[bus],
    data.kv?.[bus] && `${data.kv[bus]} kV`,
    data.substations?.[bus] && `substation ${data.substations[bus]}`,
  ];
  const parts = [
    element("h3", { textContent: `Bus ${data.ids[bus]}` }),
    element("p", { className: "hint", textContent: about.filter(Boolean).join(" · ") }),
    paragraph(icon(mark), mark.label),
  ];
  const neighbours = [];
  data.ends.forEach((node, end) => node === bus && neighbours.push(data.ends[end ^ 1]));
  let uses = neighbours;
  if (mark.hasPmu) {
    const what = frame.lossAt.get(bus)?.at.length > 1 ? "this substation's PMUs" : "this PMU";
    parts.push(paragraph("Its own PMU observes it."), lost.length ? lossOf(what, lost) : paragraph("Nothing goes dark without this PMU alone."));
  } else if (observer >= 0) {
    uses = [observer];
    parts.push(paragraph("The PMU at ", link(observer), " measures the current in the branch to this bus, which gives its voltage."));
  } else if (step) {
    uses = step.uses;
    parts.push(paragraph(`It follows from ${step.text}.`), paragraph("That equation ties it to ", ...links(uses)));
  } else {
    parts.push(paragraph("No PMU measures it, and no equation gives it."));
  }
  if (frame.error(bus) !== null) parts.push(paragraph("The error of its estimated voltage is ", element("b", {}, [errorText(frame.error(bus))]), "."));
  if (neighbours.length) parts.push(paragraph("Neighbours: ", ...links(neighbours)));
  return { parts, highlight: { at: [bus], uses, lost } };
}

/** @type {(failure: {event: string, at: number[], lost: number[]}) => {parts: Node[], highlight: Highlight}} */
function describeFailure({ event, at, lost }) {
  return { parts: [element("h3", { textContent: "Failed contingency" }), lossOf(event, lost)], highlight: { at, uses: [], lost } };
}

/** @type {(frame: Frame) => {parts: Node[], highlight: null}} */
function describeNothing(frame) {
  const hint = "Click a bus to see why it is observed, or a PMU to see what goes dark without it. Drag to pan, and scroll to zoom.";
  const parts = [element("p", { className: "hint", textContent: hint })];
  const dark = frame.groups[data.marks.indexOf(DARK)];
  if (dark.length) parts.push(element("h3", { textContent: "Dark buses" }), paragraph(...links(dark)));
  if (data.failures.length) parts.push(element("h3", { textContent: "Failed contingencies" }));
  data.failures.slice(0, 5 * MAX_LINKS).forEach(({ event, lost }, at) => {
    const button = element("button", { className: "event", textContent: `Without ${event}: ${busCount(lost.length)}` });
    button.dataset.failure = at;
    parts.push(button);
  });
  if (data.failures.length > 5 * MAX_LINKS) parts.push(paragraph(`and ${grouped(data.failures.length - 5 * MAX_LINKS)} more`));
  return { parts: [...parts, ...describeWorst(frame)], highlight: null };
}

/**
 * The buses whose id or name holds the text: equal ids first, then equal names.
 * @type {(text: string) => number[]}
 */
function search(text) {
  const wanted = text.toLowerCase();
  const rank = (bus) => {
    const [id, name] = [data.ids[bus].toLowerCase(), data.names?.[bus]?.toLowerCase() ?? ""];
    return [id === wanted, name === wanted, id.startsWith(wanted), id.includes(wanted) || name.includes(wanted)].indexOf(true);
  };
  const ranked = allBuses.map((bus) => [bus, rank(bus)]).filter((entry) => entry[1] >= 0);
  return ranked.sort((a, b) => a[1] - b[1]).map((entry) => entry[0]);
}

/** @type {(found: number[]) => {parts: Node[], highlight: Highlight}} */
function describeMatches(found) {
  const title = found.length ? `${busCount(found.length)} found` : "No bus matches";
  return { parts: [element("h3", { textContent: title }), paragraph(...links(found))], highlight: { at: found.slice(0, MAX_LINKS), uses: [], lost: [] } };
}
