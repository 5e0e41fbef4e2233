import { Connection } from "../connection.js";
import { byId, dress, fill, setText } from "../dom.js";
import { ask, attempt, leaveBench, showShell, toast } from "../shell.js";
import { showCoils } from "./coils.js";
import { showConsole } from "./console.js";
import { showDevices } from "./devices.js";
import { showLights } from "./lights.js";
import { showPlots } from "./plots.js";
import { showSettings } from "./settings.js";
import { showSwitches } from "./switches.js";
import { showTimeline } from "./timeline.js";

const machine = new Connection(["devices", "bench", "data", "log"]);
showShell(machine, "Bench");
const run = showConsole(machine);
showCoils(machine, run);
showDevices(machine, run);
showSwitches(machine, run);
showLights(machine, run);
showTimeline(machine);
showPlots(machine);
showSettings(machine);

function showTab() {
  const links = [...byId("tabs").querySelectorAll("a")];
  const chosen = links.find((link) => link.hash === location.hash) ?? links[0];
  for (const link of links) {
    dress(link, { "aria-current": link === chosen && "page" });
    byId(`${link.hash.slice(1)}-tab`).hidden = link !== chosen;
  }
  fill(byId("toast"));
  document.querySelector("main")?.scrollTo(0, 0);
}
addEventListener("hashchange", showTab);
showTab();

const isInGame = () => (machine.state.game?.phase ?? "attract") !== "attract";

machine.watch(["status", "game", "boards"], ({ status, boards }) => {
  const lost = boards.find((board) => !board.ready);
  setText(
    byId("gate-text"),
    !status.ready && lost
      ? `Board ${lost.name}: ${lost.status}`
      : status.at_bench
        ? "Coils are live. Keep hands clear."
        : isInGame()
          ? "A game is in progress."
          : "The rules are running.",
  );
  byId("gate-text").dataset.tone = !status.ready ? "bad" : status.at_bench ? "warn" : "";
  byId("gate").classList.toggle("open", status.at_bench);
  [byId("enter").hidden, byId("leave").hidden] = [status.at_bench, !status.at_bench];
  for (const controls of document.querySelectorAll("fieldset")) controls.disabled = !status.at_bench;
});

byId("enter").onclick = async () => {
  const stopsGame = isInGame();
  if (
    stopsGame &&
    !(await ask("Stop the game?", "Entering the bench ends the game in progress, and its scores are not kept.", "Stop the game"))
  )
    return;
  attempt(machine.call("bench/enter", { stop_game: stopsGame }));
};
byId("leave").onclick = () => leaveBench(machine);

// It goes both ways at once: the socket may be dead without anyone knowing yet.
async function allOff() {
  const byHttp = fetch("/api/all-off", { method: "POST", signal: AbortSignal.timeout(3000) }).then(
    (response) => response.ok,
    () => false,
  );
  const isOff = await Promise.race([byHttp, machine.call("all-off").then((reply) => reply.ok || byHttp)]);
  toast(isOff ? "Everything is off." : "Backbox cannot be reached. Use the power switch.", isOff ? "info" : "error");
}

// On the press, as a finger that slides makes no click. A click with no press comes from the keyboard.
dress(byId("all-off"), { onpointerdown: allOff, onclick: (event) => event.detail === 0 && allOff() });
