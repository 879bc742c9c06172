// Paints the network on a canvas.

const MAX_LABELS = 700;
const DARK = data.marks.find((mark) => mark.key === "dark");
const CIRCLE = "M-1.7 0a1.7 1.7 0 1 0 3.4 0a1.7 1.7 0 1 0-3.4 0z";
/** What is painted beneath some buses' own marks. */
const RINGS = [
  { buses: atRisk, label: "Dark in a contingency", outline: CIRCLE, fill: "#fbe3d1", stroke: "#d55e00" },
  { buses: forbidden, label: "Forbidden", outline: `${CIRCLE}M-1.2-1.2l2.4 2.4`, fill: "#0000", stroke: "#1c2630" },
].filter((ring) => ring.buses.size);
const outlines = new Map([...data.marks, ...RINGS].map((mark) => [mark, new Path2D(mark.outline)]));

class Painter {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {{width: number, height: number, density: number}} size
   * @param {View} view
   */
  constructor(canvas, { width, height, density }, view) {
    Object.assign(canvas, { width: Math.round(width * density), height: Math.round(height * density) });
    Object.assign(this, { width, height, density, view, pen: canvas.getContext("2d") });
    this.radius = Math.min(8, Math.max(0.6, 0.7 * Math.sqrt(view.scale), 0.16 * view.scale));
    this.pen.scale(density, density);
    this.pen.lineJoin = "round";
  }

  /** @type {(node: number) => number} */
  x(node) {
    return data.x[node] * this.view.scale + this.view.x;
  }

  /** @type {(node: number) => number} */
  y(node) {
    return data.y[node] * this.view.scale + this.view.y;
  }

  /** @type {(a: number, b?: number) => boolean} */
  inSight(a, b = a) {
    const [x1, x2, y1, y2] = [this.x(a), this.x(b), this.y(a), this.y(b)];
    return Math.max(x1, x2) > -20 && Math.min(x1, x2) < this.width + 20
      && Math.max(y1, y2) > -20 && Math.min(y1, y2) < this.height + 20;
  }

  /** @type {(frame: Frame, highlight: ?Highlight) => void} */
  paint(frame, highlight) {
    const { at, uses, lost } = highlight ?? { at: [], uses: [], lost: [] };
    const picked = [...new Set([...at, ...lost, ...uses])].filter((node) => node < data.buses);
    const groups = frame.groups.map((group) => group.filter((bus) => this.inSight(bus)));
    this.branches(frame);
    for (const ring of RINGS) this.marks(ring, [...ring.buses].filter((bus) => this.inSight(bus)), Math.max(this.radius, 2));
    this.buses(frame, groups.flat(), this.radius);
    if (highlight) {
      this.pen.fillStyle = "#ffffff99";
      this.pen.fillRect(0, 0, this.width, this.height);
      const [radius, dark] = [Math.max(this.radius, 4.5), new Set(lost)];
      this.buses(frame, picked.filter((bus) => !dark.has(bus)), radius);
      this.marks(DARK, lost, radius);
      for (const node of at) this.ring(node, 2.1 * radius);
    }
    const shown = groups.reduce((sum, group) => sum + group.length, 0);
    const roomy = shown <= (this.view.scale >= 25 ? MAX_LABELS : 150);
    const others = roomy ? groups.toReversed().flat() : [];
    this.labels(frame, picked.slice(0, MAX_LABELS), others, highlight ? "#8a949e" : "#1c2630");
  }

  /** @type {(frame: Frame) => void} */
  branches({ observers }) {
    const observes = (a, b) => observers[a] === b || observers[b] === a;
    for (const { ends, colour, width } of data.bands) this.lines(ends, colour, width, () => true);
    this.lines(data.ends, data.style.branch, 0.2, (a, b) => !observes(a, b));
    this.lines(data.ends, data.style.measured, 0.3, observes);
  }

  /** @type {(ends: number[], colour: string, width: number, wanted: (a: number, b: number) => boolean) => void} */
  lines(ends, colour, width, wanted) {
    const { pen } = this;
    Object.assign(pen, { strokeStyle: colour, lineWidth: width * this.radius + 0.1 });
    pen.beginPath();
    for (let end = 0, drawn = 0; end < ends.length; end += 2) {
      const [a, b] = [ends[end], ends[end + 1]];
      if (!wanted(a, b) || !this.inSight(a, b)) continue;
      pen.moveTo(this.x(a), this.y(a));
      pen.lineTo(this.x(b), this.y(b));
      // Browsers stroke many short paths much faster than one long one.
      if (++drawn % 64 === 0) {
        pen.stroke();
        pen.beginPath();
      }
    }
    pen.stroke();
  }

