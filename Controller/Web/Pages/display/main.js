import { Connection } from "../connection.js";
import { byId, html } from "../dom.js";
import { mediaAddress } from "../words.js";
import { showCues } from "./cues.js";
import { showScenes } from "./scenes.js";
import { playSounds } from "./sound.js";

const options = new URLSearchParams(location.search);
const machine = new Connection(["data"]);
const ownStyle = html("link", { rel: "stylesheet" });

machine.watch(["media"], (state) => {
  document.title = `${state.name} · Display`;
  if (state.media.display_style) document.head.append(Object.assign(ownStyle, { href: mediaAddress(state.media.display_style) }));
  else ownStyle.remove();
});
showScenes(machine);
showCues(machine, options.has("mute"));
if (!options.has("mute")) playSounds(machine, (isBlocked) => (byId("unmute").hidden = !isBlocked || options.has("inset")));

let pointerTimer = 0;
addEventListener("pointermove", () => {
  document.body.classList.add("pointing");
  clearTimeout(pointerTimer);
  pointerTimer = setTimeout(() => document.body.classList.remove("pointing"), 2000);
});
addEventListener("dblclick", () =>
  document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen(),
);
