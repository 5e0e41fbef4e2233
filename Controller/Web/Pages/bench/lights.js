/** @import { Connection } from "../connection.js" */
/** @import { Run } from "./console.js" */
import { byId, fill, html } from "../dom.js";

const COLOURS = { white: "#fff", red: "#ff3b3b", green: "#2fdc5a", blue: "#3b6bff", amber: "#ffb648" };
const DARK = "#000000";

/**
 * @param {Connection} machine
 * @param {Run} run
 */
export function showLights(machine, run) {
  let colour = "white";
  fill(
    byId("colours"),
    ...Object.entries(COLOURS).map(([name, ink]) => {
      const choice = html("input", {
        type: "radio",
        name: "colour",
        "aria-label": name,
        checked: name === colour,
        onchange: () => (colour = name),
      });
      choice.style.setProperty("--colour", ink);
      return choice;
    }),
  );
  byId("all-lights").onclick = () => run(`lights ${colour}`);

  /** @type {Map<string, HTMLElement>} Each button, by the light that it shows: a row's first. */
  const buttons = new Map();
  machine.watch(["layout"], ({ layout }) =>
    fill(
      byId("lights"),
      ...layout.lights.map(({ name, count }) => {
        const first = count === null ? name : `${name}[1]`;
        const button = html(
          "button",
          { onclick: () => run(`light ${name} ${machine.state.lights[first] === DARK ? colour : "off"}`) },
          html("i"),
          html("span", {}, name),
          count !== null && html("small", {}, `×${count}`),
        );
        buttons.set(first, button);
        return html("li", { "data-name": name }, button);
      }),
    ),
  );
  machine.watch(["lights", "layout"], (state, changes) => {
    for (const [name, shown] of Object.entries(changes.layout ? state.lights : (changes.lights ?? {}))) {
      buttons.get(name)?.style.setProperty("--lit", shown === DARK ? "" : shown);
      buttons.get(name)?.setAttribute("aria-pressed", String(shown !== DARK));
    }
  });
}
