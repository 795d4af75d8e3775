// A fire from the first row, as in kernels/burn.py. A torus is cut open between its last and first.

import { bitAt } from "./bits.js";

/** @import { Sample } from "./sample.js" */

/** @type {WeakMap<Sample, ReturnType<typeof burn>>} */
const known = new WeakMap();

/**
 * `times` is -1 where the fire never comes. `last` is when it reaches the last row, or dies.
 * @param {Sample} sample
 */
export function fireOf(sample) {
  const fire = known.get(sample) ?? burn(sample);
  known.set(sample, fire);
  return fire;
}

/** The bonds that leave each site of the cell. @param {Sample} sample */
function exitsOf({ grid, linked }) {
  const exits = grid.steps.flatMap(({ home, other, ...step }, k) =>
    [1, -1].map((sign) => {
      const [layers, rows, columns] = [step.layers, step.rows, step.columns].map(
        (x) => (sign * x) | 0,
      );
      const [from, to] = sign > 0 ? [home, other] : [other, home];
      const firstBit = 32 * k * linked[k].length; // of this step, in `allLinks`
      return { firstBit, isHome: sign > 0, from, to, layers, rows, columns };
    }),
  );
  return grid.cell.sites.map((_, place) => exits.filter((exit) => exit.from === place));
}

/** The bits of all the steps, end to end. @param {Sample} sample */
function allLinks({ linked }) {
  const all = new Int32Array(linked.length * linked[0].length);
  linked.forEach((bits, k) => all.set(bits, k * bits.length));
  return all;
}

/**
 * Writes two numbers in `routes` for each exit of a cell's site: how far on its other end is from
 * the site, and its bit in `allLinks` from the cell. An exit over an open edge leads to the site itself.
 * @param {Sample["grid"]} grid
 * @param {ReturnType<typeof exitsOf>[number]} exits
 * @param {number} cell
 * @param {Int32Array} routes
 */
function findRoutes(grid, exits, cell, routes) {
  const line = (cell / grid.L) | 0;
  for (let k = 0; k < exits.length; k++) {
    const exit = exits[k];
    const toLine = grid.lineAt(line, exit);
    const isBeyond = toLine < 0 || toLine >= grid.lines;
    const toCell = isBeyond ? -1 : grid.cellAt(toLine, cell - line * grid.L + exit.columns);
    routes[2 * k] = toCell < 0 ? 0 : (toCell - cell) * grid.basis + exit.to - exit.from;
    routes[2 * k + 1] = exit.firstBit + (toCell < 0 || exit.isHome ? 0 : toCell - cell);
  }
  return routes;
}

/** @param {Sample} sample */
function burn(sample) {
  const { grid, colors } = sample;
  const { L, basis, sites, edge } = grid;
  const exits = exitsOf(sample);
  const links = allLinks(sample);
  const nearEdge = exits.map((own) => new Int32Array(2 * own.length));
  // Away from the edges, all cells have the routes of the middle one.
  const middle = (L >> 1) * L + (L >> 1);
  const inside = exits.map((own) => findRoutes(grid, own, middle, new Int32Array(2 * own.length)));
  const { times, queue, source } = sample.workspace; // `source` is by place in the queue
  times.fill(-1);
  let lit = 0;
  for (let site = 0; site < edge; site++) {
    if (colors[site]) times[(queue[lit++] = site)] = 0;
  }
  for (let burnt = 0; burnt < lit; burnt++) {
    const site = queue[burnt];
    const now = times[site];
    if (site >= sites - edge) {
      const path = [];
      for (let at = burnt; path.length <= now; at = source[at]) path.push(queue[at]);
      return { times, last: now, path: path.reverse() };
    }
    const cell = (site / basis) | 0;
    const line = (cell / L) | 0;
    const column = cell - line * L;
    const isInside = !grid.isSolid && line > 1 && line < L - 2 && column > 1 && column < L - 2;
    const place = site - cell * basis;
    const routes = isInside ? inside[place] : findRoutes(grid, exits[place], cell, nearEdge[place]);
    for (let k = 0; k < routes.length; k += 2) {
      // Whether it catches is a toss-up, so arithmetic is faster than a branch.
      const to = site + routes[k];
      const catches = bitAt(links, cell + routes[k + 1]) & (times[to] >>> 31);
      times[to] += catches * (now + 2);
      source[lit] = burnt;
      queue[lit] = to;
      lit += catches;
    }
  }
  return { times, last: lit ? times[queue[lit - 1]] : 0, path: [] };
}
