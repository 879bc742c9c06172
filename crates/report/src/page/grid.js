// The report's data, and the stage that is shown. A node is identified by its index.

const data = JSON.parse(document.getElementById("data").textContent);

/** @type {(id: string) => HTMLElement} */
const byId = (id) => document.getElementById(id);
/** @type {(count: number) => string} */
const grouped = (count) => count.toLocaleString("en");
/** @type {(count: number) => string} */
const busCount = (count) => `${grouped(count)} ${count === 1 ? "bus" : "buses"}`;
/** @type {(node: number) => string} */
const labelOf = (node) => data.labels[node] ?? data.ids[node];
const optional = new Set(data.optional);
const forbidden = new Set(data.forbidden);
/** The buses that some contingency leaves dark. */
const atRisk = new Set(data.failures.flatMap((failure) => failure.lost));
const allBuses = Array.from({ length: data.buses }, (_, bus) => bus);

/**
 * Strings among the children become text, never markup.
 * @type {(tag: string, properties: object, children?: (Node | string)[]) => HTMLElement}
 */
function element(tag, properties, children = []) {
  const made = Object.assign(document.createElement(tag), properties);
  for (const child of children) made.append(child);
  return made;
}

/** @type {(mark: {outline: string, fill: string, stroke: string}) => SVGElement} */
function icon({ outline, fill, stroke }) {
  const [svg, path] = ["svg", "path"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  svg.setAttribute("viewBox", "-1.8 -1.8 3.6 3.6");
  svg.setAttribute("class", "mark");
  for (const [name, value] of Object.entries({ d: outline, fill, stroke, "stroke-width": data.style.stroke })) {
    path.setAttribute(name, value);
  }
  svg.append(path);
  return svg;
}

/** One stage of a plan, or the only placement. */
class Frame {
  /** @param {number} stage */
  constructor(stage) {
    Object.assign(this, data.frames[stage], { stage });
    /** The buses under each mark. */
    this.groups = data.marks.map(() => []);
    for (const bus of allBuses) this.groups[this.marks[bus]].push(bus);
    /** The devices at each bus that has any. */
    this.devicesAt = new Map(this.devices.map((device) => [device.bus, []]));
    for (const device of this.devices) this.devicesAt.get(device.bus).push(device);
  }

  /** @param {number} bus */
  mark(bus) {
    return data.marks[this.marks[bus]];
  }

  /**
   * In per cent, if it is known. JSON has no infinity, so that comes as text.
   * @type {(bus: number) => ?number}
   */
  error(bus) {
    const error = this.errors?.[bus] ?? null;
    return error === null ? null : Number(error);
  }

  /**
   * The buses that go dark without one or another of this bus's PMUs.
   * @type {(bus: number) => number[]}
   */
  lost(bus) {
    return [...new Set((this.devicesAt.get(bus) ?? []).flatMap((device) => device.lost))];
  }

  /** @type {(bus: number) => string} */
  reason(bus) {
    if (this.mark(bus).hasPmu) return "its own PMU";
    if (this.observers[bus] >= 0) return `the PMU at ${labelOf(this.observers[bus])}`;
    return this.steps[bus]?.text ?? "nothing";
  }
}

/**
 * What the drawing highlights: the selection, the nodes that its observation depends on, and the buses lost without it.
 * @typedef {{at: number[], uses: number[], lost: number[]}} Highlight
 * @typedef {{scale: number, x: number, y: number}} View  A node is at scale × place + (x, y).
 */
