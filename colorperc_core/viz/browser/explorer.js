// The lattice explorer. It needs no kernel: `new Explorer(parent, setup, settings)` is all.

import { Board } from "./board.js";
import { Brush } from "./brush.js";
import { Camera, START_ANGLES } from "./camera.js";
import { Captions, hintFor } from "./captions.js";
import { Chart } from "./chart.js";
import { makeControl } from "./controls.js";
import { box, button, make, say, saveAs } from "./dom.js";
import { ZOOM, watchKeys, watchPointers } from "./gestures.js";
import { Grid } from "./grid.js";
import { Inks, isOnDark, watchTheme } from "./inks.js";
import { Run } from "./sample.js";
import { makeScene } from "./scene.js";
import { Viewport } from "./viewport.js";
import { makeWorkspace } from "./workspace.js";

/**
 * @typedef {object} Setup What never changes.
 * @property {"p" | "q" | "u" | "v"} vary
 * @property {string[]} controls
 * @property {Record<string, import("./grid.js").Cell>} lattices
 * @property {{ n: number[], L: number[] }} choices
 * @property {number} largest The most sites and bonds that it draws.
 * @property {number[] | null} weights
 * @property {number[][] | null} bonds
 * @property {string[]} palette
 * @property {import("./scene.js").Style[]} styles
 * @property {boolean} [isPlain] Only the lattice, its slider and the verdict are shown.
 *
 * @typedef {object} Settings
 * @property {string} lattice
 * @property {number} n
 * @property {number} m
 * @property {number} p
 * @property {number | null} q Null keeps the colors equal.
 * @property {number} u
 * @property {number} v
 * @property {number} L
 * @property {number} seed
 * @property {string} boundary
 * @property {string} view
 * @property {number} fire
 * @property {number} slice
 * @property {number[][]} painted Pairs of a site and its color.
 *
 * @typedef {object} Host
 * @property {(changes: Partial<Settings>) => void} [changed] Hears what the reader does.
 * @property {(kind: string) => Promise<Blob>} [drawFile] Makes an "svg" or a "gif".
 */

const PLAY_SPEED = 0.1; // a second
const PLAIN_KEYS = "The lattice. Arrow keys point at a site, and its cluster lights up.";
const KEYS =
  "The lattice. Arrow keys point at a site. Plus, minus and zero zoom, and Shift with an arrow " +
  "pans or turns. Once you choose a brush with the buttons before the lattice, Enter paints the " +
  "site, Delete empties it, Control Z undoes, and Escape goes back to looking.";

export class Explorer {
  /**
   * @param {HTMLElement} parent
   * @param {Setup} setup
   * @param {Settings} settings
   * @param {Host} host
   */
  constructor(parent, setup, settings, host = {}) {
    this.setup = setup;
    this.settings = settings;
    this.host = host;
    this.cursor = -1;
    this.isUnrolled = false;
    this.angles = [...START_ANGLES]; // they outlast a change of size
    this.frameRequest = 0;
    this.side = 0; // of the canvas in pixels, when it was last on show
    /** @type {{ since: number, from: number, until: number } | null} */
    this.playing = null;
    /** @type {Map<string, { inputs: unknown[], value: any }>} */
    this.kept = new Map();

    const keys = setup.isPlain ? PLAIN_KEYS : KEYS;
    this.canvas = make("canvas", "board", { tabindex: 0, role: "application", "aria-label": keys });
    this.board = new Board(this.canvas);
    this.brush = new Brush(this);
    this.chart = new Chart(setup.vary);
    this.captions = new Captions();
    this.controls = new Map(setup.controls.map((name) => [name, makeControl(this, name)]));
    this.playButton = button("play", "", "Play", () => this.play(!this.playing));
    this.unrollButton = button("unroll", "Unroll", "Repeat the lattice across its seams", () => {
      this.isUnrolled = !this.isUnrolled;
      this.redraw();
    });
    this.message = make("div", "message", { role: "alert" });
    this.element = setup.isPlain ? this.layOutPlainly() : this.layOut();
    parent.append(this.element);

    this.element.addEventListener("keydown", (event) => {
      event.stopPropagation(); // JupyterLab would take Enter from our buttons and boxes
      if (event.key === "Escape") this.brush.putDown();
    });
    watchPointers(this.canvas, this);
    watchKeys(this.canvas, this);
    this.resizing = new ResizeObserver(() => this.redraw());
    this.resizing.observe(this.canvas);
    this.stopWatchingTheme = watchTheme(() => {
      if (this.inks.isDark !== this.element.classList.contains("cp-dark")) this.redraw();
    });
    this.redraw();
  }

  makePlayer() {
    return box("player", this.playButton, this.controls.get(this.setup.vary)?.element ?? "");
  }

