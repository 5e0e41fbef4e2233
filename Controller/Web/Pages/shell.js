/** @import { Connection } from "./connection.js" */
/** @import { Reply } from "./api.js" */
import { byId, fill, html, setText } from "./dom.js";
import { sentence } from "./words.js";

let toastTimer = 0;

/**
 * The header that the playfield and the bench share.
 * @param {Connection} machine
 * @param {string} page
 */
export function showShell(machine, page) {
  const health = () => {
    const lost = machine.state.boards?.filter((board) => !board.ready) ?? [];
    const [tone, text] = !machine.isOnline
      ? ["bad", "Reconnecting"]
      : lost.length > 0
        ? ["warn", `Board ${lost.map((board) => board.name).join(", ")} not ready`]
        : ["good", machine.state.simulated ? "Simulated" : "Live"];
    byId("health").dataset.tone = tone;
    setText(byId("health"), text);
    document.body.classList.toggle("offline", !machine.isOnline);
  };
  machine.onLink(health);
  machine.watch(["boards"], health);
  machine.watch(["name"], (state) => {
    document.title = `${state.name} · ${page}`;
    document.body.classList.toggle("simulated", state.simulated);
    setText(byId("machine-name"), state.name);
  });
}

/**
 * @param {string} text
 * @param {"info" | "warning" | "error"} tone
 */
export function toast(text, tone = "info") {
  fill(byId("toast"), html("p", { class: tone }, text));
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => fill(byId("toast")), (tone === "info" ? 2000 : 4000) + text.length * 30);
}

/**
 * Tells the user of a refusal.
 * @param {Promise<Reply>} call
 */
export async function attempt(call) {
  const reply = await call;
  if (!reply.ok) toast(sentence(reply.error ?? "that failed"), "error");
  return reply;
}

/**
 * @param {string} question
 * @param {string} detail
 * @param {string} yes
 * @returns {Promise<boolean>}
 */
export function ask(question, detail, yes) {
  const answer = (/** @type {string} */ value) => () => dialog.close(value);
  /** @type {HTMLDialogElement} */
  const dialog = html(
    "dialog",
    { "aria-label": question },
    html("h2", {}, question),
    html("p", {}, detail),
    html(
      "div",
      { class: "buttons" },
      html("button", { autofocus: true, onclick: answer("no") }, "Cancel"),
      html("button", { class: "danger", onclick: answer("yes") }, yes),
    ),
  );
  document.querySelector("dialog")?.close();
  document.body.append(dialog);

  // Not modal: that would put ALL OFF out of reach.
  dialog.show();
  dialog.addEventListener("keydown", (event) => event.key === "Escape" && dialog.close());
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    }),
  );
}

/** @param {Connection} machine */
export async function leaveBench(machine) {
  const warning = "The rules take over again, and may fire coils at once to send balls home.";
  if (machine.state.simulated || (await ask("Are all hands clear?", warning, "Leave the bench")))
    attempt(machine.call("bench/leave"));
}

/**
 * A line to type at, with the arrow keys going through earlier lines.
 * @param {HTMLInputElement} input
 * @param {(line: string) => void} submit
 */
export function commandLine(input, submit) {
  /** @type {string[]} */
  const earlier = [];
  let place = 0;
  input.addEventListener("keydown", (event) => {
    if (event.key !== "ArrowUp" && event.key !== "ArrowDown") return;
    event.preventDefault();
    place = Math.max(0, Math.min(earlier.length, place + (event.key === "ArrowUp" ? -1 : 1)));
    input.value = earlier[place] ?? "";
  });
  input.form?.addEventListener("submit", (event) => {
    event.preventDefault();
    const line = input.value.trim();
    if (!line) return;
    if (line !== earlier.at(-1)) earlier.push(line);
    [place, input.value] = [earlier.length, ""];
    submit(line);
  });
}
