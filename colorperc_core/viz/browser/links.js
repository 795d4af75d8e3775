// Which bonds are connected. Each step of the cell has a list of bits, with one for each cell.

import { emptyBits, endOfWord, lowBits, wordAt } from "./bits.js";
import { mod } from "./grid.js";
import { atMost, level } from "./random.js";

/** @import { Grid } from "./grid.js" */
/** @import { Model } from "./sample.js" */

/**
 * Calls `visit` for each stretch of cells in which a step's other end is the same `cellsOn` away.
 * @param {Grid} grid
 * @param {import("./grid.js").Step} step
 * @param {(from: number, to: number, cellsOn: number) => void} visit
 */
export function forEachStretch(grid, step, visit) {
  const { L } = grid;
  const seam = mod(-step.columns, L); // the column whose other end is in column 0
  for (let row = 0; row < grid.lines; row++) {
    for (const [from, to] of [
      [0, seam],
      [seam, L],
    ]) {
      const other = grid.cellAt(grid.lineAt(row, step), from + step.columns);
      if (other >= 0) visit(row * L + from, row * L + to, other - row * L - from);
    }
  }
}

/**
 * A bit for each cell, which is set if its site at this place is occupied.
 * @param {Grid} grid
 * @param {number} place
 * @param {Uint16Array} colors
 */
export function occupiedAt({ lines, L, basis }, place, colors) {
  const cells = lines * L;
  const occupied = emptyBits(cells);
  for (let first = 0; first < cells; first += 32) {
    let word = 0;
    for (let cell = first, end = endOfWord(first, cells); cell < end; cell++) {
      word |= atMost(1, colors[cell * basis + place]) << cell;
    }
    occupied[first >> 5] = word;
  }
  return occupied;
}

/**
 * Those of a step's bonds whose two ends are occupied, found 32 at a time.
 * @param {Grid} grid
 * @param {import("./grid.js").Step} step
 * @param {Int32Array} bonds
 * @param {Int32Array[]} occupied By place.
 */
export function betweenOccupied(grid, step, bonds, occupied) {
  const kept = emptyBits(grid.lines * grid.L);
  const [homes, others] = [occupied[step.home], occupied[step.other]];
  forEachStretch(grid, step, (from, to, cellsOn) => {
    for (let first = from; first < to; first = endOfWord(first, to)) {
      const hasOther = wordAt(others, first + cellsOn) & lowBits(endOfWord(first, to) - first);
      kept[first >> 5] |= bonds[first >> 5] & homes[first >> 5] & (hasOther << first);
    }
  });
  return kept;
}

/**
 * Fills in `linked` for the cells `from` to `to`, whose other ends are all `offset` sites on.
 * It takes no notice of vacancies: `betweenOccupied` does that.
 * @param {{ unlike: number, like: number, bonds: Model["bonds"], basis: number, place: number }} rule
 * @param {Uint16Array} colors
 * @param {Int32Array} times
 * @param {Int32Array} linked
 * @param {number} from
 * @param {number} to
 * @param {number} offset
 */
export function link(rule, colors, times, linked, from, to, offset) {
  const { bonds, basis, place } = rule;
  const unlike = rule.unlike | 0;
  const change = rule.like ^ unlike;
  for (let cell = from | 0; cell < (to | 0); ) {
    const index = cell >> 5;
    let word = 0;
    for (const end = endOfWord(cell, to | 0); cell < end; cell++) {
      const home = (cell * basis + place) | 0;
      const here = colors[home];
      const there = colors[home + (offset | 0)];
      // A sign bit stands in for a comparison of the colors, as in `atMost`.
      let limit = unlike ^ (change & (((here ^ there) - 1) >> 31));
      if (bonds !== null && here && there) limit = level(bonds[here - 1][there - 1]);
      word |= atMost(times[home], limit) << cell;
    }
    linked[index] |= word;
  }
}
