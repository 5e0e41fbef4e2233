/** @import { Connection } from "../connection.js" */
/** @import { Piece } from "./parts.js" */
import { attempt } from "../shell.js";

/**
 * Works a simulated switch. With Shift it stays as it is put.
 * @param {Connection} machine
 * @param {Piece} piece
 * @param {boolean} isLatched
 * @returns {(() => void) | undefined} What to do on letting go.
 */
export function press(machine, piece, isLatched) {
  if (!machine.state.simulated) return undefined;
  const send = (/** @type {string} */ action) => void attempt(machine.call(`switches/${piece.name}/${action}`));
  if (isLatched) send(machine.state.switches[piece.name].active ? "open" : "close");
  else if (piece.look === "hole" || piece.look === "target") send("hit");
  else {
    send("close");
    return () => send("open");
  }
  return undefined;
}

/**
 * Gives each switch its key from machine.yaml, and the flippers the arrow keys too.
 * @param {Connection} machine
 * @param {() => Piece[]} pieces
 */
export function listenToKeys(machine, pieces) {
  /** @type {Map<string, ((() => void) | undefined)[]>} */
  const held = new Map();
  const letGo = (/** @type {string} */ code) => {
    for (const release of held.get(code) ?? []) release?.();
    held.delete(code);
  };

  addEventListener("keydown", (event) => {
    const target = /** @type {Element} */ (event.target);
    const isForFocus = target.matches("input, select") || (target.matches("button, a") && [" ", "Enter"].includes(event.key));
    if (isForFocus || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey || !machine.state.simulated)
      return;
    const typed = [
      event.key === " " ? "space" : event.key.toLowerCase(),
      event.shiftKey ? /^Digit(\d)$/.exec(event.code)?.[1] : undefined,
    ];
    const side = /^Arrow(Left|Right)$/.exec(event.key)?.[1].toLowerCase();
    const chosen = pieces().filter(
      (piece) =>
        (piece.key && typed.includes(piece.key.toLowerCase())) ||
        (side && piece.look === "button" && piece.name.toLowerCase().includes(side)),
    );
    if (chosen.length > 0) event.preventDefault();
    if (chosen.length > 0 && !event.repeat && !held.has(event.code))
      held.set(
        event.code,
        chosen.map((piece) => press(machine, piece, event.shiftKey)),
      );
  });
  addEventListener("keyup", (event) => letGo(event.code));
  addEventListener("blur", () => [...held.keys()].forEach(letGo));

  // A button that was clicked must not take the space bar away from the plunger.
  addEventListener(
    "click",
    (event) => event.detail > 0 && document.activeElement instanceof HTMLButtonElement && document.activeElement.blur(),
  );
}
