// One lattice with its colors and bonds: `colorperc_core.sample`, in the browser.

import { emptyBits } from "./bits.js";
import { findClusters } from "./clusters.js";
import { betweenOccupied, forEachStretch, link, occupiedAt } from "./links.js";
import { COLOR, FIRST_SLOT, OCCUPATION, atMost, level, makeKey, stream } from "./random.js";

/** @import { Grid } from "./grid.js" */

/**
 * @typedef {object} Model As in `colorperc_core.Model`.
 * @property {number} n
 * @property {number} m
 * @property {number} p
 * @property {number | null} q
 * @property {number} u
 * @property {number} v
 * @property {number[] | null} weights
 * @property {number[][] | null} bonds
 *
 * @typedef {ReturnType<Run["sample"]>} Sample
 */

/** A fixed set of random numbers. They are drawn once, and serve any model. */
export class Run {
  /**
   * @param {Grid} grid
   * @param {bigint} seed
   * @param {bigint} index
   */
  constructor(grid, seed, index = 0n) {
    this.grid = grid;
    this.key = makeKey(seed, grid.L);
    this.index = index;
    /** @type {ReturnType<typeof stream>[]} */
    this.streams = [];
    this.coloring = { key: "", colors: new Uint16Array(0) };
    /** @type {{ key: string, linked: Int32Array[] }} */
    this.linksWhenFull = { key: "", linked: [] };
  }

  /** @param {number} which */
  stream(which) {
    return (this.streams[which] ??= stream(this.key, this.index, which, this.grid.sites));
  }

  /**
   * `colors` has 0 for a vacant site. `bitAt(linked[step], cell)` is 1 for a connected bond.
   * @param {Model} model
   * @param {number[][]} painted Pairs of a site and the color that it must have.
   * @param {import("./workspace.js").Workspace} workspace Its last sample is overwritten.
   */
  sample(model, painted, workspace) {
    const { n, m, q, weights } = model;
    const key = [n, m, q, weights].join();
    if (key !== this.coloring.key) {
      this.coloring = {
        key,
        colors: weights ? this.weightedColors(weights) : this.groupedColors(model),
      };
    }
    const whenFull = this.coloring.colors;

    // The bonds of the full lattice serve for every p: a vacancy only takes its own away.
    const linksKey = JSON.stringify([{ ...model, p: 1 }, painted]);
    if (linksKey !== this.linksWhenFull.key) {
      const full = painted.length ? paint(whenFull.slice(), painted) : whenFull;
      const linked = this.grid.steps.map((step) => this.links(step, model, full));
      this.linksWhenFull = { key: linksKey, linked };
    }
    const { colors } = workspace;
    occupy(colors, whenFull, this.stream(OCCUPATION).times, level(model.p));
    paint(colors, painted);
    const occupied = this.grid.cell.sites.map((_, place) => occupiedAt(this.grid, place, colors));
    const linked = this.grid.steps.map((step, k) =>
      betweenOccupied(this.grid, step, this.linksWhenFull.linked[k], occupied),
    );
    return {
      grid: this.grid,
      n,
      colors,
      linked,
      workspace,
      ...findClusters(this.grid, linked, workspace),
    };
  }

  /** @param {Model} model */
  groupedColors({ n, m, q }) {
    const colors = new Uint16Array(this.grid.sites);
    if (n === 1) return colors.fill(1);
    const { times, lows } = this.stream(COLOR);
    const limit = level(q ?? m / n);
    for (let site = 0; site < colors.length; site++) {
      const rest = 1 - atMost(times[site], limit);
      colors[site] = 1 + rest * m + ((lows[site] * 2 ** -32 * (m + rest * (n - 2 * m))) | 0);
    }
    return colors;
  }

  /** @param {number[]} weights */
  weightedColors(weights) {
    let total = 0;
    const sums = weights.map((weight) => (total += weight));
    const edges = Float64Array.from(sums, (sum) => Math.floor((sum / total) * 2 ** 32));
    const { lows } = this.stream(COLOR);
    const colors = new Uint16Array(lows.length);
    for (let site = 0; site < colors.length; site++) {
      let first = 0;
      for (let count = edges.length; count > 1; count -= count >> 1) {
        first += (count >> 1) * +(edges[first + (count >> 1) - 1] <= lows[site]);
      }
      colors[site] = first + 1;
    }
    return colors;
  }

  /**
   * @param {import("./grid.js").Step} step
   * @param {Model} model
   * @param {Uint16Array} colors
   */
  links(step, { u, v, bonds }, colors) {
    const { grid } = this;
    const { L, basis } = grid;
    const isCertain = !bonds && u % 1 === 0 && v % 1 === 0;
    // Any times will do for bonds that are certain.
    const { times } = this.stream(isCertain ? OCCUPATION : FIRST_SLOT + step.slot);
    const rule = { unlike: level(u), like: level(v), bonds, basis, place: step.home };
    const linked = emptyBits(grid.lines * L);
    forEachStretch(grid, step, (from, to, cellsOn) =>
      link(rule, colors, times, linked, from, to, cellsOn * basis + step.other - step.home),
    );
    return linked;
  }
}

/**
 * Fills in `colors`, with 0 where a site has not arrived.
 * @param {Uint16Array} colors
 * @param {Uint16Array} whenFull
 * @param {Int32Array} arrivals
 * @param {number} limit
 */
function occupy(colors, whenFull, arrivals, limit) {
  for (let site = 0; site < colors.length; site++) {
    colors[site] = whenFull[site] * atMost(arrivals[site], limit);
  }
}

/** Changes `colors`, and returns it. @param {Uint16Array} colors @param {number[][]} painted */
function paint(colors, painted) {
  for (const [site, color] of painted) colors[site] = color;
  return colors;
}
