/** @import { BenchSwitch, Edge, Matrix } from "../api.js" */
/** @import { Connection } from "../connection.js" */
/** @import { Run } from "./console.js" */
import { byId, fill, html, preference, rows, setText } from "../dom.js";
import { duration } from "../words.js";

/** A switch that bounces should sound like one hit. */
const LEAST_BEEP_SPACING = 60;

/**
 * @param {Connection} machine
 * @param {Run} run
 */
export function showSwitches(machine, run) {
  const showAll = rows(
    byId("switches"),
    (/** @type {BenchSwitch} */ each) => each.name,
    (first) => switchRow(machine, run, first),
  );
  machine.watch(["bench_switches"], (state) => showAll(state.bench_switches));
  machine.watch(["matrices"], (state) => fill(byId("matrices"), ...state.matrices.map(matrixCard)));

  const beep = beeper();
  /** @type {Edge | undefined} */
  let closure;
  machine.hear("edges", (edge, isPast) => {
    if (isPast || edge.kind !== "switch" || (!edge.on && edge.name !== closure?.name)) return;
    const address = machine.state.bench_switches.find((each) => each.name === edge.name)?.address ?? edge.name;
    const what = edge.on ? "closed" : `open again after ${duration(edge.time - (closure?.time ?? 0))}`;
    setText(byId("latest-name"), edge.name);
    setText(byId("latest-detail"), `${address === edge.name ? "Not in machine.yaml" : address} · ${what}`);
    byId("latest").classList.toggle("closed", edge.on);
    if (!edge.on) return;
    closure = edge;
    if (machine.state.status.at_bench || !byId("switches-tab").hidden) beep();
  });
}

function beeper() {
  /** @type {AudioContext | undefined} */
  let context;
  let [isWanted, beepedAt] = [true, 0];
  preference("beep", true, (isOn) => (isWanted = isOn));

  // A phone makes no sound until it has been touched.
  for (const gesture of ["pointerup", "keydown"]) addEventListener(gesture, () => (context ??= new AudioContext()).resume());
  return () => {
    if (!isWanted || context?.state !== "running" || performance.now() - beepedAt < LEAST_BEEP_SPACING) return;
    beepedAt = performance.now();
    const [tone, gain] = [
      new OscillatorNode(context, { type: "triangle", frequency: 1760 }),
      new GainNode(context, { gain: 0.5 }),
    ];
    tone.connect(gain).connect(context.destination);
    gain.gain.setTargetAtTime(0, context.currentTime + 0.06, 0.012);
    tone.start();
    tone.stop(context.currentTime + 0.15);
    navigator.vibrate?.(20);
  };
}

/**
 * @param {Connection} machine
 * @param {Run} run
 * @param {BenchSwitch} first
 */
function switchRow(machine, run, { name, address, named }) {
  const [hits, bounces] = [html("small"), html("small", { class: "warning" })];
  const parts = [html("b", {}, name), html("small", { class: "mono" }, named ? address : "spare"), hits, bounces];
  const hit = () => (machine.state.status.at_bench ? run(`hit ${name}`) : machine.call(`switches/${name}/hit`));
  const tile = machine.state.simulated ? html("button", { onclick: hit }, ...parts) : html("div", {}, ...parts);
  return {
    element: html("li", { "data-name": name }, tile),
    /** @param {BenchSwitch} each */
    update(each) {
      tile.classList.toggle("active", each.active);
      setText(hits, each.hits === 0 ? "" : `${each.hits}×${each.shortest === null ? "" : ` ≥${duration(each.shortest)}`}`);
      setText(bounces, each.bounces === 0 ? "" : `${each.bounces} bounced`);
      bounces.hidden = each.bounces === 0;
    },
  };
}

/** @param {Matrix} matrix */
function matrixCard({ name, cells, rectangles }) {
  const suspects = new Set(rectangles.flat());
  const grid = html(
    "div",
    { class: "matrix" },
    ...cells.map((cell) => {
      const looks = [cell.name && "named", cell.closed && "closed", suspects.has(cell.address) && "suspect"].filter(Boolean);
      const element = html("span", { class: looks.join(" "), title: cell.name ?? cell.address }, cell.address.split("-").at(-1));
      element.style.gridArea = `${cell.row + 1} / ${cell.column + 1}`;
      return element;
    }),
  );
  return html(
    "section",
    { class: "card" },
    html("h2", {}, `Matrix ${name}`),
    grid,
    suspects.size > 0 &&
      html(
        "small",
        { class: "warning" },
        "The marked switches form a rectangle. If one is not really closed, check the others' diodes.",
      ),
  );
}
