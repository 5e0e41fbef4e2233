/** @import { Point } from "../api.js" */
/** @import { Connection } from "../connection.js" */
/** @import { Piece } from "./parts.js" */
import { attempt, toast } from "../shell.js";
import { spread } from "./parts.js";

/** @type {Record<string, Point>} */
const NUDGES = { ArrowLeft: [-0.01, 0], ArrowRight: [0.01, 0], ArrowUp: [0, -0.005], ArrowDown: [0, 0.005] };
const PAUSE_BEFORE_SAVING = 600;

/** @param {number} share */
const onTable = (share) => Math.round(Math.max(0, Math.min(1, share)) * 1000) / 1000;

/** Moves devices by dragging or with the arrow keys, and saves where they end up. */
export class Arranger {
  #machine;
  #table;
  #timer = 0;
  /** @type {Set<Piece>} */
  #unsaved = new Set();

  /**
   * @param {Connection} machine
   * @param {{ element: Element, pieces: () => Piece[], place: (piece: Piece) => void, redraw: () => void }} table
   */
  constructor(machine, table) {
    this.#machine = machine;
    this.#table = table;
  }

  /** A redraw now would take the device out of the user's hand. */
  get isBusy() {
    return this.#unsaved.size > 0;
  }

  /**
   * @param {Piece} piece
   * @param {PointerEvent} down
   */
  drag(piece, down) {
    const [move, box, drag] = [this.#grab(piece), this.#table.element.getBoundingClientRect(), new AbortController()];
    const end = () => {
      drag.abort();
      this.#save();
    };
    let hasMoved = false;
    clearTimeout(this.#timer);
    addEventListener(
      "pointermove",
      (event) => {
        const [across, downward] = [event.clientX - down.clientX, event.clientY - down.clientY];
        hasMoved ||= Math.hypot(across, downward) > 3;
        if (hasMoved) move([across / box.width, downward / box.height]);
      },
      drag,
    );
    addEventListener("pointerup", end, drag);
    addEventListener("pointercancel", end, drag);
  }

  /**
   * @param {Piece} piece
   * @param {KeyboardEvent} event
   */
  nudge(piece, event) {
    if (!NUDGES[event.key]) return;
    event.preventDefault();
    this.#grab(piece)(NUDGES[event.key]);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#save(), PAUSE_BEFORE_SAVING);
  }

  /**
   * What shares a spot, as a bumper's switch, coil and light do, moves together. Either end of a row moves by itself.
   * @param {Piece} piece
   * @returns {(by: Point) => void}
   */
  #grab(piece) {
    const row = piece.row?.[1] ? piece.row : undefined;
    const ends = row ? [row[0], row[row.length - 1]] : [];
    const held = row
      ? ends.includes(piece)
        ? [piece]
        : ends
      : this.#table.pieces().filter((each) => !each.row?.[1] && String(each.at) === String(piece.at));
    const starts = held.map((each) => each.at ?? [0, 0]);
    return ([across, down]) => {
      held.forEach((each, index) => (each.at = [onTable(starts[index][0] + across), onTable(starts[index][1] + down)]));
      if (row) spread(row, ends[0].at ?? [0, 0], ends[1].at ?? [0, 0]);
      for (const each of row ?? held) this.#table.place(each);
      for (const each of row ? [row[0]] : held) this.#unsaved.add(each);
    };
  }

  async #save() {
    const moved = [...this.#unsaved];
    for (const piece of moved) {
      const end = piece.row?.[1] ? piece.row[piece.row.length - 1].at?.map(onTable) : null;
      const reply = await attempt(
        this.#machine.call(`positions/${piece.kind}/${piece.entry}`, { position: piece.at?.map(onTable), end_position: end }),
      );
      this.#unsaved.delete(piece);
      if (reply.ok) toast(`Saved ${piece.entry} in ${reply.file}`);
      else this.#table.redraw();
    }
  }
}
