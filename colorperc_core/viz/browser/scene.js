// What each view shows. A hue is a site's color and nothing else; all the rest is ink and paper.
// still/scene.py does the same for pictures, and a test holds the two together.

import { fireOf } from "./burning.js";

/** @import { Sample } from "./sample.js" */

/**
 * @typedef {object} Style An entry of styles.json. Lengths are in distances between sites.
 * @property {string} name
 * @property {number} hue How strongly the site's color shows. With 0 the site is a gray dot.
 * @property {number} radius
 * @property {number} ring The radius of an outline in ink.
 * @property {number} link How dark the bonds are. A bond takes the earlier of its ends' styles.
 * @property {number} width
 * @property {number} pad How dark a pad under the whole cluster is.
 *
 * @typedef {object} Scene
 * @property {(site: number) => number} style For an occupied site that is drawn as a shape.
 * @property {(site: number) => number} tile For one that is a few pixels: a gray, HUE or PALE.
 * @property {number[]} path
 * @property {boolean} [isFire]
 * @property {[string, string][]} key For shapes: a kind of mark, and what it means.
 * @property {[string, string][]} tileKey
 */

export const [FADED, WIRE, LONE, GROUPED, PLAIN, FRONT, LIVE, LEAD] = Array(8).keys();
export const INK = 31; // the darkest gray
export const HUE = 32;
export const PALE = 33;
export const VIEWS = ["colors", "bonds", "clusters", "spanning", "burning"];

/** @param {number} color @param {number} n */
export function colorName(color, n) {
  return n > 26 ? String(color) : String.fromCharCode(64 + color);
}

/**
 * @param {Sample} sample
 * @param {string} view
 * @param {number} fire How far the burning has come, from 0 to 1.
 * @returns {Scene}
 */
export function makeScene(sample, view, fire) {
  if (view === "burning") return burning(sample, fire);
  if (view === "bonds") return bonds(sample);
  if (view === "colors") {
    return { style: () => PLAIN, tile: () => HUE, path: [], key: [["wire", "bond"]], tileKey: [] };
  }
  const { labels, sizes, grid } = sample;
  const spans = sample.crossing.size > 0 && !grid.rowsWrap;
  const leads = flags(sample, spans ? sample.crossing : [sample.largest]);
  const name = spans ? "spanning cluster" : "largest cluster";
  if (view === "spanning") {
    return {
      style: (site) => (leads[labels[site]] ? LEAD : FADED),
      tile: (site) => PALE - leads[labels[site]],
      path: [],
      key: [
        ["lead", name],
        ["faded", "the others"],
      ],
      tileKey: [
        ["", `full color: ${name}`],
        ["", "pale: the others"],
      ],
    };
  }
  const grays = new Uint8Array(sizes.length);
  for (let label = 1; label < grays.length; label++) {
    // By size, so that a cluster keeps its gray until it grows.
    grays[label] = leads[label] ? INK : sizes[label] === 1 ? 2 : 4 + ((sizes[label] * 5) % 13);
  }
  return {
    style: (site) => (leads[labels[site]] ? LEAD : sizes[labels[site]] > 1 ? GROUPED : LONE),
    tile: (site) => grays[labels[site]],
    path: [],
    key: [
      ["lead", name],
      ["pad", "other clusters"],
    ],
    tileKey: [
      ["ink", name],
      ["grays", "other clusters (grays are not site colors)"],
    ],
  };
}

/** @param {Sample} sample @param {Iterable<number>} chosen */
function flags(sample, chosen) {
  const byLabel = new Uint8Array(sample.sizes.length);
  for (const label of chosen) byLabel[label] = 1;
  return byLabel;
}

/** @param {Sample} sample @returns {Scene} */
function bonds(sample) {
  const { labels, sizes, grid } = sample;
  const spanning = grid.rowsWrap ? [] : [...sample.crossing];
  const spans = flags(sample, spanning);
  /** @type {[string, string][]} */
  const named = spanning.length ? [["ink", "spanning cluster"]] : [];
  return {
    style: (site) => (spans[labels[site]] ? LIVE : WIRE),
    tile: (site) => (spans[labels[site]] ? INK : sizes[labels[site]] > 1 ? 10 : 0),
    path: [],
    key: [["wire", "bond"], ...named],
    tileKey: [["gray", "sites with a bond"], ...named],
  };
}

/** @param {Sample} sample @param {number} fire @returns {Scene} */
function burning(sample, fire) {
  const { times, last, path: whole } = fireOf(sample);
  const step = Math.floor(fire * last + 0.5);
  const path = step === last ? whole : [];
  const onPath = new Set(path);
  const front = step - (sample.grid.L >> 7); // on a large lattice one step is too thin to see
  const burnt = sample.grid.rowsWrap ? "burnt (torus cut open)" : "burnt";
  const named = path.length ? `shortest path, ${last} bonds` : `front at step ${step}`;
  return {
    style(site) {
      if (times[site] < 0 || times[site] > step) return FADED;
      if (path.length) return onPath.has(site) ? LEAD : GROUPED;
      return times[site] === step ? FRONT : GROUPED;
    },
    tile(site) {
      const time = times[site];
      if (time < 0 || time > step) return 1;
      return time >= front && !path.length ? INK : 6 + (((12 * time) / (last || 1)) | 0);
    },
    path,
    isFire: true,
    key: [
      ["pad", burnt],
      ["lead", named],
    ],
    tileKey: [
      ["grays", `${burnt}, later is stronger`],
      ["ink", named],
    ],
  };
}
