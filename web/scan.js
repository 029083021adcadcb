// The page of a scan: the loops, which can be filtered, beside the sources in which they are marked.

/**
 * @typedef {{file: string, line: number, column: number, function: string, class: string, reason: string,
 *   assumptions: {text: string}[], condition: string | null, accepted?: boolean, justification?: string,
 *   place: string}} LoopRow
 * @typedef {{summary: string[], command: string, rows: LoopRow[], unread: {error: string}[],
 *   sources: [string, string | null][]}} ScanData
 */

const CLASS_NAMES = {
  endless: "endless", conditional: "ends if", open: "open", waits: "waits for input", accepted: "accepted", ends: "ends",
};
/** How many loops the list grows by. */
const LOOPS_AT_ONCE = 500;

/** @param {LoopRow} row @returns {string} */
function placeOf(row) {
  return `${row.file}:${row.line}:${row.column} [${row.function}]`;
}

/** Sets what stands in backticks as code. @param {Element} parent @param {string} text */
function addProse(parent, text) {
  for (const [index, part] of text.split("`").entries()) add(parent, index % 2 ? "code" : "span", {}, part);
}

class ScanPage {
  /** @param {ScanData} data */
  constructor(data) {
    this.data = data;
    this.sources = new Map(data.sources);
    this.files = /** @type {HTMLSelectElement} */ (byId("files"));
    this.search = /** @type {HTMLInputElement} */ (byId("search"));
    this.listing = new Listing(byId("listing"), byId("sheet"), (line, number) => this.mark(line, number));
    /** The loops of the file in sight, by line. @type {Map<number, LoopRow[]>} */
    this.marks = new Map();
    /** @type {Map<LoopRow, Element>} */
    this.entries = new Map();
    /** @type {LoopRow | undefined} */
    this.chosen = undefined;
    const hasFindings = data.rows.some((row) => row.class !== "ends");
    this.classes = new Set(Object.keys(CLASS_NAMES).filter((name) => name !== "ends" || !hasFindings));
    this.limit = LOOPS_AT_ONCE;
  }

  start() {
    const { summary, unread, rows } = this.data;
    document.title = `synth scan: ${summary[0]}`;
    byId("headline").textContent = summary[0];
    byId("overview").textContent = summary.slice(1).join("\n");
    for (const { error } of unread) add(byId("unread"), "li", {}, error);
    for (const file of this.sources.keys()) add(this.files, "option", { value: file }, file);
    for (const [name, label] of Object.entries(CLASS_NAMES)) this.addFilter(name, label);
    this.search.addEventListener("input", () => this.list(LOOPS_AT_ONCE));
    byId("more").addEventListener("click", () => this.list(this.limit + LOOPS_AT_ONCE));
    this.files.addEventListener("change", () => {
      const first = rows.find((row) => row.file === this.files.value);
      if (first) this.choose(first, true);
    });
    this.list(LOOPS_AT_ONCE);
    if (rows.length > 0) this.choose(rows[0], true);
  }

  /** @param {string} name @param {string} text */
  addFilter(name, text) {
    const count = this.data.rows.filter((row) => row.class === name).length;
    if (count === 0) return;
    const label = add(byId("classes"), "label", { class: name });
    const box = /** @type {HTMLInputElement} */ (add(label, "input", { type: "checkbox", name }));
    add(label, "span", {}, `${text} (${count})`);
    box.checked = this.classes.has(name);
    box.addEventListener("change", () => {
      this.classes[box.checked ? "add" : "delete"](name);
      this.list(LOOPS_AT_ONCE);
    });
  }

  /** @param {number} limit */
  list(limit) {
    const words = this.search.value.toLowerCase().split(/\s+/);
    const matching = this.data.rows.filter((row) => {
      const text = `${placeOf(row)} ${row.reason}`.toLowerCase();
      return this.classes.has(row.class) && words.every((word) => text.includes(word));
    });
    this.limit = limit;
    this.entries.clear();
    byId("loops").replaceChildren();
    byId("matches").textContent = `${matching.length} of ${this.data.rows.length}`;
    byId("more").hidden = matching.length <= limit;
    for (const row of matching.slice(0, limit)) {
      const entry = add(byId("loops"), "button", { class: row.class, "aria-current": String(row === this.chosen) });
      add(entry, "div", { class: "faint" }, placeOf(row));
      addProse(add(entry, "div"), row.reason);
      entry.addEventListener("click", () => this.choose(row, true));
      this.entries.set(row, entry);
    }
  }

  /** @param {Element} line @param {number} number */
  mark(line, number) {
    const rows = this.marks.get(number);
    if (!rows) return;
    line.className = `marked ${rows[0].class}${rows.some((row) => row === this.chosen) ? " chosen" : ""}`;
    for (const row of rows) {
      const mark = add(line, "button", { class: row.class });
      addProse(mark, row.reason);
      mark.addEventListener("click", () => this.choose(row, false));
    }
  }

  /** @param {string} file */
  open(file) {
    this.files.value = file;
    this.marks.clear();
    for (const row of this.data.rows.filter((own) => own.file === file)) {
      this.marks.set(row.line, [...(this.marks.get(row.line) ?? []), row]);
    }
    this.listing.load(this.sources.get(file) ?? "This file could not be opened.");
  }

  /** @param {LoopRow} row @param {boolean} scrolls */
  choose(row, scrolls) {
    if (this.chosen?.file !== row.file) this.open(row.file);
    if (this.chosen) this.entries.get(this.chosen)?.setAttribute("aria-current", "false");
    this.entries.get(row)?.setAttribute("aria-current", "true");
    this.chosen = row;
    this.describe(row);
    if (scrolls) this.listing.goTo(row.line);
    else this.listing.draw();
  }

  /** @param {LoopRow} row */
  describe(row) {
    const panel = byId("chosen");
    byId("chosen-panel").hidden = false;
    panel.replaceChildren();
    add(panel, "div", { class: "faint" }, placeOf(row));
    addProse(add(panel, "div", { class: `verdict ${row.class}` }), row.reason);
    if (row.condition) addProse(add(panel, "div"), `It ends if ${row.condition}`);
    if (row.accepted) add(panel, "div", {}, `Accepted by a comment${row.justification ? `: ${row.justification}` : ""}`);
    for (const { text } of row.assumptions) addProse(add(panel, "div"), `Assumes: ${text}`);
    add(panel, "pre", { title: "The command that shows this loop in full" }, `${this.data.command} ${row.place}`);
  }
}

new ScanPage(/** @type {ScanData} */ (readData())).start();
