/** @import { Cue } from "../api.js" */
/** @import { Connection } from "../connection.js" */
import { byId, fill, html, rows, setText } from "../dom.js";
import { mediaAddress } from "../words.js";
import { inOrder } from "./order.js";

const MOST_TIMERS = 2;

/**
 * The status line, timers, pictures and video.
 * @param {Connection} machine
 * @param {boolean} isMuted
 */
export function showCues(machine, isMuted) {
  const showTimers = rows(
    byId("timers"),
    (/** @type {Cue} */ cue) => String(cue.id),
    () => {
      const [label, detail, seconds] = ["label", "detail", "seconds"].map((name) => html("span", { class: name }));
      const element = html("li", {}, label, detail, seconds, html("i", { class: "bar" }));
      let whole = 1;
      return {
        element,
        update(cue) {
          const left = Math.max(0, cue.began + (cue.duration ?? 0) - machine.playTime);
          whole = Math.max(whole, cue.duration ?? 0);
          setText(label, cue.text ?? "");
          setText(detail, cue.detail ?? "");
          setText(seconds, String(Math.ceil(left / 1000)));
          element.style.setProperty("--left", String(left / whole));
        },
      };
    },
  );
  const tick = () => showTimers(inOrder(machine.state.cues ?? [], "timer").slice(0, MOST_TIMERS));
  setInterval(tick, 100);

  const showMedia = rows(
    byId("media"),
    (/** @type {Cue} */ cue) => `${cue.id} ${cue.file}`,
    (cue) => {
      const element = cue.kind === "video" ? video(cue, isMuted) : html("img", { src: mediaAddress(cue.file ?? ""), alt: "" });
      element.onerror = () => (element.hidden = true);

      // What ends by itself is there to be looked at. What stays is scenery, behind the score.
      element.classList.toggle("front", cue.duration !== undefined || (cue.kind === "video" && !cue.loop));
      return { element, update() {} };
    },
  );

  machine.watch(["cues"], ({ cues }) => {
    const [status] = inOrder(cues, "status");
    fill(byId("status"), status?.text, status?.detail && html("small", {}, status.detail));
    showMedia(
      [...inOrder(cues, "video").slice(0, 1), ...inOrder(cues, "picture").slice(0, 1)].sort(
        (a, b) => a.priority - b.priority || a.id - b.id,
      ),
    );
    tick();
  });
}

/**
 * @param {Cue} cue
 * @param {boolean} isMuted
 */
function video(cue, isMuted) {
  const element = html("video", { src: mediaAddress(cue.file ?? ""), loop: cue.loop, playsinline: true });
  element.onended = () => (element.hidden = true);
  element.muted = isMuted;

  // Until the page has been clicked, a browser plays video only in silence.
  element
    .play()
    .catch(() => Object.assign(element, { muted: true }).play())
    .catch(() => (element.hidden = true));
  return element;
}
