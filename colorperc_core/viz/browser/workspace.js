// The large arrays of a sample. They are used again for the next, since fresh memory is slow.

/** @typedef {ReturnType<typeof makeWorkspace>} Workspace */

/**
 * A sample lasts until another is made in its workspace.
 * @param {import("./grid.js").Grid} grid
 */
export function makeWorkspace({ sites }) {
  return {
    colors: new Uint16Array(sites),
    labels: new Int32Array(sites),
    sizes: new Int32Array(sites + 1),
    // For a fire. Until one is lit, their pages of memory are never touched.
    times: new Int32Array(sites),
    queue: new Int32Array(sites + 1),
    source: new Int32Array(sites + 1),
  };
}
