/** @import { BenchCoil } from "../api.js" */
/** @import { Connection } from "../connection.js" */
/** @import { Run } from "./console.js" */
import { byId, dress, html, rows, setText, whileHeld } from "../dom.js";

/** The bench lets go 400 ms after the last word from this page. */
const RENEWAL = 120;

/**
 * @param {Connection} machine
 * @param {Run} run
 */
export function showCoils(machine, run) {
  const list = (/** @type {string} */ id) =>
    rows(
      byId(id),
      (/** @type {BenchCoil} */ coil) => coil.name,
      (coil) => coilRow(machine, run, coil),
    );
  const [showNamed, showSpare] = [list("coils"), list("spare-coils")];
  machine.watch(["bench_coils"], ({ bench_coils: coils }) => {
    showNamed(coils.filter((coil) => coil.named));
    showSpare(coils.filter((coil) => !coil.named));
    byId("spare").hidden = coils.every((coil) => coil.named);
  });
}

/**
 * @param {Connection} machine
 * @param {Run} run
 * @param {BenchCoil} coil
 */
function coilRow(machine, run, coil) {
  const { name } = coil;
  /** @type {number | undefined} */
  let chosen;
  const length = () => chosen ?? coil.pulse;
  const step = (/** @type {number} */ by) => () => {
    chosen = Math.max(1, Math.min(coil.max_pulse, length() + by));
    update(coil);
  };
  const button = (
    /** @type {string} */ text,
    /** @type {string} */ label,
    /** @type {(() => unknown) | null} */ onclick,
    look = "",
  ) => html("button", { class: look, "aria-label": `${label} ${name}`, onclick }, text);

  const [shown, heat] = [
    html("output"),
    html("span", { class: "heat", role: "meter", "aria-label": `Heat of ${name}` }, "Heat", html("i")),
  ];
  const save = button("Save", "Save the pulse of", () => run(`save ${name} ${length()}ms`));
  const repeat = button("×5", "Pulse ×5", () => run(`repeat ${name} 5 1s ${length()}ms`));
  const hold = button("Hold", "Hold", null, "hold");
  whileHeld(hold, () => (hold.matches(":disabled") ? undefined : keepHeld(machine, run, name)));
  const element = html(
    "li",
    { class: "card coil", "data-name": name },
    html("div", { class: "about" }, html("b", {}, name), html("code", {}, coil.named && coil.address), heat),
    html(
      "div",
      { class: "buttons" },
      html(
        "span",
        { class: "stepper" },
        button("−", "Shorten the pulse of", step(-1)),
        shown,
        button("+", "Lengthen the pulse of", step(1)),
      ),
      save,
      repeat,
      coil.can_hold && hold,
      button("Pulse", "Pulse", () => run(`pulse ${name} ${length()}ms`), "fire"),
    ),
  );

  /** @param {BenchCoil} latest */
  function update(latest) {
    coil = latest;
    setText(shown, `${length()} ms`);
    [save.hidden, repeat.hidden] = [length() === coil.pulse, length() !== coil.pulse];
    dress(heat, {
      class: `heat ${coil.heat > 0.8 ? "hot" : coil.heat > 0.5 ? "warm" : ""}`,
      "aria-valuenow": Math.round(coil.heat * 100),
    });
    heat.style.setProperty("--heat", String(coil.heat > 0 ? Math.max(0.06, coil.heat) : 0));
    element.classList.toggle("held", coil.held);
  }
  return { element, update };
}

/**
 * Renews a hold until the finger lifts, or until anything is refused or ends it: ALL OFF must stay off under a finger.
 * @param {Connection} machine
 * @param {Run} run
 * @param {string} name
 */
function keepHeld(machine, run, name) {
  const ended = new AbortController();
  const renew = async () => (await machine.call(`coils/${name}/renew`)).ok || ended.abort();
  const timer = setInterval(renew, RENEWAL);
  ended.signal.onabort = () => clearInterval(timer);
  run(`press ${name}`).then((reply) => reply.ok || ended.abort());
  return () => {
    ended.abort();
    machine.call("bench/run", { line: `release ${name}` });
  };
}
