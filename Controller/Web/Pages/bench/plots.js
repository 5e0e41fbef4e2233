/** @import { Timing } from "../api.js" */
/** @import { Connection } from "../connection.js" */
import { byId, fill, html, setText } from "../dom.js";
import { duration, number } from "../words.js";
import { freshPen, ink } from "./canvas.js";

const SPAN = 60000;
const HEIGHT = 96;
const FLOOR = 0.01;

/**
 * The last minute of the loop's steps, and of each board's round trips.
 * @param {Connection} machine
 */
export function showPlots(machine) {
  /** @type {Map<string | null, Timing[]>} */
  const samples = new Map();
  /** @type {ReturnType<typeof plot>[]} */
  let plots = [];

  machine.watch(["name"], ({ boards }) => {
    samples.clear();
    plots = [
      plot(null, "Loop step", "steps/s"),
      ...boards.map((board) => plot(board.name, `Round trip to ${board.type} ${board.name}`, "polls/s")),
    ];
    fill(byId("plots"), ...plots.map((each) => each.element));
  });
  machine.hear("timings", (sample) =>
    samples.set(sample.board, [...(samples.get(sample.board) ?? []).filter((each) => each.time > sample.time - SPAN), sample]),
  );

  const update = () =>
    plots.forEach((each) => {
      const link = machine.state.links.find((one) => one.name === each.board);
      const remark = link
        ? `Errors ${link.errors} · restarts ${link.restarts} · losses ${link.losses}`
        : machine.state.simulated
          ? "Includes the emulated boards."
          : "The work of a step, without its wait.";
      each.update(samples.get(each.board) ?? [], remark);
    });
  setInterval(() => byId("timing-tab").hidden || update(), 250);
}

/**
 * @param {string | null} board
 * @param {string} title
 * @param {string} unit
 */
function plot(board, title, unit) {
  const [rate, mean, most, note] = [
    html("b"),
    html("b", { class: "switch-ink" }),
    html("b", { class: "coil-ink" }),
    html("small"),
  ];
  const canvas = html("canvas", { role: "img", "aria-label": `${title}, over the last minute` });
  const figure = (/** @type {HTMLElement} */ value, /** @type {string} */ label) =>
    html("span", {}, value, html("small", {}, label));
  return {
    board,
    element: html(
      "section",
      { class: "card" },
      html("h2", {}, title),
      html("div", { class: "figures" }, figure(mean, "mean"), figure(most, "worst this minute"), figure(rate, unit)),
      canvas,
      note,
    ),
    /**
     * @param {Timing[]} samples
     * @param {string} remark
     */
    update(samples, remark) {
      const [latest, worst] = [samples.at(-1), Math.max(0, ...samples.map((each) => each.most))];
      setText(rate, number(latest?.per_second ?? 0));
      setText(mean, duration(latest?.mean ?? 0));
      setText(most, duration(worst));
      setText(note, remark);
      draw(canvas, samples, worst);
    },
  };
}

/**
 * On a scale of powers of ten, or one bad step would flatten all the rest.
 * @param {HTMLCanvasElement} canvas
 * @param {Timing[]} samples
 * @param {number} worst
 */
function draw(canvas, samples, worst) {
  const pen = freshPen(canvas, HEIGHT);
  if (!pen) return;
  const [left, width, end] = [52, canvas.clientWidth, samples.at(-1)?.time ?? 0];
  const decades = Math.max(2, Math.ceil(Math.log10(worst / FLOOR)));
  const down = (/** @type {number} */ value) => 7 + (HEIGHT - 14) * (1 - Math.max(0, Math.log10(value / FLOOR)) / decades);
  for (const value of Array.from({ length: decades + 1 }, (_, decade) => FLOOR * 10 ** decade)) {
    pen.fillStyle = ink("line");
    pen.fillRect(left, Math.round(down(value)), width, 1);
    pen.fillStyle = ink("quiet");
    pen.fillText(duration(value), 0, down(value));
  }
  for (const [field, colour] of /** @type {const} */ ([
    ["most", "amber"],
    ["mean", "sky"],
  ])) {
    pen.beginPath();
    for (const sample of samples) pen.lineTo(width - ((width - left) * (end - sample.time)) / SPAN, down(sample[field]));
    [pen.strokeStyle, pen.lineWidth, pen.lineJoin] = [ink(colour), 1.5, "round"];
    pen.stroke();
  }
}
