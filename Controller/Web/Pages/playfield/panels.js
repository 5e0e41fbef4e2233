/** @import { Connection } from "../connection.js" */
import { byId, fill, html } from "../dom.js";
import { lua, number, spoken } from "../words.js";

/** @param {[string, string][]} pairs */
const facts = (pairs) => pairs.flatMap(([name, value]) => [html("dt", {}, name), html("dd", {}, value)]);

/**
 * @param {string} name
 * @param {number} count
 * @param {number} capacity
 * @param {boolean} isAmiss
 */
const holder = (name, count, capacity, isAmiss = false) =>
  html(
    "li",
    { class: isAmiss && "error" },
    name,
    html(
      "span",
      { class: "pips", role: "img", "aria-label": `${count} of ${capacity}` },
      ...Array.from({ length: Math.max(count, capacity) }, (_, index) => html("i", { class: index < count && "full" })),
    ),
  );

/**
 * Scores, modes, the player's data, where the balls are, and the auxiliary devices.
 * @param {Connection} machine
 */
export function showPanels(machine) {
  machine.watch(["players", "game"], ({ players, game }) =>
    fill(
      byId("scores"),
      ...players.map((player) =>
        html(
          "li",
          { class: player.number === game?.player && "up" },
          `Player ${player.number}`,
          html("b", {}, number(player.score)),
        ),
      ),
    ),
  );

  machine.watch(["modes"], ({ modes }) =>
    fill(
      byId("modes"),
      ...[...modes]
        .sort((a, b) => b.priority - a.priority)
        .map((mode) => html("li", {}, html("span", {}, mode.name), html("small", { title: "Priority" }, String(mode.priority)))),
    ),
  );

  machine.watch(["player_data"], (state) =>
    fill(byId("player-data"), ...facts(Object.entries(state.player_data ?? {}).map(([name, value]) => [name, lua(value)]))),
  );

  machine.watch(["balls", "ball_devices"], ({ layout, balls, ball_devices: devices }) =>
    fill(
      byId("holders"),
      holder("Playfield", balls.on_playfield, 1),
      ...layout.ball_devices.map(({ name, capacity }) =>
        holder(spoken(name) + (devices[name].stuck ? " (stuck)" : ""), devices[name].count, capacity, devices[name].stuck),
      ),
      balls.missing > 0 && holder("Missing", balls.missing, 0, true),
    ),
  );

  machine.watch(["layout"], ({ layout }) => (byId("balls-card").hidden = layout.ball_devices.length === 0));
  machine.watch(["readings"], ({ readings }) => {
    byId("readings-card").hidden = readings.length === 0;
    fill(byId("readings"), ...facts(readings.map((reading) => [reading.name, String(reading.value ?? "–")])));
  });
}
