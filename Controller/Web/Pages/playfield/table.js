/** @import { State } from "../api.js" */
/** @import { Connection } from "../connection.js" */
/** @import { Piece } from "./parts.js" */
import { byId, dress, fill, html, preference, setText, svg, whileHeld } from "../dom.js";
import { toast } from "../shell.js";
import { mediaAddress, spoken } from "../words.js";
import { Arranger } from "./arrange.js";
import { LooseBalls } from "./balls.js";
import { Glow } from "./glow.js";
import { listenToKeys, press } from "./hands.js";
import { piecesOf } from "./parts.js";
import { WIDTH, plainTable, radiusOf, shapeOf, steel } from "./shapes.js";

/** @typedef {{ piece: Piece, element: HTMLElement | SVGElement, label?: SVGElement, count?: number }} Drawn */

/** What a filament or a white LED looks like at full power. */
const WARM_WHITE = [1, 0.88, 0.66];

/** @param {Connection} machine */
export function showTable(machine) {
  const table = new Table(machine);
  machine.watch(["media"], (state) => table.loadPicture(state.media.playfield));
  machine.watch(["layout"], () => table.redraw());
  machine.watch(["switches", "coils", "lights", "balls"], (_, changes) => table.update(changes));
}

class Table {
  #drawing = byId("drawing", SVGSVGElement);
  #glow = new Glow(byId("glow", HTMLCanvasElement));
  #balls = new LooseBalls();
  #height = WIDTH * 2;
  #picture = "";
  /** @type {Map<string, Drawn>} */
  #drawn = new Map();
  #machine;
  #arranger;

