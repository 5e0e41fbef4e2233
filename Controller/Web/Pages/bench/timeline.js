/** @import { Edge } from "../api.js" */
/** @import { Connection } from "../connection.js" */
import { byId, dress } from "../dom.js";
import { duration } from "../words.js";
import { freshPen, ink, roundUp } from "./canvas.js";

const SPANS = [50, 100, 200, 500, 1000, 2000, 5000, 10000, 30000, 60000];
const MOST_EDGES = 1000;
const MOST_LANES = 10;
const [LANE, AXIS] = [38, 20];

/**
 * Switch and coil edges, as a logic analyser shows them. The devices that moved last get the lanes.
 * @param {Connection} machine
 */
export function showTimeline(machine) {
  const canvas = byId("timeline", HTMLCanvasElement);
  /** @type {Map<string, Edge[]>} */
  const traces = new Map();
  let span = 5000;
  /** @type {{ end: number, lanes: Edge[][] } | null} */
  let frozen = null;

  const lastMoved = (/** @type {Edge[]} */ trace) => trace[trace.length - 1].time;
  const lanes = () =>
    [...traces.values()]
      .sort((a, b) => lastMoved(b) - lastMoved(a))
      .slice(0, MOST_LANES)
      .sort((a, b) => a[0].name.localeCompare(b[0].name) || b[0].kind.localeCompare(a[0].kind));
  const freeze = (/** @type {boolean} */ isOn) => {
    byId("freeze").ariaPressed = String(isOn);
    return (frozen = isOn ? (frozen ?? { end: machine.time, lanes: lanes().map((trace) => [...trace]) }) : null);
  };
  const pan = (/** @type {number} */ share) => {
    const view = freeze(true);
    if (view) view.end = Math.min(machine.time, view.end + share * span);
  };
  const zoom = (/** @type {number} */ by) => () => {
    const next = SPANS[SPANS.indexOf(span) + by] ?? span;

    // Zooming in keeps the latest edge in view, since that is what is being looked at.
    const latest = Math.max(
      ...(frozen?.lanes ?? [])
        .flat()
        .map((edge) => edge.time)
        .filter((time) => time <= (frozen?.end ?? 0)),
    );
    if (frozen && by < 0 && latest > frozen.end - span) frozen.end = Math.min(frozen.end, latest + next * 0.2);
    span = next;
  };

  machine.onLink((isOnline) => isOnline && traces.clear());
  machine.hear("edges", (edge) => {
    const key = `${edge.kind} ${edge.name}`;
    const trace = traces.get(key) ?? [];
    if (trace.push(edge) > MOST_EDGES) trace.shift();
    traces.set(key, trace);
  });
  byId("freeze").onclick = () => freeze(!frozen);
  [byId("zoom-in").onclick, byId("zoom-out").onclick] = [zoom(-1), zoom(1)];
  let pointerAt = 0;
  dress(canvas, {
    onpointerdown: (event) => (pointerAt = event.clientX),
    onpointermove: (event) => {
      if (event.buttons === 1 && event.clientX !== pointerAt) pan((pointerAt - event.clientX) / canvas.clientWidth);
      pointerAt = event.clientX;
    },
    onkeydown: (event) => /^Arrow(Left|Right)$/.test(event.key) && pan(event.key === "ArrowLeft" ? -0.2 : 0.2),
  });
  setInterval(
    () => machine.isOnline && !document.hidden && draw(canvas, frozen?.lanes ?? lanes(), frozen?.end ?? machine.time, span),
    40,
  );
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Edge[][]} lanes
 * @param {number} end
 * @param {number} span
 */
function draw(canvas, lanes, end, span) {
  const height = Math.max(3, lanes.length) * LANE;
  const pen = freshPen(canvas, height + AXIS);
  if (!pen) return;
  const width = canvas.clientWidth;
  const across = (/** @type {number} */ time) => Math.max(-1, Math.min(width + 1, width * (1 - (end - time) / span)));

  const step = roundUp((span * 60) / width);
  for (let before = 0; before < span; before += step) {
    const x = Math.floor(across(end - before)) - 1;
    pen.fillStyle = ink("line");
    pen.fillRect(x, 0, 1, height + 4);
    pen.fillStyle = ink("quiet");
    pen.textAlign = before === 0 ? "right" : "center";
    if (x > 24) pen.fillText(before === 0 ? "0" : `−${duration(before)}`, x, height + 13);
  }

  pen.textAlign = "left";
  if (lanes.length === 0) pen.fillText("Work a switch or fire a coil.", 4, height / 2);
  lanes.forEach((trace, lane) => {
    const [high, low] = [lane * LANE + 17.5, lane * LANE + LANE - 4.5];
    const colour = ink(trace[0].kind === "coil" ? "amber" : "sky");
    let [level, lasted] = [trace[0].on ? low : high, ""];
    pen.beginPath();
    pen.moveTo(-1, low);
    pen.lineTo(-1, level);
    trace.forEach((edge, index) => {
      pen.lineTo(across(edge.time), level);
      pen.lineTo(across(edge.time), (level = edge.on ? high : low));
      if (!edge.on && index > 0 && trace[index - 1].time <= end) lasted = duration(edge.time - trace[index - 1].time);
    });
    pen.lineTo(width + 1, level);
    pen.lineTo(width + 1, low);
    [pen.strokeStyle, pen.fillStyle, pen.lineWidth] = [colour, `${colour}38`, 1.3];
    pen.fill();
    pen.stroke();
    pen.fillStyle = ink("text");
    pen.fillText(trace[0].name, 0, high - 8);
    pen.fillStyle = ink("quiet");
    pen.fillText(lasted, pen.measureText(`${trace[0].name}  `).width, high - 8);
  });
}
