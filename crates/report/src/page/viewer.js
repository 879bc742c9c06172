// Panning, zooming and picking.

const MAX_SCALE = 400;

class Viewer {
  /** @param {(bus: ?number) => void} onPick */
  constructor(onPick) {
    Object.assign(this, { box: byId("window"), canvas: byId("drawing"), frame: null, highlight: null, cost: 0 });
    this.pointers = new Map();
    this.box.addEventListener("pointerdown", (event) => {
      this.box.setPointerCapture(event.pointerId);
      this.pointers.set(event.pointerId, this.place(event));
      if (this.pointers.size === 1) this.travelled = 0;
    });
    this.box.addEventListener("pointermove", (event) => this.move(event));
    this.box.addEventListener("pointerup", (event) => {
      const pressed = this.pointers.delete(event.pointerId);
      if (pressed && this.travelled < 5) onPick(this.nearest(this.place(event)));
    });
    this.box.addEventListener("pointercancel", (event) => this.pointers.delete(event.pointerId));
    this.box.addEventListener("wheel", (event) => {
      // The wheel alone scrolls the page. A pinch on a touchpad comes with Ctrl too.
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoom(2 ** (-event.deltaY / (event.deltaMode ? 10 : 300)), this.place(event));
    }, { passive: false });
    this.canvas.addEventListener("keydown", (event) => {
      const pan = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[event.key];
      const factor = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 }[event.key];
      if (event.ctrlKey || event.metaKey || !(pan || factor)) return;
      event.preventDefault();
      if (pan) this.pan(...pan);
      else this.zoom(factor);
    });
    this.fit();
    new ResizeObserver(() => (this.moved ? this.refresh() : this.fit())).observe(this.box);
  }

  get size() {
    return { width: this.box.clientWidth, height: this.box.clientHeight, density: devicePixelRatio };
  }

  /** @type {(event: MouseEvent) => number[]} */
  place(event) {
    const { left, top } = this.box.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  /** @type {(size: {width: number, height: number}) => View} */
  whole({ width, height }) {
    const [across, down] = data.size;
    const scale = Math.max(1e-4, Math.min((width - 90) / (across + 0.5), (height - 50) / (down + 0.5), 130));
    return { scale, x: (width - scale * across) / 2, y: (height - scale * down) / 2 };
  }

  fit() {
    this.show(this.whole(this.size));
    this.moved = false;
  }

  /** @type {(x: number, y: number) => void} */
  pan(x, y) {
    this.show({ ...this.view, x: this.view.x + x, y: this.view.y + y });
  }

  /** @type {(factor: number, about?: number[]) => void} */
  zoom(factor, [x, y] = [this.size.width / 2, this.size.height / 2]) {
    const scale = Math.min(MAX_SCALE, Math.max(this.whole(this.size).scale / 2, this.view.scale * factor));
    const change = scale / this.view.scale;
    this.show({ scale, x: x - (x - this.view.x) * change, y: y - (y - this.view.y) * change });
  }

  /**
   * Brings a node into sight, close enough for labels.
   * @type {(node: number) => void}
   */
  reveal(node) {
    const { width, height } = this.size;
    const [x, y] = [data.x[node] * this.view.scale + this.view.x, data.y[node] * this.view.scale + this.view.y];
    if (this.view.scale >= 28 && x > 30 && x < width - 30 && y > 30 && y < height - 30) return;
    const scale = Math.max(this.view.scale, 70);
    this.show({ scale, x: width / 2 - data.x[node] * scale, y: height / 2 - data.y[node] * scale });
  }

  /** @type {(place: number[]) => ?number} */
  nearest([x, y]) {
    const { scale } = this.view;
    const [across, down] = [(x - this.view.x) / scale, (y - this.view.y) / scale];
    let [best, least] = [null, (14 / scale) ** 2];
    for (let bus = 0; bus < data.buses; bus++) {
      const distance = (data.x[bus] - across) ** 2 + (data.y[bus] - down) ** 2;
      if (distance < least) [best, least] = [bus, distance];
    }
    return best;
  }

  /** @type {(event: PointerEvent) => void} */
  move(event) {
    const [now, before] = [this.place(event), this.pointers.get(event.pointerId)];
    if (!before) {
      const bus = this.nearest(now);
      this.box.classList.toggle("pointing", bus !== null);
      this.box.title = bus === null ? "" : [data.ids[bus], data.names?.[bus]].join(" ").trim();
      return;
    }
    const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
    const other = [...this.pointers].find(([id]) => id !== event.pointerId)?.[1];
    this.pointers.set(event.pointerId, now);
    this.travelled += apart(now, before);
    if (other) this.zoom(apart(now, other) / Math.max(1, apart(before, other)), other);
    else this.pan(now[0] - before[0], now[1] - before[1]);
  }

  /**
   * If painting takes longer than a frame, the last picture is transformed until the user stops moving it.
   * @type {(view: View) => void}
   */
  show(view) {
    Object.assign(this, { view, moved: true });
    if (this.cost < 12) return this.refresh();
    const change = view.scale / this.painted.scale;
    const [x, y] = [view.x - this.painted.x * change, view.y - this.painted.y * change];
    this.canvas.style.transform = `translate(${x}px, ${y}px) scale(${change})`;
    clearTimeout(this.rest);
    this.rest = setTimeout(() => this.refresh(), 120);
  }

  refresh() {
    this.request ??= requestAnimationFrame(() => {
      this.request = null;
      const began = performance.now();
      this.paint(this.size, this.view, this.highlight);
      // The browser rasterises later, so the count of buses in sight stands in for that time.
      const share = Math.min(1, (this.whole(this.size).scale / this.view.scale) ** 2);
      this.cost = performance.now() - began + (share * data.buses) / 200;
    });
  }

  /** @type {(size: object, view: View, highlight: ?Highlight) => void} */
  paint(size, view, highlight) {
    new Painter(this.canvas, size, view).paint(this.frame, highlight);
    this.canvas.style.transform = "";
    this.painted = view;
  }

  /** Paints the whole network, finely, for paper. */
  print() {
    const width = 900;
    const size = { width, height: Math.min(700, Math.max(300, (width * (data.size[1] + 1)) / (data.size[0] + 1))), density: 3 };
    this.paint(size, this.whole(size), null);
  }
}
