// Where the sites of a three-dimensional lattice are on the screen, as the reader turns it.
// Layers go down the screen, and rows come toward the reader.

import { spacingOf } from "./grid.js";

/** @import { Grid } from "./grid.js" */

export const START_ANGLES = [-0.45, 0.35]; // round the upright axis, and from above; as in stills
const TURN = 4; // radians for a drag across the whole board
const STEEPEST = 1.5;

/** It answers the gestures as a Viewport does. Screen positions are in shares of the board. */
export class Camera {
  /** @param {Grid} grid @param {number[]} angles It changes them in place. */
  constructor(grid, angles) {
    const { vectors, sites } = grid.cell;
    this.grid = grid;
    this.angles = angles;
    this.spacing = spacingOf(grid.cell);
    this.middle = [0, 1, 2].map(
      (axis) =>
        vectors.reduce((x, vector) => x + (vector[axis] * (grid.L - 1)) / 2, 0) +
        sites.reduce((x, site) => x + site[axis] / sites.length, 0),
    );
    const diagonals = [1, -1].flatMap((i) =>
      [1, -1].map((j) =>
        Math.hypot(...vectors[0].map((x, k) => x + i * vectors[1][k] + j * vectors[2][k])),
      ),
    );
    this.whole = Math.max(...diagonals) * grid.L + this.spacing;
    this.across = this.whole;
    /** The site under each pixel of the last picture, or -1. */
    this.siteByPixel = new Int32Array([-1]);
  }

  fit() {
    this.across = this.whole;
    this.angles.splice(0, 2, ...START_ANGLES);
  }

  /** Right, down and toward the reader, in shares of the board. @param {number[]} vector */
  turned([x, y, z]) {
    const [round, above] = this.angles;
    const front = x * Math.sin(round) + y * Math.cos(round);
    return [
      x * Math.cos(round) - y * Math.sin(round),
      z * Math.cos(above) + front * Math.sin(above),
      front * Math.cos(above) - z * Math.sin(above),
    ].map((part) => part / this.across);
  }

  /** @param {number[]} cells Columns, rows and layers. @param {number} place */
  onScreen(cells, place) {
    const { vectors, sites } = this.grid.cell;
    const point = sites[place].map(
      (x, axis) => cells.reduce((sum, n, k) => sum + n * vectors[k][axis], x) - this.middle[axis],
    );
    return this.turned(point).map((x) => x + 0.5);
  }

  /** @param {number} site */
  siteOnScreen(site) {
    const [line, column, place] = this.grid.locate(site);
    const { L } = this.grid;
    return this.onScreen([column, line % L, Math.floor(line / L)], place).slice(0, 2);
  }

  /** @param {number[]} point */
  siteAt(point) {
    const side = Math.sqrt(this.siteByPixel.length);
    const [x, y] = point.map((share) => Math.floor(share * side));
    return x < 0 || x >= side ? -1 : (this.siteByPixel[y * side + x] ?? -1);
  }

  /** Always about the middle. @type {(factor: number, point?: number[]) => void} */
  zoom = (factor) => {
    const least = Math.min(6 * this.spacing, this.whole);
    this.across = Math.min(Math.max(this.across / factor, least), this.whole);
  };

  /** A drag turns the lattice. @param {number[]} shift */
  pan([right, down]) {
    this.angles[0] -= TURN * right;
    this.angles[1] = Math.min(Math.max(this.angles[1] + TURN * down, -STEEPEST), STEEPEST);
  }
}
