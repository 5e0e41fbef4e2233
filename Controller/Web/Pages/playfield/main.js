import { Connection } from "../connection.js";
import { byId, preference } from "../dom.js";
import { showShell } from "../shell.js";
import { showControls } from "./controls.js";
import { showJournal } from "./journal.js";
import { showPanels } from "./panels.js";
import { showTable } from "./table.js";

const machine = new Connection(["devices", "rules", "log"]);
showShell(machine, "Playfield");
showTable(machine);
showControls(machine);
showPanels(machine);
showJournal(machine);

// A real machine has speakers of its own. The display loads again with each connection, in case it was cut off while loading.
machine.watch(["simulated"], (state) =>
  preference("sound", state.simulated, (isOn) =>
    byId("screen", HTMLIFrameElement).contentWindow?.location.replace(isOn ? "/display?inset" : "/display?inset&mute"),
  ),
);
