/** @import { Reading } from "../api.js" */
/** @import { Connection } from "../connection.js" */
/** @import { Run } from "./console.js" */
import { byId, dress, fill, html, rows, setText } from "../dom.js";

/**
 * Flippers and autofires, ball devices, and what sits on the auxiliary boxes.
 * @param {Connection} machine
 * @param {Run} run
 */
export function showDevices(machine, run) {
  machine.watch(["layout"], ({ layout, readings }) => {
    byId("rules-card").hidden = layout.rules.length === 0;
    byId("holders-card").hidden = layout.ball_devices.length === 0;
    byId("others-card").hidden = readings.length === 0;
    fill(
      byId("rules"),
      ...layout.rules.map(({ kind, name }) => {
        const button = html("button", { "data-name": `${kind}.${name}` }, kind === "autofire" ? name : `${name} ${kind}`);
        return dress(button, { onclick: () => run(button.ariaPressed === "true" ? "disarm" : `arm ${kind}.${name}`) });
      }),
    );
    fill(
      byId("holders"),
      ...layout.ball_devices.map(({ name, coil }) =>
        html(
          "li",
          {},
          html("span", {}, html("b", {}, name), html("small")),
          coil && html("button", { "aria-label": `Eject from ${name}`, onclick: () => run(`eject ${name}`) }, "Eject"),
        ),
      ),
    );
  });

  machine.watch(["armed", "layout"], ({ armed }) => {
    for (const button of byId("rules").querySelectorAll("button"))
      button.ariaPressed = String(armed.includes(button.dataset.name ?? ""));
  });
  machine.watch(["ball_devices", "layout"], (state) =>
    byId("holders")
      .querySelectorAll("small")
      .forEach((count, index) => {
        const { name, capacity } = state.layout.ball_devices[index];
        setText(
          count,
          `Holds ${state.ball_devices[name].count} of ${capacity}${state.ball_devices[name].stuck ? ", stuck" : ""}`,
        );
      }),
  );

  const showOthers = rows(
    byId("others"),
    (/** @type {Reading} */ each) => `${each.kind} ${each.name}`,
    (reading) => {
      const value = html("small");
      return {
        element: html("li", {}, html("span", {}, html("b", {}, reading.name), value), ...controlsOf(reading, run)),
        update: (latest) => setText(value, `${latest.kind}: ${inWords(latest)}`),
      };
    },
  );
  machine.watch(["readings"], (state) => showOthers(state.readings));
}

/** @param {Reading} reading */
function inWords({ kind, value }) {
  if (kind !== "output" && kind !== "servo") return String(value ?? "unknown");
  if (value === null || (kind === "output" && value === 0)) return "off";
  return kind === "output" && value === 1 ? "on" : `${Math.round(Number(value) * 100)}%`;
}

/**
 * @param {Reading} reading
 * @param {Run} run
 */
function controlsOf({ kind, name, choices }, run) {
  const button = (/** @type {string} */ word) =>
    html("button", { "aria-label": `${name} ${word}`, onclick: () => run(`${kind} ${name} ${word.toLowerCase()}`) }, word);
  switch (kind) {
    case "output":
      return [button("On"), button("Off")];
    case "servo":
      return [
        html("input", { type: "range", "aria-label": name, onchange: (event) => run(`servo ${name} ${event.target.value}%`) }),
        button("Off"),
      ];
    case "selector":
      return [
        html(
          "select",
          { "aria-label": name, onchange: (event) => run(`select ${name} ${event.target.value}`) },
          html("option", { disabled: true, selected: true }, "Choose"),
          ...(choices ?? []).map((choice) => html("option", {}, choice)),
        ),
      ];
    default:
      return [];
  }
}
