import { svg } from "../dom.js";

/** The balls that are on the playfield. Only switches tell where they are, so each is shown near the last one that it can have hit. */
export class LooseBalls {
  element = svg("g", { "aria-hidden": "true" });
  /** @type {[number, number]} */
  #lastSeen = [250, 500];
  #turn = 0;

  /** @param {number} count */
  setCount(count) {
    while (this.element.childElementCount > count) this.element.lastElementChild?.remove();
    while (this.element.childElementCount < count) {
      const ball = svg("circle", { class: "ball", r: 12 });
      ball.style.translate = `${this.#lastSeen[0]}px ${this.#lastSeen[1]}px`;
      this.element.append(ball);
      const [x, y] = this.#lastSeen;

      // From the shooter lane it goes up and round the arch.
      this.#roll(
        ball,
        x > 460
          ? [
              [x, 200],
              [420, 75],
              [330, 40],
              [235, 70],
            ]
          : [[x, y]],
        700,
      );
    }
  }

  /** @param {[number, number]} spot Where a ball has just left a device. */
  leave(spot) {
    this.#lastSeen = spot;
  }

  /** @param {[number, number]} spot */
  hit(spot) {
    const ball = this.element.children[this.#turn++ % this.element.childElementCount];
    if (ball instanceof SVGElement) this.#roll(ball, [spot], 130);
  }

  /**
   * @param {SVGElement} ball
   * @param {[number, number][]} way
   * @param {number} time
   */
  #roll(ball, way, time) {
    const [x, y] = way[way.length - 1];
    const rest = [x + (230 - x) * 0.25 + (Math.random() - 0.5) * 30, y + (y > 740 ? -45 : 55)];
    const place = (/** @type {number[]} */ spot) => `${spot[0]}px ${spot[1]}px`;
    const from = getComputedStyle(ball).translate;
    const whole = time + 700;
    ball.style.translate = place(rest);
    for (const earlier of ball.getAnimations()) earlier.cancel();
    if (matchMedia("(prefers-reduced-motion)").matches) return;
    ball.animate(
      [
        { translate: from },
        ...way.slice(0, -1).map((spot) => ({ translate: place(spot) })),
        { translate: place([x, y]), offset: time / whole, easing: "ease-out" },
        { translate: place(rest) },
      ],
      whole,
    );
  }
}