  /**
   * Buses over the error limit are painted last and larger, so that they show in a dense drawing.
   * @type {(frame: Frame, buses: number[], radius: number) => void}
   */
  buses(frame, buses, radius) {
    const layers = [...SHADES.filter((shade) => shade.upTo <= 1), null, ...SHADES.filter((shade) => shade.upTo > 1)];
    const groups = new Map(layers.map((shade) => [shade, data.marks.map(() => [])]));
    for (const bus of buses) groups.get(shadeAt(frame, bus))[frame.marks[bus]].push(bus);
    for (const [shade, kinds] of groups) {
      const size = shade?.upTo > 1 ? Math.max(1.3 * radius, 5) : radius;
      kinds.forEach((group, kind) => this.marks(data.marks[kind], group, size, shade ?? data.marks[kind]));
    }
  }

  /** @type {(mark: object, buses: number[], radius: number, colours?: {fill: string, stroke: string}) => void} */
  marks(mark, buses, radius, { fill, stroke } = mark) {
    const { pen, density } = this;
    pen.save();
    Object.assign(pen, { fillStyle: fill, strokeStyle: stroke, lineWidth: data.style.stroke });
    for (const bus of buses) {
      // At this size no shape can be seen.
      if (radius < 2) {
        pen.fillRect(this.x(bus) - 0.8 * radius, this.y(bus) - 0.8 * radius, 1.6 * radius, 1.6 * radius);
        continue;
      }
      pen.setTransform(radius * density, 0, 0, radius * density, this.x(bus) * density, this.y(bus) * density);
      pen.fill(outlines.get(mark));
      pen.stroke(outlines.get(mark));
    }
    pen.restore();
  }

  /** @type {(node: number, radius: number) => void} */
  ring(node, radius) {
    Object.assign(this.pen, { strokeStyle: "#1c2630", lineWidth: 2 });
    this.pen.beginPath();
    this.pen.arc(this.x(node), this.y(node), radius, 0, 2 * Math.PI);
    this.pen.stroke();
  }

  /**
   * Each label goes on the freest side of its bus that is not taken, or is left out.
   * @type {(frame: Frame, picked: number[], others: number[], ink: string) => void}
   */
  labels(frame, picked, others, ink) {
    const { pen, radius } = this;
    const size = Math.min(13, 7 + 0.8 * radius);
    const urgent = new Set(picked);
    const buses = [...new Set([...picked, ...others])];
    const taken = buses.map((bus) => [this.x(bus), this.y(bus), 0.8 * radius, 0.8 * radius]);
    const free = ([x, y, w, h]) => x > w && x < this.width - w
      && taken.every((box) => Math.abs(x - box[0]) > w + box[2] || Math.abs(y - box[1]) > h + box[3]);
    Object.assign(pen, { textAlign: "center", textBaseline: "middle", strokeStyle: "#fff", lineWidth: 3 });
    for (const bus of buses) {
      const bold = frame.mark(bus).hasPmu;
      pen.font = `${bold ? "bold " : ""}${size}px system-ui, sans-serif`;
      const [w, h] = [pen.measureText(labelOf(bus)).width / 2, 0.4 * size];
      const gap = (bus === picked[0] ? 2.4 * Math.max(radius, 4.5) : (bold ? 1.5 : 1.1) * radius) + 2;
      const boxes = [0, 45, -45, 90, -90, 135, -135, 180].map((turn) => {
        const angle = ((data.sides[bus] + turn) * Math.PI) / 180;
        return [this.x(bus) + Math.cos(angle) * (gap + w), this.y(bus) + Math.sin(angle) * (gap + h), w, h];
      });
      const box = boxes.find(free) ?? (bus === picked[0] && boxes[0]);
      if (!box) continue;
      taken.push(box);
      pen.fillStyle = urgent.has(bus) ? "#1c2630" : ink;
      pen.strokeText(labelOf(bus), box[0], box[1]);
      pen.fillText(labelOf(bus), box[0], box[1]);
    }
  }
}
