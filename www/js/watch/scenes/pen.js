// Draws on a canvas in CSS pixels, with edges on the screen's own pixels and colours from player.css.

/** @typedef {"ink" | "muted" | "paper" | "floor" | "empty" | "idle" | "calm" | "blue" | "green" | "amber" | "pink" | "fault" | "dead"} Colour */
/** @typedef {{x: number, y: number, width: number, height: number}} Box */

/** Below this width, a scene keeps only its shortest labels. */
const NARROW = 240;

export class Pen {
  #canvas;
  #context;
  #density = 1;
  /** @type {Map<Colour, string>} */
  #colours = new Map();
  width = 0;
  height = 0;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.#canvas = canvas;
    this.#context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  }

  get isNarrow() {
    return this.width < NARROW;
  }

  /** Takes up the canvas's present size, density and theme. */
  refit() {
    ({ width: this.width, height: this.height } = this.#canvas.getBoundingClientRect());
    this.#density = devicePixelRatio;
    this.#canvas.width = Math.round(this.width * this.#density);
    this.#canvas.height = Math.round(this.height * this.#density);
    this.#context.scale(this.#density, this.#density);
    this.#colours.clear();
  }

  clear() {
    this.#context.clearRect(0, 0, this.width + 1, this.height + 1);
  }

  /** @param {Colour} name */
  #colour(name) {
    // A canvas cannot read light-dark(), so the style sheet is made to work it out.
    if (!this.#colours.has(name)) {
      this.#canvas.style.color = `var(--scene-${name})`;
      this.#colours.set(name, getComputedStyle(this.#canvas).color);
    }
    return this.#colours.get(name) ?? "";
  }

  /**
   * The greatest whole number of the screen's pixels within a length, so that a grid's cells are all alike.
   * @param {number} length
   */
  whole(length) {
    return Math.max(1, Math.floor(length * this.#density)) / this.#density;
  }

  /** @param {number} place */
  #snap(place) {
    return Math.round(place * this.#density) / this.#density;
  }

  /** @type {(colour: Colour, x: number, y: number, width: number, height: number) => void} */
  rectangle(colour, x, y, width, height) {
    const [left, top] = [this.#snap(x), this.#snap(y)];
    this.#context.fillStyle = this.#colour(colour);
    this.#context.fillRect(left, top, this.#snap(x + width) - left, this.#snap(y + height) - top);
  }

  /** @type {(x: number, y: number, width: number) => void} */
  eraseLine(x, y, width) {
    this.#context.clearRect(x - 0.5, this.#snap(y), width + 1, this.whole(1));
  }

  /** @type {(colour: Colour, points: number[][], style?: {width?: number, dash?: number[]}) => void} */
  line(colour, points, { width = 1.5, dash = [] } = {}) {
    const context = Object.assign(this.#context, { strokeStyle: this.#colour(colour), lineWidth: width, lineJoin: "round" });
    context.setLineDash(dash);
    context.beginPath();
    for (const [x, y] of points) context.lineTo(x, y);
    context.stroke();
  }

  /** @type {(colour: Colour, corners: number[][]) => void} */
  area(colour, corners) {
    this.#context.fillStyle = this.#colour(colour);
    this.#context.beginPath();
    for (const [x, y] of corners) this.#context.lineTo(x, y);
    this.#context.fill();
  }

  /**
   * A head and shoulders, standing on `bottom`.
   * @type {(colour: Colour, middle: number, bottom: number, width: number) => void}
   */
  person(colour, middle, bottom, width) {
    const context = Object.assign(this.#context, { fillStyle: this.#colour(colour) });
    context.beginPath();
    context.arc(middle, bottom - 1.06 * width, 0.29 * width, 0, 2 * Math.PI);
    context.moveTo(middle - width / 2, bottom);
    context.ellipse(middle, bottom, width / 2, 0.7 * width, 0, Math.PI, 0);
    context.fill();
  }

  /**
   * Writes on the baseline `y`, and gives the width that it took.
   * @type {(text: string, x: number, y: number, style?: {colour?: Colour, align?: CanvasTextAlign, size?: number, weight?: number}) => number}
   */
  text(text, x, y, { colour = "muted", align = "left", size = this.isNarrow ? 10.5 : 12, weight = 400 } = {}) {
    const context = Object.assign(this.#context, { fillStyle: this.#colour(colour), textAlign: align, font: `${weight} ${size}px system-ui, sans-serif` });
    context.fillText(text, x, y, this.width);
    return context.measureText(text).width;
  }

  /**
   * A word on a patch of paper, centred on a point, to name what is beneath it.
   * @type {(text: string, x: number, y: number) => void}
   */
  tag(text, x, y) {
    const write = () => this.text(text, x, y + 4, { colour: "ink", align: "center", weight: 600 });
    const width = write() + 14;
    this.#context.fillStyle = this.#colour("paper");
    this.#context.beginPath();
    this.#context.roundRect(x - width / 2, y - 9, width, 18, 9);
    this.#context.fill();
    write();
  }

  /**
   * Writes upwards from `bottom`, in a column that is centred on `middle`.
   * @type {(text: string, middle: number, bottom: number) => void}
   */
  textUpwards(text, middle, bottom) {
    this.#context.save();
    this.#context.translate(middle + 3.5, bottom);
    this.#context.rotate(-Math.PI / 2);
    this.text(text, 0, 0, { size: 10.5 });
    this.#context.restore();
  }

  /** @type {(opacity: number, draw: () => void) => void} */
  faintly(opacity, draw) {
    const before = this.#context.globalAlpha;
    this.#context.globalAlpha *= opacity;
    draw();
    this.#context.globalAlpha = before;
  }
}
