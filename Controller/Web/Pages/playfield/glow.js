/** @typedef {{ x: number, y: number, reach: number, colour: string }} Lamp In the drawing's units. */

/** Light has no sharp edges, so a coarse canvas will do. */
const SCALE = 0.3;

/** The light that lamps throw on the table. A filter on each would look the same, at many times the cost. */
export class Glow {
  /** @type {Map<string, Lamp>} */
  #lamps = new Map();
  #isDue = false;
  #canvas;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.#canvas = canvas;
  }

  /**
   * @param {number} width
   * @param {number} height
   */
  reset(width, height) {
    [this.#canvas.width, this.#canvas.height] = [width * SCALE, height * SCALE];
    this.#lamps.clear();
  }

  /**
   * @param {string} name
   * @param {Lamp | null} lamp Null when it is dark.
   */
  set(name, lamp) {
    if (lamp) this.#lamps.set(name, lamp);
    else this.#lamps.delete(name);
    if (!this.#isDue) requestAnimationFrame(() => this.#draw());
    this.#isDue = true;
  }

  #draw() {
    this.#isDue = false;
    const pen = this.#canvas.getContext("2d");
    if (!pen) return;
    pen.setTransform(SCALE, 0, 0, SCALE, 0, 0);
    pen.clearRect(0, 0, this.#canvas.width / SCALE, this.#canvas.height / SCALE);
    pen.globalCompositeOperation = "lighter";
    pen.globalAlpha = Math.min(1, 120 / this.#lamps.size);
    for (const { x, y, reach, colour } of this.#lamps.values()) {
      const halo = pen.createRadialGradient(x, y, 0, x, y, reach);
      halo.addColorStop(0, `${colour}a0`);
      halo.addColorStop(0.35, `${colour}48`);
      halo.addColorStop(0.7, `${colour}12`);
      halo.addColorStop(1, `${colour}00`);
      pen.fillStyle = halo;
      pen.fillRect(x - reach, y - reach, reach * 2, reach * 2);
    }
  }
}
