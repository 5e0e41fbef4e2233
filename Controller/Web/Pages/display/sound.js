/** @import { Cue } from "../api.js" */
/** @import { Connection } from "../connection.js" */
import { mediaAddress } from "../words.js";
import { inOrder } from "./order.js";

/** @typedef {{ cue: Cue, gain?: GainNode, source?: AudioBufferSourceNode }} Playing */

/** The share of its volume that music keeps under a voice. */
const DUCKED = 0.3;
const FADE_SECONDS = 0.08;
const MOST_EFFECTS = 24;

/** An effect that has taken longer than this to load no longer belongs to anything that the player can see. */
const LATEST_EFFECT = 500;

/** Decoded sound is large: this is about five minutes of stereo. */
const MOST_SAMPLES = 30_000_000;

/**
 * Plays what the rules ask for. A builder's own display page can import it too.
 * @param {Connection} machine
 * @param {(isBlocked: boolean) => void} tell A browser is silent until its page has been clicked.
 */
export function playSounds(machine, tell = () => {}) {
  const mixer = new Mixer();
  const wake = () => void mixer.context.resume();
  const report = () => tell(mixer.context.state !== "running");
  mixer.context.onstatechange = report;
  for (const gesture of ["pointerup", "keydown"]) addEventListener(gesture, wake);

  machine.watch(["media"], async ({ media }) => {
    mixer.forgetFiles();
    if (media.sounds.length > 0) report();
    for (const file of media.sounds) await mixer.load(file);
  });
  machine.watch(["cues"], ({ cues }) => mixer.loop([...inOrder(cues, "music").slice(0, 1), ...inOrder(cues, "effect")]));
  machine.onLink((isOnline) => isOnline || mixer.loop([]));
  machine.hear("events", ({ name, arguments: [given] }, isPast) => {
    if (name === "sound_stopped") mixer.stop(Number(given));
    if (name === "rules_reloaded") mixer.forgetFiles();
    if (name !== "sound_started" || isPast) return;
    wake();
    const cue = /** @type {Cue} */ (given);
    if (!cue.loop) mixer.playOnce(cue);
  });
}

class Mixer {
  context = new AudioContext({ latencyHint: "interactive" });

  /** A dozen effects at once would clip. */
  #output = new DynamicsCompressorNode(this.context, { threshold: -6, knee: 6, ratio: 12 });
  #music = new GainNode(this.context);
  /** @type {Map<string, Promise<AudioBuffer | null>>} */
  #files = new Map();
  #samples = 0;
  /** @type {Map<number, Playing>} */
  #playing = new Map();

  constructor() {
    this.#music.connect(this.#output).connect(this.context.destination);
  }

  get #voice() {
    return [...this.#playing.values()].find(({ cue }) => cue.kind === "voice")?.cue;
  }

  forgetFiles() {
    this.#files.clear();
    this.#samples = 0;
  }

  /** @param {string} file */
  load(file) {
    const loading = this.#files.get(file) ?? this.#decode(file);
    this.#files.set(file, loading);
    return loading;
  }

  /** @param {Cue} cue */
  playOnce(cue) {
    const voice = cue.kind === "voice" ? this.#voice : undefined;
    if (voice && voice.priority > cue.priority) return;
    if (voice) this.stop(voice.id);
    if (cue.kind === "voice" || this.#playing.size < MOST_EFFECTS) this.#start(cue);
  }

  /** @param {Cue[]} wanted All that should be looping now. */
  loop(wanted) {
    for (const [id, { cue }] of this.#playing) {
      if (cue.loop && !wanted.some((each) => each.id === id)) this.stop(id);
    }
    for (const cue of wanted) if (!this.#playing.has(cue.id)) this.#start(cue);
  }

  /** @param {number} id */
  stop(id) {
    const playing = this.#playing.get(id);
    playing?.gain?.gain.setTargetAtTime(0, this.context.currentTime, FADE_SECONDS / 3);
    playing?.source?.stop(this.context.currentTime + FADE_SECONDS * 2);
    this.#playing.delete(id);
    this.#duck();
  }

  /** @param {string} file */
  async #decode(file) {
    try {
      const buffer = await this.context.decodeAudioData(await (await fetch(mediaAddress(file))).arrayBuffer());
      this.#samples += buffer.length * buffer.numberOfChannels;
      if (this.#samples > MOST_SAMPLES) this.forgetFiles();
      return buffer;
    } catch (error) {
      console.warn(`media/${file} cannot be played: ${error}`);
      this.#files.delete(file);
      return null;
    }
  }

  /** @param {Cue} cue */
  async #start(cue) {
    /** @type {Playing} */
    const playing = { cue };
    const askedAt = performance.now();
    this.#playing.set(cue.id, playing);
    const buffer = await this.load(cue.file ?? "");
    if (this.#playing.get(cue.id) !== playing) return;

    // A silenced context would save effects up, and play them all at the first click.
    const isLate = cue.kind === "effect" && performance.now() - askedAt > LATEST_EFFECT;
    if (!cue.loop && (!buffer || isLate || this.context.state !== "running")) return this.stop(cue.id);
    playing.gain = new GainNode(this.context, { gain: cue.volume ?? 1 });
    playing.source = new AudioBufferSourceNode(this.context, { buffer, loop: cue.loop });
    playing.source.connect(playing.gain).connect(cue.kind === "music" ? this.#music : this.#output);
    playing.source.onended = () => this.#playing.get(cue.id) === playing && this.stop(cue.id);
    playing.source.start();
    this.#duck();
  }

  #duck() {
    this.#music.gain.setTargetAtTime(this.#voice ? DUCKED : 1, this.context.currentTime, FADE_SECONDS);
  }
}
