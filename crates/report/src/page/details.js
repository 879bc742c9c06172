// The panel beside the drawing.

const MAX_LINKS = 60;
const MAX_EVENTS = 10;

/** @type {(text: string, ...rest: (Node | string)[]) => HTMLElement} */
const paragraph = (...parts) => element("p", {}, parts);

/** @type {(node: number) => HTMLElement} */
function link(node) {
  if (node >= data.buses) return element("span", { textContent: "a transformer's star point" });
  const button = element("button", { textContent: labelOf(node) });
  button.dataset.bus = node;
  return button;
}

/** @type {(nodes: number[], shown?: number) => (Node | string)[]} */
function links(nodes, shown = MAX_LINKS) {
  const first = nodes.slice(0, shown).flatMap((node) => [link(node), " "]);
  if (nodes.length <= shown) return first;
  const more = element("button", { className: "more", textContent: `and ${grouped(nodes.length - shown)} more` });
  more.onclick = () => more.replaceWith(...links(nodes.slice(shown), 10 * MAX_LINKS));
  return [...first, more];
}

/** @type {(what: string, lost: number[]) => HTMLElement} */
const lossOf = (what, lost) => paragraph(`Without ${what}, ${busCount(lost.length)} ${lost.length === 1 ? "goes" : "go"} dark: `, ...links(lost));

/** @type {(device: object, at: number, all: object[]) => HTMLElement[]} */
function describeDevice({ wires, lost, installed, role }, at, all) {
  const what = data.buysSubstations ? "this substation's PMUs" : "this PMU";
  const parts = [];
  if (wires) {
    const name = `${all.length > 1 ? `PMU ${at + 1} of ${all.length}` : "It"}${installed ? " (installed)" : ""}`;
    const ends = wires.flatMap(([far, text]) => [...(far === null ? [] : [link(far)]), text ? ` ${text} ` : " "]);
    parts.push(element("p", { className: "device" }, wires.length ? [`${name} measures the currents to `, ...ends] : [`${name} measures no current.`]));
  }
  parts.push(lost.length ? lossOf(what, lost) : paragraph(`In the intact network, nothing goes dark without ${what} alone.`));
  if (role) parts.push(paragraph(role));
  return parts;
}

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
    parts.push(paragraph("Its own PMU observes it."), ...frame.devicesAt.get(bus).flatMap(describeDevice));
  } else if (observer >= 0) {
    uses = [observer];
    parts.push(paragraph("The PMU at ", link(observer), " measures the current in the branch to this bus, which gives its voltage."));
  } else if (step) {
    uses = step.uses;
    parts.push(paragraph(`It follows from ${step.text}.`), paragraph("That equation ties it to ", ...links(uses)));
  } else {
    parts.push(paragraph("No PMU measures it, and no equation gives it."));
  }
  if (forbidden.has(bus)) parts.push(paragraph("No new PMU is allowed here."));
  if (atRisk.has(bus)) parts.push(paragraph("It goes dark in:"), ...failureButtons(({ lost }) => lost.includes(bus)));
  if (frame.error(bus) !== null) parts.push(paragraph("The error of its estimated voltage is ", element("b", {}, [errorText(frame.error(bus))]), "."));
  if (neighbours.length) parts.push(paragraph("Neighbours: ", ...links(neighbours)));
  return { parts, highlight: { at: [bus], uses, lost } };
}

/** @type {(failure: {event: string, at: number[], lost: number[]}) => {parts: Node[], highlight: Highlight}} */
function describeFailure({ event, at, lost }) {
  return { parts: [element("h3", { textContent: "Failed contingency" }), lossOf(event, lost)], highlight: { at, uses: [], lost } };
}

/**
 * The first few of the wanted failures, and a link to the list of them all.
 * @type {(wanted: (failure: object) => boolean) => HTMLElement[]}
 */
function failureButtons(wanted) {
  const found = [...data.failures.entries()].filter(([, failure]) => wanted(failure));
  const buttons = found.slice(0, MAX_EVENTS).map(([at, { event, lost }]) => {
    const button = element("button", { className: "event", textContent: `Without ${event}: ${busCount(lost.length)}` });
    button.dataset.failure = at;
    return button;
  });
  const rest = element("a", { href: "#failures", textContent: `and ${grouped(found.length - MAX_EVENTS)} more` });
  rest.onclick = () => void (byId("failures").open = true);
  return found.length > MAX_EVENTS ? [...buttons, paragraph(rest)] : buttons;
}

/** @type {(frame: Frame) => {parts: Node[], highlight: null}} */
function describeNothing(frame) {
  const hint = "Click a bus to see why it is observed, or a PMU to see what goes dark without it. Drag to pan. To zoom, pinch, or scroll with Ctrl held down.";
  const parts = [element("p", { className: "hint", textContent: hint })];
  const dark = frame.groups[data.marks.indexOf(DARK)];
  if (dark.length) parts.push(element("h3", { textContent: "Dark buses" }), paragraph(...links(dark)));
  if (data.failures.length) parts.push(element("h3", { textContent: "Failed contingencies" }));
  parts.push(...failureButtons(() => true));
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
