// A source file of any length: only the lines in sight are elements.

/** In pixels, as the style has it. */
const LINE_HEIGHT = 20;
/** Lines that are drawn beyond each edge. */
const SPARE_LINES = 30;
/** Browsers cut off what is much higher. A longer file scrolls faster. */
const MAX_SHEET_HEIGHT = 15_000_000;

class Listing {
  /** @param {HTMLElement} frame @param {HTMLElement} sheet @param {(line: Element, number: number) => void} decorate */
  constructor(frame, sheet, decorate) {
    this.frame = frame;
    this.sheet = sheet;
    this.decorate = decorate;
    /** @type {string[]} */
    this.lines = [];
    frame.addEventListener("scroll", () => this.draw());
    new ResizeObserver(() => this.draw()).observe(frame);
  }

  /** @param {string} text */
  load(text) {
    this.lines = text.replace(/\n$/, "").split("\n");
    this.sheet.style.height = `${Math.min(this.lines.length * LINE_HEIGHT, MAX_SHEET_HEIGHT)}px`;
  }

  /** @returns {number} The pixels of text that pass for each that is scrolled. */
  pace() {
    const [height, seen] = [this.lines.length * LINE_HEIGHT, this.frame.clientHeight];
    return height > MAX_SHEET_HEIGHT ? (height - seen) / (MAX_SHEET_HEIGHT - seen) : 1;
  }

  /** @param {number} number */
  goTo(number) {
    this.frame.scrollTo(0, ((number - 1) * LINE_HEIGHT - this.frame.clientHeight / 4) / this.pace());
    this.draw();
  }

  draw() {
    const { scrollTop, clientHeight } = this.frame;
    const passed = scrollTop * this.pace();
    const first = Math.max(0, Math.floor(passed / LINE_HEIGHT) - SPARE_LINES);
    const end = Math.ceil((passed + clientHeight) / LINE_HEIGHT) + SPARE_LINES;
    this.sheet.replaceChildren();
    this.sheet.style.paddingTop = `${Math.max(0, first * LINE_HEIGHT - passed + scrollTop)}px`;
    for (const [index, text] of this.lines.slice(first, end).entries()) {
      const line = add(this.sheet, "div", { "data-line": first + index + 1 });
      add(line, "code", {}, text);
      this.decorate(line, first + index + 1);
    }
  }
}
