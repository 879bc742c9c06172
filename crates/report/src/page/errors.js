// Each bus's error: its colour, its text, and the list of the worst.

/** From light to dark, so that the order shows without colour too. Each ends at a multiple of the limit. */
const SHADES = [
  { upTo: 0.1, fill: "#f2f5f0", stroke: "#7d8b84" },
  { upTo: 0.3, fill: "#fff0a8", stroke: "#9c8a2e" },
  { upTo: 1, fill: "#fdb863", stroke: "#9a5b00" },
  { upTo: 10, fill: "#e0452b", stroke: "#7f1a08" },
  { upTo: Infinity, fill: "#5b0f4d", stroke: "#2b0424" },
];
const MAX_WORST = 8;
const hasErrors = data.frames.some((frame) => frame.errors);

/** @type {(error: number) => string} */
const errorText = (error) => (error < Infinity ? `${error.toLocaleString("en", { maximumSignificantDigits: 3 })}%` : "unbounded");
/** @type {(error: number) => object} */
const shadeOf = (error) => SHADES.find((shade) => error <= shade.upTo * data.errorLimit * (1 + 1e-6));
/** @type {() => boolean} */
const byError = () => hasErrors && byId("colour").value === "error";
/**
 * Only a required bus is judged by its error.
 * @type {(frame: Frame, bus: number) => ?number}
 */
const judged = (frame, bus) => (optional.has(bus) ? null : frame.error(bus));

/**
 * The shade that colours a bus, if any does. A PMU keeps its own colour unless it is over the limit.
 * @type {(frame: Frame, bus: number) => ?object}
 */
function shadeAt(frame, bus) {
  const error = byError() ? judged(frame, bus) : null;
  const shade = error === null ? null : shadeOf(error);
  return shade?.upTo <= 1 && frame.mark(bus).hasPmu ? null : shade;
}

/** @type {(frame: Frame) => HTMLElement[]} */
function errorLegend(frame) {
  const counts = new Map(SHADES.map((shade) => [shade, 0]));
  for (const error of allBuses.map((bus) => judged(frame, bus))) {
    if (error !== null) counts.set(shadeOf(error), counts.get(shadeOf(error)) + 1);
  }
  return SHADES.map((shade, at) => {
    const [words, { upTo }] = shade.upTo < Infinity ? [at ? "to" : "Error up to", shade] : ["above", SHADES[at - 1]];
    const swatch = icon({ ...shade, outline: "M-1.6-.8h3.2v1.6h-3.2z" });
    return element("li", {}, [swatch, `${words} ${errorText(upTo * data.errorLimit)} (${grouped(counts.get(shade))})`]);
  });
}

/** @type {(frame: Frame) => Node[]} */
function describeWorst(frame) {
  const known = allBuses.filter((bus) => judged(frame, bus) !== null);
  const worst = known.sort((a, b) => frame.error(b) - frame.error(a) || 0).slice(0, MAX_WORST);
  const line = (bus) => paragraph(icon({ ...frame.mark(bus), ...shadeOf(frame.error(bus)) }), link(bus), ` ${errorText(frame.error(bus))}`);
  return worst.length ? [element("h3", { textContent: "Largest errors" }), ...worst.map(line)] : [];
}
