// Where sites are on the screen, as the reader zooms and pans.

import { spacingOf } from "./grid.js";

/** @import { Grid } from "./grid.js" */

const MARGIN = 1.1; // round the lattice, in distances between sites
const CLOSEST = 90; // pixels between sites
const FINE = 24; // steps across a cell, in the table of nearest sites

/** Screen positions are in shares of the square board, from 0 to 1. */
export class Viewport {
  /**
   * @param {Grid} grid
   * @param {boolean} unrolled Does the lattice repeat across its seams?
   */
  constructor(grid, unrolled) {
    const [[ax, ay], [bx, by]] = grid.cell.vectors;
    const area = ax * by - ay * bx;
    this.grid = grid;
    this.inverse = [by / area, -bx / area, -ay / area, ax / area];
    this.spacing = spacingOf(grid.cell);
    this.endlessColumns = unrolled && grid.columnsWrap;
    this.endlessRows = unrolled && grid.rowsWrap;
    // A slanted lattice whose columns wrap is cut along a vertical line, to fill the board.
    this.slant = grid.columnsWrap && ay === 0 ? bx / ax : 0;
    this.nearest = this.nearestTable();

    const rows = Array.from({ length: grid.L }, (_, row) => row);
    const ends = rows.flatMap((row) =>
      [0, grid.L - 1].flatMap((k) =>
        grid.cell.sites.map((_, place) => this.position(row, this.firstColumn(row) + k, place)),
      ),
    );
    this.low = [0, 1].map((axis) => ends.reduce((x, end) => Math.min(x, end[axis]), Infinity));
    this.high = [0, 1].map((axis) => ends.reduce((x, end) => Math.max(x, end[axis]), -Infinity));
    const extent = Math.max(this.high[0] - this.low[0], this.high[1] - this.low[1]);
    this.whole = (1.02 * extent + 2 * MARGIN * this.spacing) * (this.endlessColumns ? 2 : 1);
    this.across = this.whole;
    this.center = [0, 0];
    this.fit();
  }

  fit() {
    this.across = this.whole;
    this.center = [0, 1].map((axis) => (this.low[axis] + this.high[axis]) / 2);
  }

  /** @param {number} row */
  firstColumn(row) {
    return Math.ceil(-row * this.slant - 1e-6) | 0;
  }

  /** Is this copy of a cell drawn? @param {number} row @param {number} column */
  shows(row, column) {
    const L = this.grid.L;
    const along = column - this.firstColumn(row);
    const hasRow = this.endlessRows || (row >= 0 && row < L);
    return hasRow && (this.endlessColumns || (along >= 0 && along < L));
  }

  /** @param {number} row @param {number} column @param {number} place */
  position(row, column, place) {
    const { vectors, sites } = this.grid.cell;
    return [0, 1].map((k) => column * vectors[0][k] + row * vectors[1][k] + sites[place][k]);
  }

  /** @param {number} row @param {number} column @param {number} place */
  onScreen(row, column, place) {
    return this.position(row, column, place).map(
      (x, k) => (x - this.center[k]) / this.across + 0.5,
    );
  }

  /** Where a site is in the first copy of the lattice. @param {number} site */
  siteOnScreen(site) {
    const [row, column, place] = this.grid.locate(site);
    const first = this.firstColumn(row);
    const L = this.grid.L;
    return this.onScreen(row, column + L * Math.ceil((first - column) / L), place);
  }

  /** The column and row, with their fractions, at a screen position. @param {number[]} point */
  inCells(point) {
    const [x, y] = point.map((share, k) => this.center[k] + (share - 0.5) * this.across);
    const [a, b, c, d] = this.inverse;
    return [a * x + b * y, c * x + d * y];
  }

  /** For each spot of a cell, the nearest site: how many columns and rows on, and its place. */
  nearestTable() {
    const { vectors, sites } = this.grid.cell;
    const [a, b, c, d] = this.inverse;
    const copies = sites.flatMap(([x, y], place) =>
      Array.from({ length: 9 }, (_, k) => {
        const column = (k % 3) - 1 - Math.floor(a * x + b * y);
        const row = Math.floor(k / 3) - 1 - Math.floor(c * x + d * y);
        return { entry: [column, row, place], at: this.position(row, column, place) };
      }),
    );
    const table = new Int32Array(3 * FINE * FINE);
    for (let spot = 0; spot < FINE * FINE; spot++) {
      const [i, j] = [spot % FINE, Math.floor(spot / FINE)].map((k) => (k + 0.5) / FINE);
      const [x, y] = [0, 1].map((k) => i * vectors[0][k] + j * vectors[1][k]);
      const gaps = copies.map(({ at }) => (at[0] - x) ** 2 + (at[1] - y) ** 2);
      table.set(copies[gaps.indexOf(Math.min(...gaps))].entry, 3 * spot);
    }
    return table;
  }

  /** The site nearest to a result of `inCells`, or -1. @param {number} u @param {number} v */
  siteIn(u, v) {
    const i = Math.floor(u);
    const j = Math.floor(v);
    const spot = 3 * ((((v - j) * (FINE - 1e-9)) | 0) * FINE + (((u - i) * (FINE - 1e-9)) | 0));
    const column = i + this.nearest[spot];
    const row = j + this.nearest[spot + 1];
    if (!this.shows(row, column)) return -1;
    return this.grid.cellAt(row, column) * this.grid.basis + this.nearest[spot + 2];
  }

  /** @param {number[]} point */
  siteAt(point) {
    const [u, v] = this.inCells(point);
    return this.siteIn(u, v);
  }

  /** The first and last column, then row, of the cells that may have something on the screen. */
  cellsInSight() {
    const corners = [
      [0, 0],
      [0, 1],
      [1, 0],
      [1, 1],
    ].map((point) => this.inCells(point));
    const reach =
      3 + this.nearest.reduce((x, entry, k) => (k % 3 < 2 ? Math.max(x, Math.abs(entry)) : x), 0);
    return [0, 1].map((axis) => {
      const ends = corners.map((corner) => corner[axis]);
      return [Math.floor(Math.min(...ends)) - reach, Math.ceil(Math.max(...ends)) + reach];
    });
  }

  /** Magnify, keeping `point` where it is. @param {number} factor @param {number[]} point */
  zoom(factor, point = [0.5, 0.5]) {
    const least = Math.min((480 / CLOSEST) * this.spacing, this.whole);
    const across = Math.min(Math.max(this.across / factor, least), this.whole);
    this.center = this.center.map((x, k) => x + (point[k] - 0.5) * (this.across - across));
    this.across = across;
    this.pan([0, 0]);
  }

  /** Move the lattice, but not out of sight. @param {number[]} shift */
  pan(shift) {
    const isEndless = [this.endlessColumns, this.endlessRows];
    const room = (this.whole - this.across) / 2;
    this.center = this.center.map((x, k) => {
      const [moved, middle] = [x - shift[k] * this.across, (this.low[k] + this.high[k]) / 2];
      return isEndless[k] ? moved : Math.min(Math.max(moved, middle - room), middle + room);
    });
  }
}
