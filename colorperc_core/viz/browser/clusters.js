// Cluster labels by union-find, and which clusters span or wrap.

import { lowBits, lowestBit, wordAt } from "./bits.js";
import { atMost } from "./random.js";

/** @import { Grid, Step } from "./grid.js" */

/** @typedef {{ a: number, b: number, turns: number[] }} Seam A bond over an edge. */

/** @param {Int32Array} parent @param {number} site */
function root(parent, site) {
  while (parent[site] !== site) site = parent[site] = parent[parent[site]];
  return site;
}

/** The earlier root stays a root. @param {Int32Array} parent @param {number} a @param {number} b */
function join(parent, a, b) {
  a = root(parent, a);
  b = root(parent, b);
  parent[Math.max(a, b)] = Math.min(a, b);
}

/**
 * Joins one row's bonds of one kind, and sets those that cross an edge aside.
 * @param {Grid} grid
 * @param {Step} step
 * @param {Int32Array} linked
 * @param {number} row
 * @param {Int32Array} parent
 * @param {Seam[]} seams
 */
function joinRow(grid, step, linked, row, parent, seams) {
  const { L, basis } = grid;
  const offset =
    ((step.layers * L + step.rows) * L + step.columns) * basis + step.other - step.home;
  const layerTurns = Math.floor((Math.floor(row / L) + step.layers) / L);
  const rowTurns = Math.floor(((row % L) + step.rows) / L);
  const isFirst = step === grid.steps.at(-1); // in its row, so the sites are still alone
  const start = row * L;
  for (let first = start; first < start + L; first += 32) {
    const ofThisRow = lowBits(Math.min(32, start + L - first));
    // Going from one set bit to the next saves a branch on each random outcome.
    for (let word = wordAt(linked, first) & ofThisRow; word; word &= word - 1) {
      const cell = first + lowestBit(word);
      const a = cell * basis + step.home;
      const toColumn = cell - start + step.columns;
      if (!layerTurns && !rowTurns && toColumn >= 0 && toColumn < L) {
        if (isFirst) parent[a] = parent[a + offset];
        else join(parent, a, a + offset);
      } else {
        const b = grid.cellAt(grid.lineAt(row, step), toColumn) * basis + step.other;
        seams.push({ a, b, turns: [layerTurns, rowTurns, Math.floor(toColumn / L)] });
      }
    }
  }
}

/**
 * The seams that close a loop round the lattice, each with the turns that its loop makes.
 * @param {Int32Array} parent The pieces that the other bonds make.
 * @param {Seam[]} seams
 */
function loopsOf(parent, seams) {
  /** @type {Map<number, [number, number[]]>} For a piece: the one above it, and the turns to it. */
  const above = new Map();
  const climb = (/** @type {number} */ site) => {
    let [piece, turns] = [root(parent, site), [0, 0, 0]];
    for (let up = above.get(piece); up; up = above.get(piece)) {
      piece = up[0];
      turns = up[1].map((x, k) => x + turns[k]);
    }
    return { piece, turns };
  };
  const loops = [];
  for (const seam of seams) {
    const [a, b] = [climb(seam.a), climb(seam.b)];
    const turns = seam.turns.map((x, k) => a.turns[k] + x - b.turns[k]);
    if (a.piece < b.piece) above.set(b.piece, [a.piece, turns]);
    else if (b.piece < a.piece) above.set(a.piece, [b.piece, turns.map((x) => -x)]);
    else if (turns.some(Boolean)) loops.push({ ...seam, turns });
  }
  return loops;
}

/** How many independent directions there are among them. @param {number[][]} ways */
function rank(ways) {
  if (!ways.length) return 0;
  const [x, y, z] = ways[0];
  const normal = ways
    .map(([a, b, c]) => [y * c - z * b, z * a - x * c, x * b - y * a])
    .find((each) => each.some(Boolean));
  if (!normal) return 1;
  return ways.some((way) => way.reduce((sum, part, k) => sum + part * normal[k], 0)) ? 3 : 2;
}

/**
 * Replaces each site's parent by its label. Returns the number of clusters.
 * @param {Int32Array} parent
 * @param {Uint16Array} colors
 */
function number(parent, colors) {
  let count = 0;
  for (let site = 0; site < parent.length; site++) {
    const above = parent[site];
    const isOccupied = atMost(1, colors[site]);
    count += atMost(site, above) & isOccupied;
    parent[site] = count * isOccupied;
    parent[site] = parent[above]; // earlier, so numbered already; or itself
  }
  return count;
}

/** Fills in `sizes`, by label. @param {Int32Array} labels @param {Int32Array} sizes */
function countSites(labels, sizes) {
  sizes.fill(0);
  for (let site = 0; site < labels.length; site++) sizes[labels[site]]++;
  sizes[0] = 0; // the vacant sites
}

/**
 * `labels` count from 1 in order of a cluster's first site. `crossing` has the labels of those that
 * span or, on a torus, wrap; `wraps` counts the independent directions of that.
 * @param {Grid} grid
 * @param {Int32Array[]} linked
 * @param {import("./workspace.js").Workspace} workspace With the colors filled in.
 */
export function findClusters(grid, linked, workspace) {
  const { colors, labels } = workspace;
  const sitesInRow = grid.L * grid.basis;
  /** @type {Seam[]} */
  const seams = [];
  for (let row = 0; row < grid.lines; row++) {
    for (let site = row * sitesInRow; site < (row + 1) * sitesInRow; site++) labels[site] = site;
    for (let k = linked.length - 1; k >= 0; k--)
      joinRow(grid, grid.steps[k], linked[k], row, labels, seams);
  }
  const loops = grid.rowsWrap ? loopsOf(labels, seams) : [];
  for (const { a, b } of seams) join(labels, a, b);
  const clusters = number(labels, colors);
  const sizes = workspace.sizes.subarray(0, clusters + 1);
  countSites(labels, sizes);

  const top = new Set(labels.subarray(0, grid.edge));
  const spanning = labels.subarray(-grid.edge).filter((label) => label && top.has(label));
  const crossing = new Set(grid.rowsWrap ? loops.map((loop) => labels[loop.a]) : spanning);
  let largest = 0;
  for (let label = 1; label < sizes.length; label++) {
    if (sizes[label] > sizes[largest]) largest = label;
  }
  return { labels, sizes, largest, crossing, wraps: rank(loops.map((loop) => loop.turns)) };
}
