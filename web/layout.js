// A layered drawing of a graph: break the cycles, put the nodes in rows, and order each row.

/**
 * Something that takes room in a row: a node, the label of an edge, or a bend of one.
 * @typedef {{left: number, right: number, height: number, row: number, x: number, y: number,
 *   above: Box[], below: Box[]}} Box
 * @typedef {{from: Box, to: Box, label: Box}} Edge
 */

const ROW_GAP = 20;
const BOX_GAP = 18;
const SWEEPS = 8;
/** Beyond this many bends, long edges go straight, so that a huge graph still opens. */
const MAX_BENDS = 20000;

/** @param {number} left @param {number} right @param {number} height @returns {Box} */
function newBox(left, right, height) {
  return { left, right, height, row: 0, x: 0, y: 0, above: [], below: [] };
}

/**
 * The nodes in reverse postorder. Only an edge that closes a cycle leads to an earlier one.
 * @param {Box[]} nodes @param {Map<Box, Box[]>} successors @returns {Box[]}
 */
function depthFirst(nodes, successors) {
  /** @type {Box[]} */
  const finished = [];
  const seen = new Set();
  const stack = nodes.toReversed().map((node) => ({ node, done: false }));
  for (let top = stack.pop(); top; top = stack.pop()) {
    if (top.done) finished.push(top.node);
    if (top.done || seen.has(top.node)) continue;
    seen.add(top.node);
    stack.push({ node: top.node, done: true });
    for (const node of successors.get(top.node) ?? []) stack.push({ node, done: false });
  }
  return finished.toReversed();
}

/** Nodes get even rows, so that labels fit between. @param {Box[]} nodes @param {Edge[]} edges */
function assignRows(nodes, edges) {
  const successors = new Map(nodes.map((node) => [node, /** @type {Box[]} */ ([])]));
  for (const edge of edges) successors.get(edge.from)?.push(edge.to);
  const order = new Map(depthFirst(nodes, successors).map((node, index) => [node, index]));
  const place = (/** @type {Box} */ node) => order.get(node) ?? 0;
  const downward = edges.map(({ from, to }) => (place(from) < place(to) ? [from, to] : [to, from]));
  for (const [upper, lower] of downward.toSorted((a, b) => place(a[0]) - place(b[0]))) {
    lower.row = Math.max(lower.row, upper.row + 2);
  }
}

/** Moves each box of a row towards its neighbours. @param {Box[]} row @param {(box: Box) => Box[]} neighbours */
function settle(row, neighbours) {
  for (const box of row) {
    const others = neighbours(box);
    if (others.length) box.x = others.reduce((sum, other) => sum + other.x, 0) / others.length;
  }
  row.sort((a, b) => a.x - b.x);
  // Boxes that would overlap form a block, which sits where its members want it on average.
  /** @type {{first: number, count: number, sum: number}[]} */
  const blocks = [];
  let offset = 0;
  const offsets = row.map((box, index) => (offset += index ? row[index - 1].right + BOX_GAP + box.left : 0));
  row.forEach((box, index) => {
    let block = { first: index, count: 1, sum: box.x - offsets[index] };
    for (let last = blocks.at(-1); last && last.sum / last.count > block.sum / block.count; last = blocks.at(-1)) {
      block = { first: last.first, count: last.count + block.count, sum: last.sum + block.sum };
      blocks.pop();
    }
    blocks.push(block);
  });
  for (const { first, count, sum } of blocks) {
    for (let index = first; index < first + count; index++) row[index].x = sum / count + offsets[index];
  }
}

/**
 * Places the nodes and the labels. No edge may be a loop.
 * @param {Box[]} nodes @param {Edge[]} edges
 * @returns {{routes: Box[][], width: number, height: number}} For each edge, the boxes that it passes.
 */
function layOut(nodes, edges) {
  assignRows(nodes, edges);
  let bends = 0;
  const routes = edges.map(({ from, to, label }) => {
    const step = Math.sign(to.row - from.row);
    label.row = from.row + step;
    const route = [from, label];
    for (let row = label.row + step; row !== to.row && bends < MAX_BENDS; row += step, bends++) {
      route.push({ ...newBox(0, 0, 0), row });
    }
    route.push(to);
    (step > 0 ? route : route.toReversed()).reduce((upper, lower) => {
      upper.below.push(lower);
      lower.above.push(upper);
      return lower;
    });
    return route;
  });
  const boxes = [...new Set([...nodes, ...routes.flat()])];
  const rows = Array.from({ length: greatest(boxes.map((box) => box.row)) + 1 }, () => /** @type {Box[]} */ ([]));
  for (const box of boxes) rows[box.row].push(box);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const row of rows) settle(row, (box) => box.above);
    for (const row of rows.toReversed()) settle(row, (box) => box.below);
  }
  for (const row of rows) settle(row, (box) => [...box.above, ...box.below]);
  const shift = greatest(boxes.map((box) => box.left - box.x)) + BOX_GAP;
  let top = ROW_GAP / 2;
  for (const row of rows) {
    const height = greatest(row.map((box) => box.height));
    for (const box of row) Object.assign(box, { x: box.x + shift, y: top + height / 2 });
    top += height + ROW_GAP;
  }
  return { routes, width: greatest(boxes.map((box) => box.x + box.right)) + BOX_GAP, height: top };
}
