// One part of the control-flow graph, as SVG.

/**
 * @typedef {{name: string, part: number}} Place
 * @typedef {{from: number, to: number, lines: number[], shown: number[], guard: string[], updates: string[]}} Transition
 * @typedef {{locations: Place[], transitions: Transition[]}} Graph
 * @typedef {{from: number, to: number, members: number[], label: string}} Arrow
 * @typedef {{locations: Map<number, Element>, transitions: Map<number, Element>}} Drawing
 */

const LETTER = 7.3;
const NODE_HEIGHT = 26;
const LOOP_HEIGHT = 20;
const LOOP_REACH = 34;
const MAX_LETTERS = 28;
/** More transitions between the same two locations share one arrow. */
const MAX_PARALLEL = 4;

/** @param {string} text @returns {string} */
function shortened(text) {
  return text.length > MAX_LETTERS ? `${text.slice(0, MAX_LETTERS - 1)}\u2026` : text;
}

/** @param {Graph} graph @param {number} part @returns {Arrow[]} Those that touch the part. */
function arrowsOf({ locations, transitions }, part) {
  /** @type {Map<string, number[]>} */
  const parallel = new Map();
  transitions.forEach(({ from, to }, number) => {
    if (locations[from].part !== part && locations[to].part !== part) return;
    const members = parallel.get(`${from} ${to}`) ?? [];
    parallel.set(`${from} ${to}`, members);
    members.push(number);
  });
  return [...parallel.values()].flatMap((members) => {
    const { from, to } = transitions[members[0]];
    if (members.length > MAX_PARALLEL) return [{ from, to, members, label: `${members.length} transitions` }];
    return members.map((number) => {
      const { guard, updates } = transitions[number];
      return { from, to, members: [number], label: shortened(guard.join(" && ") || updates.join(", ")) };
    });
  });
}

/** @param {Element} group @param {number} x @param {number} y @param {number} degrees 0 points down. */
function addHead(group, x, y, degrees) {
  add(group, "polygon", { points: "0,0 -4,-8 4,-8", transform: `translate(${x} ${y}) rotate(${degrees})` });
}

/** @param {Element} group @param {Box[]} route @param {string} label */
function drawEdge(group, route, label) {
  const direction = Math.sign(route[1].y - route[0].y);
  const points = route.map((box) => ({ x: box.x, y: box.y }));
  // An end leans towards its neighbour on the route, which keeps arrows at one node apart.
  for (const [end, next, side] of [[0, 1, direction], [route.length - 1, route.length - 2, -direction]]) {
    const { x, y, left, height } = route[end];
    const reach = Math.max(left - 8, 0);
    points[end] = { x: x + reach * Math.tanh((route[next].x - x) / 90), y: y + (side * Math.min(height, NODE_HEIGHT)) / 2 };
  }
  const tip = points[points.length - 1];
  points[points.length - 1] = { x: tip.x, y: tip.y - 7 * direction };
  const curves = points.slice(1).map(({ x, y }, index) => {
    const middle = (points[index].y + y) / 2;
    return `C${points[index].x},${middle} ${x},${middle} ${x},${y}`;
  });
  add(group, "path", { d: `M${points[0].x},${points[0].y}${curves.join("")}` });
  addHead(group, tip.x, tip.y, direction > 0 ? 0 : 180);
  add(group, "text", { x: route[1].x + 6, y: route[1].y }, label);
}

/** @param {Element} group @param {Box} node @param {number} offset From the middle, in loops. @param {string} label */
function drawLoop(group, node, offset, label) {
  const [x, y, far] = [node.x + node.left, node.y + 6 * offset, node.y + LOOP_HEIGHT * offset];
  const reach = x + LOOP_REACH + 6;
  add(group, "path", { d: `M${x},${y - 2}C${reach},${far - 18} ${reach},${far + 18} ${x + 6},${y + 3}` });
  addHead(group, x, y + 1, 110 + 18 * offset);
  add(group, "text", { x: x + LOOP_REACH + 2, y: far }, label);
}

/**
 * Locations of other parts are dashed, and `visit` is called when one is clicked.
 * @param {Element} svg @param {Graph} graph @param {number} part @param {(part: number) => void} visit
 * @returns {Drawing}
 */
function drawGraph(svg, graph, part, visit) {
  const arrows = arrowsOf(graph, part);
  const own = graph.locations.flatMap((place, index) => (place.part === part ? [index] : []));
  const ends = arrows.flatMap(({ from, to }) => [from, to]);
  const shown = [...new Set([...own, ...ends])].toSorted((a, b) => a - b);
  const loops = new Map(shown.map((index) => [index, /** @type {Arrow[]} */ ([])]));
  for (const arrow of arrows) if (arrow.from === arrow.to) loops.get(arrow.from)?.push(arrow);
  const nodes = new Map(shown.map((index) => {
    const half = (shortened(graph.locations[index].name).length * LETTER) / 2 + 14;
    const widths = (loops.get(index) ?? []).map((loop) => LOOP_REACH + loop.label.length * LETTER);
    const height = Math.max(NODE_HEIGHT, widths.length * LOOP_HEIGHT);
    return [index, index === 0 ? newBox(5, 5, 10) : newBox(half, half + greatest(widths), height)];
  }));
  const node = (/** @type {number} */ index) => /** @type {Box} */ (nodes.get(index));
  const straight = arrows.filter(({ from, to }) => from !== to);
  const edges = straight.map(({ from, to, label }) => (
    { from: node(from), to: node(to), label: newBox(0, label.length * LETTER, label ? 14 : 0) }
  ));
  const { routes, width, height } = layOut([...nodes.values()], edges);
  svg.replaceChildren();
  svg.setAttribute("width", String(width));
  svg.setAttribute("height", String(height));
  /** @type {Drawing} */
  const drawing = { locations: new Map(), transitions: new Map() };
  const groupFor = (/** @type {Arrow} */ { members }) => {
    const group = add(svg, "g", { class: "transition" });
    const described = members.slice(0, MAX_PARALLEL).map((number) => {
      const { lines, guard, updates } = graph.transitions[number];
      return [lines.length ? `line ${[...new Set(lines)].join(", ")}` : "start", ...guard, ...updates].join("\n");
    });
    add(group, "title", {}, described.join("\n\n"));
    for (const number of members) drawing.transitions.set(number, group);
    return group;
  };
  straight.forEach((arrow, index) => drawEdge(groupFor(arrow), routes[index], arrow.label));
  for (const [index, { x, y, left }] of nodes) {
    loops.get(index)?.forEach((loop, at, all) => drawLoop(groupFor(loop), node(index), at - (all.length - 1) / 2, loop.label));
    const { name, part: home } = graph.locations[index];
    const group = add(svg, "g", { class: home === part ? "location" : "location outside" });
    drawing.locations.set(index, group);
    if (home !== part) group.addEventListener("click", () => visit(home));
    if (index === 0) {
      add(group, "circle", { cx: x, cy: y, r: left });
      continue;
    }
    add(group, "title", {}, name);
    add(group, "rect", { x: x - left, y: y - NODE_HEIGHT / 2, width: 2 * left, height: NODE_HEIGHT, rx: 6 });
    add(group, "text", { x, y }, shortened(name));
  }
  return drawing;
}
