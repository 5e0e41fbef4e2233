/** @import { News, Reply, State } from "./api.js" */

/** The machine speaks twice a second even when nothing changes. */
const LONGEST_SILENCE = 5000;
const RETRY = 1000;

/** Of these, an update carries only the devices that changed. */
const BY_DEVICE = new Set(["switches", "coils", "lights", "ball_devices"]);

/** @type {Reply} */
const OFFLINE = { ok: false, error: "Backbox is not connected" };

/** A live copy of the machine's state. It reconnects by itself, and never saves a command for later. */
export class Connection {
  /** Empty until the first watcher is called. */
  state = /** @type {State} */ ({});
  isOnline = false;

  #address;
  /** @type {WebSocket | undefined} */
  #socket;
  /** @type {{ keys: (keyof State)[], call: (state: State, changes: Partial<State>) => void }[]} */
  #watchers = [];
  /** @type {{ name: keyof News, call: (item: never, isPast: boolean) => void }[]} */
  #listeners = [];
  /** @type {((isOnline: boolean) => void)[]} */
  #linkListeners = [];
  /** @type {Map<number, (reply: Reply) => void>} */
  #awaited = new Map();
  #sent = 0;
  #heardAt = 0;
  #updatedAt = 0;
  #build = "";

  /** @param {string[]} topics What is wanted besides the game: devices, rules, data, log, bench. */
  constructor(topics = []) {
    this.#address = `ws://${location.host}/api/live?topics=${topics.join(",")}`;
    this.#connect();
    setInterval(() => {
      if (performance.now() - this.#heardAt > LONGEST_SILENCE) this.#lose();
      if (!this.#socket) this.#connect();
    }, RETRY);
  }

  /** The machine's clock, carried on between updates. */
  get time() {
    return this.state.time + performance.now() - this.#updatedAt;
  }

  /** The same, but standing still while the game is paused. */
  get playTime() {
    return this.state.play_time + (this.state.status.ready ? performance.now() - this.#updatedAt : 0);
  }

  /**
   * Calls back whenever one of these parts of the state changes, and on each connection.
   * @param {(keyof State)[]} keys
   * @param {(state: State, changes: Partial<State>) => void} call
   */
  watch(keys, call) {
    this.#watchers.push({ keys, call });
  }

  /**
   * @template {keyof News} Name
   * @param {Name} name
   * @param {(item: News[Name], isPast: boolean) => void} call What came before this connection is past.
   */
  hear(name, call) {
    this.#listeners.push({ name, call });
  }

  /** @param {(isOnline: boolean) => void} call */
  onLink(call) {
    this.#linkListeners.push(call);
  }

  /**
   * @param {string} path As under /api/.
   * @param {object} fields
   * @returns {Promise<Reply>}
   */
  call(path, fields = {}) {
    if (!this.isOnline) return Promise.resolve(OFFLINE);
    const id = ++this.#sent;
    this.#socket?.send(JSON.stringify({ id, do: path, seen: this.state.time, ...fields }));
    return new Promise((resolve) => this.#awaited.set(id, resolve));
  }

  #connect() {
    this.#heardAt = performance.now();
    this.#socket = new WebSocket(this.#address);
    this.#socket.onmessage = (event) => this.#receive(JSON.parse(event.data));
    this.#socket.onclose = () => this.#lose();
  }

  #lose() {
    if (!this.#socket) return;
    this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
    this.#socket = undefined;
    this.isOnline = false;
    for (const resolve of this.#awaited.values()) resolve(OFFLINE);
    this.#awaited.clear();
    for (const call of this.#linkListeners) call(false);
  }

  /** @param {any} message */
  #receive(message) {
    this.#heardAt = performance.now();
    if (message.type === "reply") {
      this.#awaited.get(message.id)?.(message);
      this.#awaited.delete(message.id);
      return;
    }

    const isHello = message.type === "hello";
    const changes = isHello ? message.state : message.changes;
    if (changes.time !== this.state.time) this.#updatedAt = this.#heardAt;
    if (isHello) this.#begin(message.state, message.build);
    else this.#merge(changes);

    for (const { keys, call } of this.#watchers) {
      if (keys.some((key) => key in changes)) call(this.state, changes);
    }
    for (const { name, call } of this.#listeners) {
      for (const item of message[name] ?? []) call(/** @type {never} */ (item), isHello);
    }
  }

  /**
   * @param {State} state
   * @param {string} build
   */
  #begin(state, build) {
    if (this.#build && this.#build !== build) location.reload();
    [this.state, this.#build, this.isOnline] = [state, build, true];
    for (const call of this.#linkListeners) call(true);
  }

  /** @param {Record<string, object>} changes */
  #merge(changes) {
    const state = /** @type {Record<string, object>} */ (/** @type {unknown} */ (this.state));
    for (const [key, value] of Object.entries(changes)) {
      state[key] = BY_DEVICE.has(key) ? Object.assign(state[key], value) : value;
    }
  }
}
