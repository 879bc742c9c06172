// The sortable table of buses.

const PAGE_ROWS = 300;
const MAX_PRINTED = 3000;
const collator = new Intl.Collator("en", { numeric: true });

class BusTable {
  constructor() {
    const given = { Name: data.names, kV: data.kv, Area: data.areas, Substation: data.substations };
    /** @type {{title: string, value: (bus: number) => ?(string | number), cell?: (bus: number) => (Node | string)[]}[]} */
    this.columns = [
      { title: "Bus", value: (bus) => data.ids[bus], cell: (bus) => [Object.assign(link(bus), { textContent: data.ids[bus], tabIndex: -1 })] },
      ...Object.entries(given).filter((entry) => entry[1]).map(([title, cells]) => ({ title, value: (bus) => cells[bus] })),
      { title: "State", value: (bus) => -this.frame.marks[bus], cell: (bus) => [icon(this.frame.mark(bus)), this.frame.mark(bus).label] },
      { title: "Observed by", value: (bus) => this.frame.reason(bus) },
      { title: "PMUs", value: (bus) => this.frame.devicesAt.get(bus)?.length ?? null },
      { title: "Dark without it", value: (bus) => (this.frame.mark(bus).hasPmu ? this.frame.lost(bus).length : null) },
      ...(hasErrors ? [{ title: "Error", value: (bus) => this.frame.error(bus), cell: (bus) => (this.frame.error(bus) === null ? [] : [errorText(this.frame.error(bus))]) }] : []),
    ];
    this.table = document.querySelector("#buses table");
    const headings = this.columns.map((column) => {
      return element("th", { scope: "col" }, [element("button", { textContent: column.title, onclick: () => this.sortBy(column) })]);
    });
    this.table.tHead.append(element("tr", {}, headings));
    const kinds = [["all", "All buses"], ["pmus", "With a PMU"], ...data.marks.filter((mark) => !mark.hasPmu).map((mark) => [mark.key, mark.label])];
    kinds.push(...RINGS.map((ring) => [ring.label, ring.label]));
    byId("kind").append(...kinds.map(([value, textContent]) => element("option", { value, textContent })));
    byId("kind").onchange = () => this.show(this.frame);
    byId("previous").onclick = () => this.turnTo(this.first - PAGE_ROWS);
    byId("next").onclick = () => this.turnTo(this.first + PAGE_ROWS);
  }

  /** @param {object} column */
  sortBy(column) {
    this.direction = this.sorted === column ? -this.direction : 1;
    this.sorted = column;
    this.columns.forEach((each, at) => {
      this.table.tHead.rows[0].cells[at].ariaSort = each !== column ? null : this.direction > 0 ? "ascending" : "descending";
    });
    this.show(this.frame);
  }

  /** @param {Frame} frame */
  show(frame) {
    const kind = byId("kind").value;
    this.frame = frame;
    const ringed = RINGS.find((ring) => ring.label === kind)?.buses;
    this.rows = allBuses.filter((bus) => kind === "all" || ringed?.has(bus) || kind === (frame.mark(bus).hasPmu ? "pmus" : frame.mark(bus).key));
    if (this.sorted) {
      const values = allBuses.map(this.sorted.value);
      const compare = (a, b) => (typeof a === "number" ? a - b : collator.compare(a, b));
      // Empty cells go last, in either direction.
      this.rows.sort((a, b) => {
        const [first, second] = [values[a], values[b]];
        return first === null || second === null ? (first === null) - (second === null) : this.direction * compare(first, second);
      });
    }
    this.turnTo(0);
  }

  /** @param {number} first */
  turnTo(first) {
    const last = Math.min(first + PAGE_ROWS, this.rows.length);
    this.first = first;
    byId("range").textContent = last ? `${grouped(first + 1)}–${grouped(last)} of ${grouped(this.rows.length)}` : "No buses";
    byId("previous").disabled = first === 0;
    byId("next").disabled = last === this.rows.length;
    this.fill(this.rows.slice(first, last), "");
    this.table.parentElement.scrollTop = 0;
  }

  /** @type {(buses: number[], caption: string) => void} */
  fill(buses, caption) {
    const cell = (column, bus) => element("td", {}, column.cell?.(bus) ?? [`${column.value(bus) ?? ""}`]);
    this.table.caption.textContent = caption;
    this.table.tBodies[0].replaceChildren(...buses.map((bus) => element("tr", {}, this.columns.map((column) => cell(column, bus)))));
  }

  /** A printed page has no pager, so it gets all rows up to a limit, and a caption says which. */
  print() {
    const notable = (bus) => this.frame.mark(bus).hasPmu || this.frame.mark(bus) === DARK;
    const cut = this.rows.length > MAX_PRINTED;
    const rows = (cut ? this.rows.filter(notable) : this.rows).slice(0, MAX_PRINTED);
    const which = cut ? "; only those with a PMU and dark ones are printed" : "";
    this.fill(rows, rows.length < data.buses ? `${grouped(rows.length)} of ${busCount(data.buses)}${which}.` : "");
  }
}
