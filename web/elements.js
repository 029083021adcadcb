// Building elements. Strings from the data only ever become text nodes.

/** @param {string} id @returns {HTMLElement} */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @returns {unknown} */
function readData() {
  return JSON.parse(byId("data").textContent ?? "");
}

/**
 * Appends an element, which is an SVG element if its parent is.
 * @param {Element} parent @param {string} tag @param {Record<string, string | number>} attributes
 * @param {string} text @returns {Element}
 */
function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return parent.appendChild(element);
}

/** @param {Element} body @param {string[]} cells @returns {Element} */
function addRow(body, cells) {
  const row = add(body, "tr");
  for (const cell of cells) add(row, "td", {}, cell);
  return row;
}

/** @param {number[]} numbers @returns {number} Not spread, since the list may be long. */
function greatest(numbers) {
  return numbers.reduce((most, number) => Math.max(most, number), 0);
}
