// A lattice of a given size. Site = (line * L + column) * basis + place in the cell.
// In two dimensions a line is a row, and in three it is layer * L + row.

/**
 * @typedef {object} Cell A unit cell, as in `colorperc_core.Lattice`.
 * @property {string} name
 * @property {number[][]} vectors
 * @property {number[][]} sites
 * @property {number[][]} bonds
 *
 * @typedef {object} Step A bond of the cell, seen from its home: the end that comes later.
 * @property {number} slot Its direction, which has a stream of random numbers.
 * @property {number} home
 * @property {number} other
 * @property {number} layers
 * @property {number} rows
 * @property {number} columns
 */

/** The remainder that is never negative. @param {number} x @param {number} period */
export function mod(x, period) {
  return ((x % period) + period) % period;
}

/** The distance between the closest sites, within two cells each way. @param {Cell} cell */
export function spacingOf({ vectors, sites }) {
  let copies = sites;
  for (const vector of vectors) {
    copies = copies.flatMap((site) =>
      [-2, -1, 0, 1, 2].map((cells) => site.map((x, axis) => x + cells * vector[axis])),
    );
  }
  let closest = Infinity;
  for (const site of sites) {
    for (const copy of copies) {
      const distance = Math.hypot(...site.map((x, axis) => x - copy[axis]));
      if (distance > 1e-9) closest = Math.min(closest, distance);
    }
  }
  return closest;
}

/** Orders lists as Python orders tuples. @param {number[]} a @param {number[]} b */
function compare(a, b) {
  return a.map((x, k) => x - b[k]).find(Boolean) ?? 0;
}

/** @param {Cell} cell @returns {Step[]} */
function stepsOf(cell) {
  const backward = cell.bonds.map(([a, b, columns, rows, layers = 0]) =>
    compare([layers, rows, columns, b - a], [0, 0, 0, 0]) < 0
      ? [layers, rows, columns, b - a, a]
      : [-layers | 0, -rows | 0, -columns | 0, a - b, b],
  );
  backward.sort(compare);
  const slots = [...new Set(backward.map((bond) => bond.slice(0, 4).join()))];
  return backward.map(([layers, rows, columns, places, home]) => {
    const slot = slots.indexOf([layers, rows, columns, places].join());
    return { slot, home, other: home + places, layers, rows, columns };
  });
}

export class Grid {
  /**
   * @param {Cell} cell
   * @param {number} L
   * @param {string} boundary "cylinder", "torus" or "open"
   */
  constructor(cell, L, boundary) {
    this.cell = cell;
    this.L = L;
    this.basis = cell.sites.length;
    this.isSolid = cell.vectors.length === 3;
    this.lines = this.isSolid ? L * L : L;
    this.sites = this.lines * L * this.basis;
    this.edge = this.lines * this.basis; // sites in the first row, or layer
    this.steps = stepsOf(cell);
    this.rowsWrap = boundary === "torus"; // in three dimensions, the layers
    this.columnsWrap = boundary !== "open"; // in three dimensions, the rows too
  }

  /**
   * The line that many layers and rows on, for `cellAt`.
   * @param {number} line
   * @param {{ layers: number, rows: number }} step
   */
  lineAt(line, { layers, rows }) {
    if (!this.isSolid) return line + rows;
    const { L } = this;
    const row = (line % L) + rows;
    if (!this.columnsWrap && (row < 0 || row >= L)) return -1;
    return (Math.floor(line / L) + layers) * L + mod(row, L);
  }

  /**
   * The cell at a line and column that may lie over an edge; -1 beyond an open one.
   * @param {number} row
   * @param {number} column
   */
  cellAt(row, column) {
    const L = this.L;
    if (row < 0 || row >= this.lines) {
      if (!this.rowsWrap) return -1;
      row = mod(row, this.lines);
    }
    if (column < 0 || column >= L) {
      if (!this.columnsWrap) return -1;
      column = mod(column, L);
    }
    return row * L + column;
  }

  /** The line, column and place of a site. @param {number} site */
  locate(site) {
    const cell = Math.floor(site / this.basis);
    return [Math.floor(cell / this.L), cell % this.L, site % this.basis];
  }
}
