/** @import { Setting } from "../api.js" */
/** @import { Connection } from "../connection.js" */
import { byId, fill, html, rows } from "../dom.js";
import { ask, attempt, toast } from "../shell.js";
import { number, spoken } from "../words.js";

/**
 * Settings, high scores and audits.
 * @param {Connection} machine
 */
export function showSettings(machine) {
  const showAll = rows(
    byId("settings"),
    (/** @type {Setting} */ each) => JSON.stringify({ ...each, value: null }),
    (setting) => settingRow(machine, setting),
  );
  machine.watch(["settings"], (state) => showAll(state.settings));
  machine.watch(["high_scores"], (state) =>
    fill(
      byId("high-scores"),
      ...state.high_scores.map(({ initials, score }, index) =>
        html("li", {}, html("span", {}, html("small", {}, String(index + 1)), initials), html("b", {}, number(score))),
      ),
    ),
  );
  machine.watch(["audits"], (state) =>
    fill(
      byId("audits"),
      ...Object.entries(state.audits).map(([name, total]) =>
        html("li", {}, html("span", {}, spoken(name)), html("b", {}, number(total))),
      ),
    ),
  );

  for (const path of ["high-scores", "audits"]) {
    byId(`clear-${path}`).onclick = async () =>
      (await ask(`Clear the ${path.replace("-", " ")}?`, "This cannot be undone. Export them first to keep a copy.", "Clear")) &&
      attempt(machine.call(`${path}/clear`));
  }
}

/**
 * @param {Connection} machine
 * @param {Setting} setting
 */
function settingRow(machine, setting) {
  const { name, label, choices, min, max } = setting;
  const type = { boolean: "checkbox", number: "number" }[/** @type {string} */ (typeof setting.default)] ?? "text";
  const id = `setting-${name}`;
  const input = choices
    ? html("select", { id }, ...choices.map((choice) => html("option", { value: choice }, String(choice))))
    : html("input", { id, type, min, max, step: setting.whole ? 1 : "any" });
  const isFlag = () => input instanceof HTMLInputElement && type === "checkbox";
  const show = () => Object.assign(input, isFlag() ? { checked: setting.value } : { value: String(setting.value) });
  const set = async (/** @type {unknown} */ value) => {
    if ((await attempt(machine.call("settings", { name, value }))).ok) toast(`Saved: ${label}`);
    else show();
  };
  input.addEventListener("change", () => set(isFlag() ? input.matches(":checked") : input.value));
  const reset = html(
    "button",
    { class: "small", "aria-label": `Reset ${label} to ${setting.default}`, onclick: () => set(null) },
    "Reset",
  );
  show();
  return {
    element: html("li", {}, html("label", { for: id }, label), reset, input),
    /** @param {Setting} latest */
    update(latest) {
      const hasChanged = latest.value !== setting.value;
      setting = latest;
      reset.hidden = latest.value === latest.default;
      if (hasChanged) show();
    },
  };
}