  layOutPlainly() {
    const { status, census } = this.captions;
    census.remove();
    return box("explorer plain", this.canvas, box("bar", this.makePlayer(), status));
  }

  layOut() {
    const { vary } = this.setup;
    const others = [...this.controls].filter(([name]) => name !== vary && name !== "view");
    const saves = ["png", ...(this.host.drawFile ? ["svg", "gif"] : [])].map((kind) => {
      const title = kind === "gif" ? "Download an animation" : "Download the picture";
      return button(`save-${kind}`, kind.toUpperCase(), title, () => this.download(kind));
    });
    const zooms = box(
      "group",
      button("zoom-out", "−", "Zoom out", () => this.zoom(1 / ZOOM)),
      button("zoom-in", "+", "Zoom in (or pinch, or Ctrl and the wheel)", () => this.zoom(ZOOM)),
      button("fit", "Fit", "Show the whole lattice", () => {
        this.viewport.fit();
        this.redraw();
      }),
      this.unrollButton,
    );
    const left = box("left", this.canvas, this.captions.key, this.captions.pointer);
    const right = box(
      "right",
      this.makePlayer(),
      this.captions.status,
      this.chart.element,
      ...others.map(([, control]) => control.element),
      box("group saves", ...saves),
    );
    return make(
      "div",
      "explorer",
      { "data-lm-suppress-shortcuts": "true" }, // in JupyterLab, "d d" would delete the cell
      box("tools", this.controls.get("view")?.element ?? "", zooms),
      this.brush.element,
      box("columns", left, right),
      this.message,
    );
  }

  /**
   * The result of `compute`, which is called again only when one of `inputs` has changed.
   * @template T
   * @param {string} name
   * @param {unknown[]} inputs
   * @param {() => T} compute
   * @returns {T}
   */
  keep(name, inputs, compute) {
    const known = this.kept.get(name);
    if (known?.inputs.every((input, k) => input === inputs[k])) return known.value;
    const value = compute();
    this.kept.set(name, { inputs, value });
    return value;
  }

  get grid() {
    const { lattice, L, boundary } = this.settings;
    return this.keep(
      "grid",
      [lattice, L, boundary],
      () => new Grid(this.setup.lattices[lattice], L, boundary),
    );
  }

  get viewport() {
    const { grid, isUnrolled } = this;
    return this.keep("viewport", [grid, isUnrolled], () =>
      grid.isSolid ? new Camera(grid, this.angles) : new Viewport(grid, isUnrolled),
    );
  }

  get isZoomed() {
    return this.viewport.across < this.viewport.whole;
  }

  get run() {
    const { grid, settings } = this;
    return this.keep("run", [grid, settings.seed], () => new Run(grid, BigInt(settings.seed)));
  }

  /** The chart has its own, so that its samples leave the one on show whole. */
  get workspaces() {
    const { grid } = this;
    return this.keep("workspaces", [grid], () => ({
      shown: makeWorkspace(grid),
      chart: makeWorkspace(grid),
    }));
  }

  /** @returns {import("./sample.js").Model} */
  get model() {
    const { n, m, p, q, u, v } = this.settings;
    const { weights, bonds } = this.setup;
    return { n, m: Math.min(m, Math.max(n - 1, 1)), p, q, u, v, weights, bonds };
  }

  get sample() {
    const { run, model } = this;
    const { painted } = this.settings;
    return this.keep("sample", [run, painted, ...Object.values(model)], () =>
      run.sample(model, painted, this.workspaces.shown),
    );
  }

  get inks() {
    const isDark = isOnDark(this.element);
    return this.keep("inks", [isDark], () => new Inks(this.setup.palette, isDark));
  }

  /** @param {"p" | "q" | "u" | "v" | "fire" | "slice"} name */
  reading(name) {
    return this.settings[name] ?? this.model.m / this.model.n;
  }

  /** A change by the reader. @param {Partial<Settings>} changes */
  change(changes) {
    if (["lattice", "L", "seed", "n"].some((name) => name in changes)) changes.painted = [];
    if (changes.n && this.controls.has("m"))
      changes.m = Math.min(this.settings.m, Math.max(changes.n - 1, 1));
    if (this.setup.vary in changes) this.play(false);
    this.update(changes);
    this.host.changed?.(changes);
  }

  /** A change from outside. @param {Partial<Settings>} changes */
  update(changes) {
    const before = this.settings;
    const now = (this.settings = { ...before, ...changes });
    if (now.lattice !== before.lattice || now.L !== before.L) this.cursor = -1;
    if (
      /** @type {const} */ (["lattice", "L", "seed", "n"]).some(
        (name) => now[name] !== before[name],
      )
    ) {
      this.brush.history = [];
    }
    this.redraw();
  }

  /** @param {number} site */
  point(site) {
    if (site !== this.cursor) this.redraw();
    this.cursor = site;
  }

