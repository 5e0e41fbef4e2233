/** @import { State } from "../api.js" */
/** @import { Connection } from "../connection.js" */
import { byId, fill, html, setText } from "../dom.js";
import { number } from "../words.js";
import { inOrder } from "./order.js";

const ATTRACT_PAGE = 6000;
const SCORES_ON_A_PAGE = 5;

/** The game moves on in the very step in which it draws the match, unless the rules hold it. */
const MATCH_TIME = 4000;

/**
 * Chooses what fills the middle of the screen, and keeps the scores around it.
 * @param {Connection} machine
 */
export function showScenes(machine) {
  let [attractBegan, matchUntil, phase] = [0, 0, ""];

  const show = () => {
    const { state } = machine;
    if (!state.status) return;
    if (state.game && phase !== state.game.phase)
      [phase, attractBegan] = [state.game.phase, Math.max(performance.now(), matchUntil)];
    const isMatch = phase === "match" || (phase === "attract" && performance.now() < matchUntil);
    const scene =
      notice(machine) ??
      overlay(state) ??
      (isMatch ? "match" : (scoreScene(state) ?? attractPage(state, performance.now() - attractBegan)));
    Object.assign(document.body.dataset, {
      scene,
      phase,
      multiball: state.game?.multiball ?? false,
      tilted: state.game?.tilted ?? false,
    });
    for (const each of document.querySelectorAll(".scene")) each.classList.toggle("shown", each.id === scene);
  };

  machine.watch(["name"], (state) => fit("name", state.name));
  machine.watch(["game", "players"], showScores);
  machine.watch(["status", "boards", "game", "players", "cues", "high_scores"], show);
  machine.onLink((isOnline) => isOnline || show());
  machine.hear("events", ({ name, arguments: [drawn, winners] }) => {
    if (name !== "match") return;
    fit("match-number", String(drawn).padStart(2, "0"));
    setText(
      byId("match-result"),
      Array.isArray(winners) && winners.length > 0 ? `Match for player ${winners.join(" and ")}` : "No match",
    );
    attractBegan = matchUntil = performance.now() + MATCH_TIME;
    show();
  });
  setInterval(show, 500);
}

/**
 * @param {string} id
 * @param {string} text
 */
function fit(id, text) {
  setText(byId(id), text);
  byId(id).style.setProperty("--length", String(Math.max(1, text.length)));
}

/**
 * Builds a list anew only if it differs, as that would restart any animation that the builder's style gives it.
 * @param {string} id
 * @param {{ rank: string, who: string, score: number, isUp?: boolean }[]} lines
 */
function list(id, lines) {
  const element = byId(id);
  if (element.dataset.shows === JSON.stringify(lines)) return;
  element.dataset.shows = JSON.stringify(lines);
  fill(
    element,
    ...lines.map(({ rank, who, score, isUp }) =>
      html(
        "li",
        { class: isUp && "up" },
        rank && html("span", { class: "rank" }, rank),
        html("span", { class: "who" }, who),
        html("span", { class: "points" }, number(score)),
      ),
    ),
  );
}

/** @param {Connection} machine */
function notice({ isOnline, state }) {
  const lost = state.boards.find((board) => !board.ready);
  const [text, detail] = !isOnline
    ? ["One moment", "Waiting for Backbox"]
    : state.status.at_bench
      ? ["Bench", "The machine is being tested"]
      : !state.status.ready
        ? ["Paused", `Waiting for board ${lost?.name ?? ""}`]
        : [];
  if (!text) return null;
  fit("notice-text", text);
  setText(byId("notice-detail"), detail ?? "");
  return "notice";
}

/** @param {State} state */
function overlay({ game, cues }) {
  if (game?.initials) {
    const { player, text, letter } = game.initials;
    setText(byId("signer"), `Player ${player} · High score`);
    fill(
      byId("letters"),
      ...[0, 1, 2].map((place) =>
        html(
          "span",
          { class: place === text.length && "choosing" },
          text[place] ?? (place > text.length ? "" : letter.replace("<", "←")),
        ),
      ),
    );
    return "initials";
  }

  const [message] = inOrder(cues, "message");
  if (message || game?.tilted) {
    fit("message-text", message?.text ?? "Tilt");
    byId("message").dataset.mode = message?.mode ?? "";
    setText(byId("message-detail"), message?.detail ?? "");
    return "message";
  }
  return null;
}

/** @param {State} state */
function scoreScene({ game, players }) {
  const player = players[(game?.player ?? 0) - 1];
  if (!player) return null;
  if (game?.phase !== "ball_ending" || player.bonus === 0) return "play";
  fit("bonus-total", number(player.bonus * player.bonus_multiplier));
  setText(byId("bonus-sum"), player.bonus_multiplier > 1 ? `${number(player.bonus)} × ${player.bonus_multiplier}` : "");
  return "bonus";
}

/**
 * @param {State} state
 * @param {number} elapsed
 */
function attractPage({ players, high_scores: best }, elapsed) {
  const tables = Array.from({ length: Math.ceil(best.length / SCORES_ON_A_PAGE) }, () => "high-scores");
  const pages = [...(players.length > 0 ? ["last-game"] : []), "title", ...tables];
  const turn = Math.floor(Math.max(0, elapsed) / ATTRACT_PAGE) % pages.length;
  const first = Math.max(0, turn - pages.indexOf("high-scores")) * SCORES_ON_A_PAGE;
  list(
    "best",
    best
      .map(({ initials, score }, index) => ({ rank: String(index + 1), who: initials, score }))
      .slice(first, first + SCORES_ON_A_PAGE),
  );
  return pages[turn];
}

/** @param {State} state */
function showScores({ game, players }) {
  const player = players[(game?.player ?? 0) - 1];
  setText(byId("up"), player && players.length > 1 ? `Player ${player.number}` : "");
  fit("score", number(player?.score ?? 0));
  list(
    "players",
    !player || players.length < 2
      ? []
      : players.map((each) => ({ rank: `P${each.number}`, who: "", score: each.score, isUp: each === player })),
  );
  list(
    "last",
    players.map((each) => ({ rank: "", who: `Player ${each.number}`, score: each.score })),
  );

  const canStart = game?.free_play || Boolean(game?.credits);
  setText(byId("ball"), game?.ball ? `Ball ${game.ball}` : "");
  setText(byId("credits"), !game ? "" : game.free_play ? "Free play" : `Credits ${game.credits}`);
  setText(
    byId("flags"),
    game?.phase === "attract"
      ? canStart
        ? "Press start"
        : "Insert coin"
      : game?.multiball
        ? "Multiball"
        : game?.ball_save
          ? "Ball save"
          : player?.extra_balls
            ? "Extra ball"
            : "",
  );
}
