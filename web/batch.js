// The page of a batch: a plot of the programs solved within each time, and a table that sorts.

/** @typedef {{file: string, verdict: string, seconds: number, stopped?: string, error?: string}} Row */

/** The plot's frame, inside the `viewBox`. */
const FRAME = { left: 56, right: 660, top: 20, bottom: 270 };
/** Times are stored to the millisecond. */
const LEAST_SECONDS = 0.001;

/** @param {Row} row @returns {string} */
function verdictOf(row) {
  return row.error ? "error" : row.verdict;
}

/** @param {Row[]} rows */
function drawPlot(rows) {
  const svg = byId("plot");
  const decadeOf = (/** @type {number} */ seconds) => Math.log10(Math.max(seconds, LEAST_SECONDS) / LEAST_SECONDS);
  const decades = Math.max(1, Math.ceil(decadeOf(greatest(rows.map((row) => row.seconds)))));
  const x = (/** @type {number} */ decade) => FRAME.left + ((FRAME.right - FRAME.left) * decade) / decades;
  const y = (/** @type {number} */ count) => FRAME.bottom - ((FRAME.bottom - FRAME.top) * count) / Math.max(rows.length, 1);
  for (let decade = 0; decade <= decades; decade++) {
    add(svg, "line", { x1: x(decade), x2: x(decade), y1: FRAME.top, y2: FRAME.bottom });
    add(svg, "text", { class: "across", x: x(decade), y: FRAME.bottom + 14 }, String(10 ** decade / 1000));
  }
  add(svg, "text", { class: "across", x: x(decades / 2), y: FRAME.bottom + 36 }, "seconds for one program");
  for (const count of new Set([0, 1, 2, 3, 4].map((quarter) => Math.round((rows.length * quarter) / 4)))) {
    add(svg, "line", { x1: FRAME.left, x2: FRAME.right, y1: y(count), y2: y(count) });
    add(svg, "text", { class: "up", x: FRAME.left - 8, y: y(count) }, String(count));
  }
  const curves = Object.entries({ solved: ["YES", "NO"], YES: ["YES"], NO: ["NO"] }).map(([name, verdicts]) => (
    { name, times: rows.filter((row) => verdicts.includes(verdictOf(row))).map((row) => row.seconds) }
  ));
  let labelled = -Infinity;
  for (const { name, times } of curves.toSorted((a, b) => b.times.length - a.times.length)) {
    const steps = times.toSorted((a, b) => a - b).map((seconds, index) => `H${x(decadeOf(seconds))}V${y(index + 1)}`);
    const curve = add(svg, "g", { class: `curve ${name}` });
    add(curve, "path", { d: `M${x(0)},${y(0)}${steps.join("")}H${FRAME.right}` });
    labelled = Math.max(y(times.length), labelled + 14);
    add(curve, "text", { x: FRAME.right + 8, y: labelled }, `${times.length} ${name}`);
  }
}

/** @param {Row[]} rows */
function drawTable(rows) {
  /** @type {Record<string, (row: Row) => string | number>} */
  const columns = {
    Program: (row) => row.file,
    Verdict: verdictOf,
    Seconds: (row) => row.seconds,
    Remark: (row) => row.error ?? row.stopped ?? "",
  };
  const collator = new Intl.Collator("en", { numeric: true });
  const entries = rows.map((row) => {
    const values = Object.values(columns).map((value) => value(row));
    const element = addRow(byId("rows"), values.map((value) => (typeof value === "number" ? value.toFixed(3) : value)));
    element.children[1].className = verdictOf(row);
    return { values, element };
  });
  const sorters = Object.keys(columns).map((name, column) => {
    const heading = add(byId("columns"), "th");
    const sort = () => {
      const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      document.querySelector("[aria-sort]")?.removeAttribute("aria-sort");
      heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      entries.sort(({ values: { [column]: a } }, { values: { [column]: b } }) => (
        sign * (typeof a === "number" ? a - Number(b) : collator.compare(a, String(b)))
      ));
      for (const { element } of entries) byId("rows").append(element);
    };
    add(heading, "button", {}, name);
    heading.addEventListener("click", sort);
    return sort;
  });
  sorters[0]();
}

{
  const { summary, rows } = /** @type {{summary: string, rows: Row[]}} */ (readData());
  document.title = `synth batch: ${summary}`;
  byId("summary").textContent = summary;
  drawPlot(rows);
  drawTable(rows);
}
