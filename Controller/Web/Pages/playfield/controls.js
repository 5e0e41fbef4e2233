/** @import { Board, State } from "../api.js" */
/** @import { Connection } from "../connection.js" */
import { byId, dress, html, rows, setText } from "../dom.js";
import { attempt, leaveBench } from "../shell.js";

const HOW_TO_HIT = matchMedia("(pointer: coarse)").matches
  ? "Tap a switch to hit it, and a flipper to flip."
  : "Click a switch or press its key to hit it. ← and → flip.";

/**
 * The buttons that play a simulation, and the boards.
 * @param {Connection} machine
 */
export function showControls(machine) {
  const send = (/** @type {string} */ path, fields = {}) => attempt(machine.call(path, fields));
  const initials = byId("initials-text", HTMLInputElement);
  for (const move of ["start", "plunge", "drain"]) byId(move).onclick = () => send(`sim/${move}`);
  byId("autoplay").onclick = () => send("sim/autoplay", { on: !machine.state.status.autoplay });
  byId("leave-bench").onclick = () => leaveBench(machine);
  byId("initials").onsubmit = (event) => {
    event.preventDefault();
    send("initials", { text: initials.value.toUpperCase() });
    initials.value = "";
  };

  machine.watch(["status", "game", "balls", "ball_devices"], (state) => {
    const { game, status } = state;
    const isWaiting = state.layout.ball_devices.some(
      (device) => device.role === "plunger" && state.ball_devices[device.name].count > 0,
    );
    const isFree = status.ready && !status.at_bench;
    const canAdd = game?.ball === 1;
    const move = (/** @type {string} */ id, /** @type {boolean} */ isPossible, /** @type {boolean} */ isNext) =>
      dress(byId(id), { disabled: !isPossible, class: isPossible && isNext && !status.autoplay && "primary" });

    setText(byId("start"), canAdd ? "Add player" : "Start");
    move("start", isFree && (game?.phase === "attract" || canAdd), game?.phase === "attract");
    move("plunge", isWaiting, true);
    move("drain", state.balls.on_playfield > 0, false);
    dress(byId("autoplay"), { "aria-pressed": String(status.autoplay), disabled: status.at_bench });
    for (const id of ["start", "plunge", "drain"])
      byId(id).hidden = id === "start" ? !game : state.layout.ball_devices.length === 0;
    setText(byId("hint"), hint(state, isWaiting));
    byId("leave-bench").hidden = !status.at_bench;

    const wasHidden = byId("initials").hidden;
    byId("initials").hidden = !game?.initials || status.autoplay;
    if (wasHidden && !byId("initials").hidden && state.simulated && document.activeElement === document.body)
      initials.focus({ preventScroll: true });
  });

  const showBoards = rows(
    byId("boards"),
    (/** @type {Board} */ board) => board.name,
    (first) => {
      let board = first;
      const [name, status] = [html("b", {}, `${board.type.toUpperCase()} ${board.name}`), html("small")];
      const plug = html("button", {
        class: "small sim-only",
        onclick: () => send(`boards/${board.name}/${board.plugged ? "unplug" : "plug"}`),
      });
      const reset = html("button", { class: "small sim-only", onclick: () => send(`boards/${board.name}/reset`) }, "Reset");
      return {
        element: html("li", {}, name, plug, reset, status),
        update(latest) {
          board = latest;
          name.dataset.tone = board.ready ? "good" : "bad";
          setText(plug, board.plugged ? "Unplug" : "Plug in");
          setText(status, board.status);
        },
      };
    },
  );
  machine.watch(["boards"], (state) => showBoards(state.boards));
}

/**
 * @param {State} state
 * @param {boolean} isWaiting Whether a ball is at the plunger.
 */
function hint({ game, status, simulated }, isWaiting) {
  if (status.at_bench) return "The bench has the machine, and the rules are put aside.";
  if (!status.ready) return "Paused, with every coil off, until all boards are ready.";
  if (status.autoplay) return "The auto-player is at the table.";
  if (!game) return simulated ? "Click a switch to work it. With Shift it stays closed." : "The rules are running.";
  if (game.initials) return `A high score for player ${game.initials.player}. Type a name, or use the flippers and start.`;
  if (game.phase === "attract")
    return simulated ? "Press Start to play, or let the auto-player show you round." : "Waiting for a player.";
  if (game.phase === "match" || game.phase === "game_ending") return "Game over.";
  if (game.tilted) return simulated ? "Tilt. Drain the ball to go on." : "Tilt.";
  if (game.phase === "ball_ending") return `End of ball ${game.ball}.`;
  const turn = `Player ${game.player}, ball ${game.ball}.`;
  return !simulated ? turn : `${turn} ${isWaiting ? "Plunge the ball." : HOW_TO_HIT}`;
}
