/** @import { Note, Reply, State } from "../api.js" */
/** @import { Connection } from "../connection.js" */
import { appendLine, byId, dress, fill, html, rows, setText } from "../dom.js";
import { attempt, commandLine, toast } from "../shell.js";
import { sentence } from "../words.js";

/** @typedef {(line: string) => Promise<Reply>} Run Gives the bench a command, as it would be typed. */
/** @typedef {State["jobs"][number]} Job */

/** These are over before their Stop button could be reached. */
const BRIEF = /^(pulse|hit|open|close|save|name|select|link)\b/;
const MOST_WORDS = 30;

/**
 * The command line, all that the bench says, and the jobs that are running.
 * @param {Connection} machine
 * @returns {Run}
 */
export function showConsole(machine) {
  const write = (/** @type {Element} */ line) => appendLine(byId("notes"), line);
  /** @type {Map<number, string>} */
  const lastSaid = new Map();

  /** @type {Run} */
  const run = async (line) => {
    write(html("p", { class: "typed" }, `> ${line}`));
    byId("notes").scrollTop = 0;
    const reply = await machine.call("bench/run", { line });
    if (!reply.ok && !reply.job) tell(sentence(reply.error ?? ""), "error");
    return reply;
  };
  const tell = (/** @type {string} */ text, /** @type {"info" | "warning" | "error"} */ tone, isInJob = false) => {
    write(html("p", { class: tone }, text));
    if (byId("tools-tab").hidden && !(isInJob && tone === "info")) toast(text, tone);
  };

  const showJobs = rows(
    byId("jobs"),
    (/** @type {Job} */ job) => String(job.job),
    (job) => jobRow(machine, job, () => lastSaid.get(job.job) ?? ""),
  );
  const lasting = () => machine.state.jobs.filter((job) => job.question || !BRIEF.test(job.line));
  machine.watch(["jobs"], () => showJobs(lasting()));
  machine.hear("log", (line, isPast) => isPast || line.severity === "info" || tell(sentence(line.message), line.severity));
  machine.hear("notes", (note) => {
    if (note.kind === "table") write(table(note));
    else if (note.kind === "ended") lastSaid.delete(note.job);
    else if (note.kind === "question") write(html("p", { class: "quiet" }, note.text));
    else {
      lastSaid.set(note.job, note.text);
      tell(
        note.kind === "info" ? note.text : sentence(note.text),
        note.kind,
        lasting().some((job) => job.job === note.job),
      );
      showJobs(lasting());
    }
  });

  for (const button of document.querySelectorAll("[data-run]"))
    dress(button, { onclick: () => run(button.getAttribute("data-run") ?? "") });
  const input = byId("line", HTMLInputElement);
  commandLine(input, (line) => {
    fill(byId("words"));
    run(line);
  });
  offerWords(machine, input);
  return run;
}

/** @param {Note} note */
const table = (note) =>
  html(
    "div",
    {},
    html(
      "table",
      {},
      note.text && html("caption", {}, note.text),
      html("tr", {}, ...(note.columns ?? []).map((name) => html("th", {}, name))),
      ...(note.rows ?? []).map((row) => html("tr", {}, ...row.map((cell) => html("td", {}, cell)))),
    ),
  );

/**
 * @param {Connection} machine
 * @param {Job} first
 * @param {() => string} lastSaid
 */
function jobRow(machine, { job, line }, lastSaid) {
  const [said, question] = [html("small"), html("div", { class: "question" })];
  const answer = (/** @type {string} */ text) => attempt(machine.call("bench/answer", { job, text }));
  const input = html("input", {
    "aria-label": "Answer",
    placeholder: "Or type an answer",
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: "false",
  });
  const form = html("form", { class: "prompt" }, input, html("button", {}, "Send"));
  commandLine(input, answer);
  let asked = "null";
  return {
    element: html(
      "li",
      {},
      html("div", {}, html("code", {}, line), said),
      html("button", { onclick: () => machine.call("bench/cancel", { job }) }, "Stop"),
      question,
    ),
    /** @param {Job} latest */
    update({ question: note }) {
      setText(said, lastSaid());
      if (JSON.stringify(note) === asked) return;
      asked = JSON.stringify(note);
      const wasTyping = document.activeElement === input;
      fill(
        question,
        ...(note === null
          ? []
          : [
              html("p", {}, note.text),
              html(
                "div",
                { class: "buttons even" },
                ...note.choices.map((choice) => html("button", { onclick: () => answer(choice) }, sentence(choice))),
              ),
              form,
            ]),
      );
      if (wasTyping) input.focus();
    },
  };
}

/**
 * Offers what could stand as the line's last word, since a phone has no Tab key.
 * @param {Connection} machine
 * @param {HTMLInputElement} input
 */
function offerWords(machine, input) {
  const offer = async () => {
    const line = input.value;
    const { words = [] } = await machine.call("bench/complete", { line });
    const take = (/** @type {string} */ word) => {
      input.value = line.replace(/\S*$/, () => `${word} `);
      input.focus();
      offer();
    };
    if (line === input.value)
      fill(
        byId("words"),
        ...words.slice(0, MOST_WORDS).map((word) => html("button", { class: "small", onclick: () => take(word) }, word)),
      );
  };
  input.addEventListener("input", offer);
}
