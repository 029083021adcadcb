// The page of a proof. Choosing a paragraph, or a state of the run, lights up what it is about.

/**
 * @typedef {{location: number, name: string, invariant: ?string, ranking: ?string}} Note
 * @typedef {{text: string, transitions: number[], notes: Note[]}} Paragraph
 * @typedef {{text: string, location: number, transitions: number[], values: [string, string][]}} Moment
 * @typedef {Graph & {title: string, verdict: string, source: string,
 *   proofs: {verdict: string, paragraphs: Paragraph[]}[], run: Moment[]}} Proof
 */

/** @type {Record<string, string>} */
const MEANINGS = {
  YES: "Every run ends.",
  NO: "Some run does not end.",
  MAYBE: "Nothing was proved.",
  SAFE: "No run breaks an assertion.",
  UNSAFE: "Some run breaks an assertion.",
  CONDITIONAL: "Every run ends under a precondition.",
  INVARIANTS: "These hold in every run.",
};

/** Scrolls an element that is out of sight into its pane, and leaves the page still. @param {Element} [element] */
function reveal(element) {
  const pane = element?.closest(".scroll");
  if (!element || !pane) return;
  const [box, view] = [element.getBoundingClientRect(), pane.getBoundingClientRect()];
  if (box.top < view.top || box.bottom > view.bottom) pane.scrollTop += box.top - view.top - view.height / 4;
  if (box.width > view.width / 2) return;
  if (box.left < view.left || box.right > view.right) pane.scrollLeft += box.left - view.left - view.width / 2;
}

/** The graph and the source, and what is lit in them. */
class Highlighter {
  /** @param {Proof} proof */
  constructor(proof) {
    this.proof = proof;
    this.lines = proof.source.replace(/\n$/, "").split("\n").map((text, index) => (
      add(byId("source"), "div", { "data-line": index + 1 }, text)
    ));
    this.chosen = { locations: /** @type {number[]} */ ([]), transitions: /** @type {number[]} */ ([]) };
    this.parts = /** @type {HTMLSelectElement} */ (byId("parts"));
    const members = Array.from({ length: greatest(proof.locations.map((place) => place.part)) + 1 }, () => new Set());
    for (const { name, part } of proof.locations) members[part].add(name);
    members.forEach((names, part) => {
      const more = names.size > 1 ? ` and ${names.size - 1} more` : "";
      add(this.parts, "option", {}, `Part ${part + 1} of ${members.length}: ${shortened([...names][0])}${more}`);
    });
    this.parts.hidden = members.length < 2;
    this.parts.addEventListener("change", () => this.visit(this.parts.selectedIndex));
    this.part = -1;
    /** @type {Drawing} */
    this.drawing = { locations: new Map(), transitions: new Map() };
  }

  /** @param {number} part */
  visit(part) {
    if (part !== this.part) this.drawing = drawGraph(byId("graph"), this.proof, part, (other) => this.visit(other));
    this.parts.selectedIndex = this.part = part;
    for (const element of document.querySelectorAll(".lit")) element.classList.remove("lit");
    const { locations, transitions } = this.chosen;
    const drawn = [
      ...locations.map((index) => this.drawing.locations.get(index)),
      ...transitions.map((number) => this.drawing.transitions.get(number)),
    ];
    const lines = transitions.flatMap((number) => this.proof.transitions[number].shown).map((line) => this.lines[line - 1]);
    for (const elements of [drawn, lines]) {
      for (const element of elements) element?.classList.add("lit");
      reveal(elements.find(Boolean));
    }
  }

  /** @param {number[]} locations @param {number[]} transitions */
  light(locations, transitions) {
    this.chosen = { locations, transitions };
    const first = locations[0] ?? this.proof.transitions[transitions[0]]?.to;
    this.visit(this.proof.locations[first]?.part ?? Math.max(this.part, 0));
  }
}

/** @param {Note[]} notes */
function showNotes(notes) {
  byId("notes").replaceChildren();
  byId("notes-panel").hidden = !notes.some((note) => note.invariant ?? note.ranking);
  for (const note of notes) addRow(byId("notes"), [note.name, note.invariant ?? "true", note.ranking ?? ""]);
}

/** @param {?Element} button */
function markChosen(button) {
  document.querySelector("[aria-current]")?.removeAttribute("aria-current");
  button?.setAttribute("aria-current", "true");
}

/** @param {Proof} proof @param {Highlighter} highlighter */
function showParagraphs(proof, highlighter) {
  const choices = proof.proofs.flatMap(({ verdict, paragraphs }, index) => {
    if (index > 0) add(byId("steps"), "h2", {}, MEANINGS[verdict]);
    return paragraphs.map(({ text, transitions, notes }) => {
      const button = add(byId("steps"), "button", {}, text);
      const choose = () => {
        markChosen(button);
        showNotes(notes);
        highlighter.light(notes.map((note) => note.location), transitions);
      };
      button.addEventListener("click", choose);
      return { choose, telling: transitions.length > 0 };
    });
  });
  const first = choices.find((choice) => choice.telling);
  if (first) first.choose();
  else highlighter.light([], []);
}

/** @param {Moment[]} run @param {Highlighter} highlighter */
function showRun(run, highlighter) {
  const time = /** @type {HTMLInputElement} */ (byId("time"));
  const describe = (/** @type {number} */ index) => {
    time.value = String(index);
    byId("position").textContent = `${index} of ${run.length - 1}`;
    byId("moment").textContent = run[index].text;
    byId("back").toggleAttribute("disabled", index === 0);
    byId("next").toggleAttribute("disabled", index === run.length - 1);
    byId("values").replaceChildren();
    byId("state").hidden = run[index].values.length === 0;
    for (const entry of run[index].values) addRow(byId("values"), entry);
  };
  const go = (/** @type {number} */ index) => {
    describe(index);
    markChosen(null);
    showNotes([]);
    highlighter.light([run[index].location], run[index].transitions);
  };
  time.max = String(run.length - 1);
  time.addEventListener("input", () => go(time.valueAsNumber));
  byId("back").addEventListener("click", () => go(time.valueAsNumber - 1));
  byId("next").addEventListener("click", () => go(time.valueAsNumber + 1));
  byId("run-panel").hidden = false;
  describe(0);
}

{
  const proof = /** @type {Proof} */ (readData());
  document.title = `${proof.verdict}: ${proof.title}`;
  byId("verdict").textContent = byId("verdict").className = proof.verdict;
  byId("meaning").textContent = MEANINGS[proof.verdict];
  byId("title").textContent = proof.title;
  const highlighter = new Highlighter(proof);
  if (proof.run.length) showRun(proof.run, highlighter);
  showParagraphs(proof, highlighter);
}