  /** @param {number} factor @param {number[]} [point] */
  zoom(factor, point) {
    this.viewport.zoom(factor, point);
    this.redraw();
  }

  /**
   * From the end, it starts over.
   * @param {boolean} isOn
   * @param {number} until Where it stops.
   */
  play(isOn, until = 1) {
    const from = this.reading(this.setup.vary) % 1;
    this.playing = isOn ? { since: performance.now(), from, until } : null;
    this.redraw();
  }

  /** All the changes until the next frame share it. */
  redraw() {
    this.frameRequest ||= requestAnimationFrame(() => this.draw());
  }

  advance() {
    if (!this.playing) return;
    const { since, from, until } = this.playing;
    const moved = from + (PLAY_SPEED * (performance.now() - since)) / 1000;
    const changes = { [this.setup.vary]: Math.min(Math.round(1000 * moved) / 1000, until) };
    if (moved >= until || !this.element.isConnected) this.playing = null;
    this.update(changes);
    this.host.changed?.(changes);
  }

  draw() {
    this.advance();
    cancelAnimationFrame(this.frameRequest);
    this.frameRequest = 0;
    const { settings, grid, canvas, playing } = this;
    // JupyterLab hides the page while its theme changes, too briefly for a resize to be reported.
    this.side = Math.round(canvas.clientWidth * devicePixelRatio) || this.side;
    for (const control of this.controls.values()) control.show(settings);
    this.brush.show();
    this.playButton.setAttribute("aria-pressed", String(Boolean(playing)));
    this.unrollButton.setAttribute("aria-pressed", String(this.isUnrolled));
    this.unrollButton.disabled = !grid.columnsWrap || grid.isSolid;
    this.captions.status.setAttribute("aria-live", playing ? "off" : "polite");
    this.element.classList.toggle("cp-dark", this.inks.isDark);

    const isTooLarge = grid.sites + grid.L * grid.lines * grid.steps.length > this.setup.largest;
    const refusal = `L = ${grid.L} is too large for a browser. Lower it, or use viz.picture.`;
    this.keep("refusal", [isTooLarge && refusal], () =>
      say(this.message, isTooLarge ? refusal : ""),
    );
    canvas.inert = isTooLarge;
    if (isTooLarge) this.chart.stop();
    else if (this.side) this.drawLattice(this.side);
    if (playing) this.redraw();
  }

  /** @param {number} side */
  drawLattice(side) {
    const { sample, viewport, inks, cursor, run } = this;
    const { view, fire, slice } = this.settings;
    const { styles } = this.setup;
    const scene = this.keep("scene", [sample, view, fire], () => makeScene(sample, view, fire));
    const lit = cursor < 0 ? 0 : sample.labels[cursor];
    const frame = { sample, scene, styles, inks, lit, cursor, slice, density: devicePixelRatio };
    const hasShapes = this.board.draw(frame, viewport, side);
    this.captions.show(frame, hasShapes, this.settings, hintFor(this));
    const { classList } = this.canvas;
    classList.toggle("cp-takes-swipes", this.brush.isChosen || this.isZoomed);
    classList.toggle("cp-moves", this.isZoomed || this.isUnrolled || run.grid.isSolid);
    classList.toggle("cp-paints", this.brush.isChosen);
    if (!this.setup.isPlain) this.drawChart();
  }

  drawChart() {
    const { sample, run, model, workspaces } = this;
    const { painted } = this.settings;
    const { vary } = this.setup;
    const share = (/** @type {typeof sample} */ { sizes, largest }) =>
      sizes[largest] / run.grid.sites;
    this.keep("curve", [run, painted, ...Object.values({ ...model, [vary]: 0 })], () =>
      this.chart.measure(
        (x) => share(run.sample({ ...model, [vary]: x }, painted, workspaces.chart)),
        run.grid.sites,
      ),
    );
    this.chart.show([this.reading(vary), share(sample)]);
  }

  /** @param {string} kind */
  async download(kind) {
    /** @type {() => Promise<Blob | null>} */
    const capture = () => new Promise((done) => this.canvas.toBlob(done));
    say(
      this.message,
      kind === "png" ? "" : `Python will draw lattice.${kind} as soon as it is free…`,
    );
    try {
      const file = await (kind === "png" ? capture() : this.host.drawFile?.(kind));
      if (!file) throw new Error("the browser made no picture");
      saveAs(`lattice.${kind}`, file);
      say(this.message, "");
    } catch (error) {
      say(this.message, `Could not save: ${/** @type {Error} */ (error).message}`);
    }
  }

  /** Leaves nothing running. */
  close() {
    this.resizing.disconnect();
    this.stopWatchingTheme();
    this.element.remove();
    this.chart.stop();
    this.kept.clear();
    cancelAnimationFrame(this.frameRequest);
    this.frameRequest = -1; // and no other is asked for
  }
}