  /** @param {Connection} machine */
  constructor(machine) {
    const pieces = () => [...this.#drawn.values()].map((each) => each.piece);
    this.#machine = machine;
    this.#arranger = new Arranger(machine, {
      element: this.#drawing,
      pieces,
      place: (piece) => this.#place(piece),
      redraw: () => this.redraw(),
    });
    listenToKeys(machine, pieces);
    preference("names", false, (isOn) => this.#drawing.classList.toggle("named", isOn));
    preference("keys", matchMedia("(pointer: fine)").matches, (isOn) => this.#drawing.classList.toggle("keyed", isOn));
    byId("arrange").onclick = () => {
      byId("arrange").setAttribute("aria-pressed", String(this.#drawing.classList.toggle("arranging")));
      if (this.#isArranging) toast("Drag a device, or focus it and use the arrow keys. Each move is saved.");
      this.redraw();
    };
  }

  get #isArranging() {
    return this.#drawing.classList.contains("arranging");
  }

  /** @param {string | null} file */
  loadPicture(file) {
    this.#picture = file ? mediaAddress(file) : "";
    if (!file) return;
    const picture = html("img", {
      src: this.#picture,
      onload: () => {
        // An SVG that states no size has none.
        this.#height = WIDTH * (picture.naturalHeight / picture.naturalWidth || 2);
        document.querySelector("main")?.style.setProperty("--aspect", String(WIDTH / this.#height));
        this.redraw();
      },
    });
  }

  redraw() {
    const { state } = this.#machine;
    if (!state.layout || this.#arranger.isBusy) return;
    const focused = [...this.#drawn].find(([, each]) => each.element === document.activeElement)?.[0];
    const pieces = piecesOf(state.layout);
    const spots = new Set();
    this.#drawn = new Map(
      pieces.map((piece) => [`${piece.kind} ${piece.name}`, piece.at ? this.#draw(piece, spots) : this.#list(piece)]),
    );
    const all = [...this.#drawn.values()];
    const [onTable, inCabinet] = [all.filter((each) => each.piece.at), all.filter((each) => !each.piece.at)];

    dress(this.#drawing, { viewBox: `0 0 ${WIDTH} ${this.#height}` });
    fill(
      this.#drawing,
      steel(),
      this.#picture
        ? svg("image", { href: this.#picture, width: WIDTH, height: this.#height, preserveAspectRatio: "none" })
        : plainTable(this.#height),
      ...onTable.map((each) => each.element),
      this.#balls.element,
      ...onTable.map((each) => each.label),
    );
    fill(byId("cabinet"), ...inCabinet.sort((a, b) => b.piece.kind.localeCompare(a.piece.kind)).map((each) => each.element));
    byId("cabinet-card").hidden = inCabinet.length === 0;
    this.#glow.reset(WIDTH, this.#height);
    for (const { piece } of onTable) this.#place(piece);
    this.update(state);
    this.#drawn.get(focused ?? "")?.element.focus();
  }

  /** @param {Partial<State>} changes */
  update(changes) {
    for (const [name, { active, hits }] of Object.entries(changes.switches ?? {})) {
      const drawn = this.#drawn.get(`switch ${name}`);
      const wasActive = drawn?.element.classList.contains("active");
      const isHit = this.#show(drawn, active, hits);
      if (!drawn?.piece.at) continue;
      if (drawn.piece.look !== "hole" && isHit) this.#balls.hit(this.#spotOf(drawn.piece));
      if (drawn.piece.look === "hole" && wasActive && !active) this.#balls.leave(this.#spotOf(drawn.piece));
    }
    for (const [name, { held, fires }] of Object.entries(changes.coils ?? {}))
      this.#show(this.#drawn.get(`coil ${name}`), held, fires);
    for (const name of Object.keys(changes.lights ?? {})) this.#paint(this.#drawn.get(`light ${name}`));
    if (changes.balls) this.#balls.setCount(changes.balls.on_playfield);
  }

  /**
   * @param {Piece} piece
   * @param {Set<string>} spots Those that have a name written at them.
   * @returns {Drawn}
   */
  #draw(piece, spots) {
    const element = this.#wire(piece, shapeOf(piece));
    const isNamed = !spots.has(String(piece.at)) && (piece.row?.[Math.floor((piece.row.length - 1) / 2)] ?? piece) === piece;
    spots.add(String(piece.at));
    const label = svg(
      "text",
      { class: piece.nameSize ? "name loose" : "name", y: radiusOf(piece) + (piece.nameSize ?? 11) + 1 },
      piece.entry,
    );
    label.style.fontSize = `${piece.nameSize ?? 11}px`;
    return { piece, element, label: isNamed ? label : undefined };
  }

  /**
   * @param {Piece} piece
   * @returns {Drawn}
   */
  #list(piece) {
    const element =
      piece.kind === "switch"
        ? html(
            "button",
            { class: "switch", "data-name": piece.name },
            spoken(piece.name),
            piece.key ? html("kbd", { class: "sim-only" }, piece.key.toUpperCase()) : null,
          )
        : html("span", { class: piece.kind, "data-name": piece.name }, html("i", { class: "face" }), spoken(piece.name));
    return { piece, element: this.#wire(piece, element) };
  }

  /**
   * @param {Piece} piece
   * @param {HTMLElement | SVGElement} element
   */
  #wire(piece, element) {
    const tell = () =>
      setText(byId("pointed"), `${piece.kind} ${piece.name}${piece.kind === "light" ? "" : ` · ${piece.address}`}`);
    const isMovable = this.#isArranging && piece.at !== null;
    dress(element, { onpointerenter: tell, onfocus: tell, onpointerleave: () => setText(byId("pointed"), "") });
    if (isMovable) {
      dress(element, {
        onpointerdown: (event) => this.#arranger.drag(piece, event),
        onkeydown: (event) => this.#arranger.nudge(piece, event),
      });
    } else if (piece.kind === "switch") {
      whileHeld(element, (event) => press(this.#machine, piece, event.shiftKey));
    } else if (piece.look === "flipper") {
      whileHeld(element, (event) => {
        const button = this.#drawn.get(
          `switch ${this.#machine.state.layout.rules.find((rule) => rule.coil === piece.name)?.switch}`,
        );
        return button && press(this.#machine, button.piece, event.shiftKey);
      });
    }
    const takesFocus = isMovable
      ? !piece.row || piece === piece.row[0] || piece === piece.row.at(-1)
      : piece.kind === "switch" && this.#machine.state.simulated;
    return takesFocus && piece.at
      ? dress(element, { tabindex: 0, role: "button", "aria-label": `${piece.kind} ${piece.name}` })
      : element;
  }

  /**
   * @param {Piece} piece
   * @returns {[number, number]}
   */
  #spotOf(piece) {
    return [(piece.at?.[0] ?? 0) * WIDTH, (piece.at?.[1] ?? 0) * this.#height];
  }

  /** @param {Piece} piece */
  #place(piece) {
    const drawn = this.#drawn.get(`${piece.kind} ${piece.name}`);
    const [x, y] = this.#spotOf(piece);
    const margin = piece.entry.length * 3 + 2;
    drawn?.element.setAttribute("transform", `translate(${x} ${y})`);
    drawn?.label?.setAttribute(
      "transform",
      `translate(${Math.max(margin, Math.min(WIDTH - margin, x))} ${Math.min(y, this.#height - 28)})`,
    );
    if (piece.kind === "light") this.#paint(drawn);
  }

  /**
   * Returns whether the count has gone up, which it marks with a ripple.
   * @param {Drawn | undefined} drawn
   * @param {boolean} isActive
   * @param {number} count
   */
  #show(drawn, isActive, count) {
    if (!drawn) return false;
    const isFresh = count > (drawn.count ?? count);
    drawn.count = count;
    drawn.element.classList.toggle("active", isActive);
    if (isFresh && drawn.piece.look !== "flipper") {
      drawn.element
        .querySelector(".ripple")
        ?.animate({ opacity: [1, 0], scale: [0.8, 1.7] }, { duration: 380, easing: "ease-out" });
      if (drawn.piece.kind === "coil")
        drawn.element.querySelector(".face")?.animate([{ fill: "#ffb648", background: "#ffb648", offset: 0 }], 300);
    }
    return isFresh;
  }

  /** @param {Drawn | undefined} drawn */
  #paint(drawn) {
    if (!drawn) return;
    const { piece, element } = drawn;
    const given = this.#machine.state.lights[piece.name] ?? "#000000";
    const level = parseInt(given.slice(1, 3), 16);
    const colour = piece.isMono
      ? `#${WARM_WHITE.map((share) =>
          Math.round(level * share)
            .toString(16)
            .padStart(2, "0"),
        ).join("")}`
      : given;
    const [x, y] = this.#spotOf(piece);
    element.style.setProperty("--lit", given === "#000000" ? "" : colour);
    if (piece.at) this.#glow.set(piece.name, given === "#000000" ? null : { x, y, colour, reach: 30 + radiusOf(piece) * 2 });
  }
}
