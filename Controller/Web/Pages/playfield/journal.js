/** @import { Cue, MachineEvent } from "../api.js" */
/** @import { Connection } from "../connection.js" */
import { appendLine, byId, fill, html, preference } from "../dom.js";
import { commandLine } from "../shell.js";
import { lua, stamp } from "../words.js";

/** These come with every hit, and would bury the rest. */
const NOISE = new Set(["sound_started", "sound_stopped", "display_stopped"]);

/**
 * The log, script errors and the Lua prompt.
 * @param {Connection} machine
 */
export function showJournal(machine) {
  const log = byId("log");
  /** @type {{ time: number, line: HTMLElement }[]} */
  let fresh = [];
  const write = (/** @type {number} */ time, /** @type {string} */ tone, /** @type {(Node | string)[]} */ ...text) => {
    // An update brings its events and its log lines apart.
    if (fresh.length === 0) {
      queueMicrotask(() => {
        for (const { line } of fresh.sort((a, b) => a.time - b.time)) appendLine(log, line);
        fresh = [];
      });
    }
    fresh.push({ time, line: html("p", { class: tone }, html("time", {}, stamp(time)), ...text) });
  };

  let showsHits = false;
  let dismissedAt = -1;
  /** @type {Map<string, number>} */
  const hits = new Map();
  /** @type {Map<number, string | undefined>} */
  const shown = new Map();
  preference("show-events", true, (isOn) => log.classList.toggle("with-events", isOn));
  preference("show-hits", false, (isOn) => (showsHits = isOn));
  machine.onLink((isOnline) => {
    if (!isOnline) return;
    fill(log);
    hits.clear();
    dismissedAt = -1;
  });

  machine.hear("log", (line) => write(line.time, line.severity, line.message));
  machine.hear("events", (event) => {
    const words = describe(event, shown);
    if (words) write(event.time, "event", words[0], html("span", {}, ` ${words[1]}`));
  });
  machine.watch(["switches"], (state, changes) => {
    for (const [name, now] of Object.entries(changes.switches ?? {})) {
      if (showsHits && now.hits > (hits.get(name) ?? now.hits)) write(state.time, "hit", `switch.${name}`);
      hits.set(name, now.hits);
    }
  });

  const showErrors = () => {
    const errors = machine.state.errors.filter((error) => error.time > dismissedAt).reverse();
    byId("errors-card").hidden = errors.length === 0;
    fill(
      byId("errors"),
      ...errors.map(({ file, line, message }) =>
        html("li", {}, html("b", { class: "error" }, line > 0 ? `${file}:${line}` : file), ` ${message}`),
      ),
    );
  };
  const dismiss = (/** @type {number} */ time) => {
    dismissedAt = time;
    showErrors();
  };
  machine.watch(["errors"], showErrors);
  machine.hear("events", (event) => event.name === "rules_reloaded" && dismiss(event.time - 0.001));
  byId("dismiss").onclick = () => dismiss(machine.state.time);

  commandLine(byId("lua", HTMLInputElement), async (line) => {
    write(machine.time, "typed", `> ${line}`);
    log.scrollTop = 0;
    const reply = await machine.call("lua", { line });
    const text = reply.waiting ? "(still waiting)" : (reply.error ?? reply.result);
    if (text) write(machine.time, reply.ok ? "result" : "error", text);
  });
}

/**
 * @param {MachineEvent} event
 * @param {Map<number, string | undefined>} shown What each item on the display said last: a hurry-up changes many times a second.
 */
function describe({ name, arguments: given }, shown) {
  if (name === "display_stopped") shown.delete(Number(given[0]));
  if (name !== "display_started") return NOISE.has(name) ? null : [name, given.map(lua).join(", ")];
  const cue = /** @type {Cue} */ (given[0]);
  const text = lua(cue.text ?? cue.file);
  const isNews = shown.get(cue.id) !== text;
  shown.set(cue.id, text);
  return isNews ? [`display ${cue.kind}`, text] : null;
}
