// Synthesises media/sounds/. Run it with "node make-sounds.mjs"; the same files come out every time.
import { mkdirSync, writeFileSync } from "node:fs";

const RATE = 16000;
const TURN = 2 * Math.PI;

const sine = (phase) => Math.sin(TURN * phase);
const reed = (phase) => sine(phase) + sine(2 * phase) / 2.5 + sine(3 * phase) / 4 + sine(4 * phase) / 8;
const hollow = (phase) => sine(phase) + sine(3 * phase) / 3 + sine(5 * phase) / 7;
const bell = (phase, time) => Math.sin(TURN * phase + 1.6 * Math.exp(-9 * time) * sine(2 * phase));

/** The frequency of a MIDI note: 69 is the A of 440 Hz. */
const pitch = (note) => 440 * 2 ** ((note - 69) / 12);

class Track {
  #seed = 1969;

  /** What runs past the end of a loop comes round to its start, so there is no seam. */
  constructor(seconds, isLoop = false) {
    this.samples = new Float32Array(Math.round(seconds * RATE));
    this.isLoop = isLoop;
  }

  tone(at, length, from, { to = from, wave = sine, level = 1, ...shape } = {}) {
    let phase = 0;
    return this.#add(at, length, level, shape, (time) => wave((phase += (from * (to / from) ** (time / length)) / RATE), time));
  }

  /** Noise through a low-pass filter that sweeps between two frequencies. */
  noise(at, length, from, { to = from, level = 1, ...shape } = {}) {
    let [first, second] = [0, 0];
    return this.#add(at, length, level, shape, (time) => {
      const share = 1 - Math.exp((-TURN * from * (to / from) ** (time / length)) / RATE);
      this.#seed = (this.#seed * 48271) % 2147483647;
      first += share * (this.#seed / 2 ** 30 - 1 - first);
      second += share * (first - second);
      return second / Math.sqrt(share);
    });
  }

  notes(at, spacing, length, notes, options) {
    notes.forEach((note, index) => note && this.tone(at + index * spacing, length, pitch(note), options));
    return this;
  }

  echo(delay, level) {
    const [dry, count] = [this.samples.slice(), this.samples.length];
    for (let repeat = 1; repeat <= 3; repeat++) {
      const shift = Math.round(repeat * delay * RATE);
      dry.forEach(
        (sample, index) =>
          (this.isLoop || index + shift < count) && (this.samples[(index + shift) % count] += sample * level ** repeat),
      );
    }
    return this;
  }

  /** 16-bit mono, scaled so that its loudest moment is at this share of full level. */
  toWav(peak) {
    const count = this.samples.length;
    const scale = (32767 * peak) / this.samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
    const file = Buffer.alloc(44 + count * 2);
    file.write("RIFF....WAVEfmt ");
    file.write("data", 36);
    for (const [offset, value] of [
      [4, 36 + count * 2],
      [16, 16],
      [24, RATE],
      [28, RATE * 2],
      [40, count * 2],
    ])
      file.writeUInt32LE(value, offset);
    for (const [offset, value] of [
      [20, 1],
      [22, 1],
      [32, 2],
      [34, 16],
    ])
      file.writeUInt16LE(value, offset);
    this.samples.forEach((sample, index) =>
      file.writeInt16LE(Math.round(sample * scale * (this.isLoop ? 1 : Math.min(1, (count - index) / 200))), 44 + index * 2),
    );
    return file;
  }

  #add(at, length, level, { attack = 0.003, decay = 4 }, source) {
    for (let index = 0; index < length * RATE; index++) {
      const [time, place] = [index / RATE, Math.round(at * RATE) + index];
      const envelope = Math.min(1, time / attack, (length - time) / Math.max(0.01, attack)) * Math.exp((-decay * time) / length);
      if (this.isLoop || place < this.samples.length)
        this.samples[place % this.samples.length] += source(time) * envelope * level;
    }
    return this;
  }
}

/** Each chord lasts a bar, and is a bass note and then the notes that the arpeggio goes through. */
function music(beatsPerMinute, chords, { pattern, drive, tune = [] }) {
  const beat = 60 / beatsPerMinute;
  const track = new Track(chords.length * 4 * beat, true);
  chords.forEach(([, ...notes], bar) =>
    track.notes(
      bar * 4 * beat,
      (4 * beat) / pattern.length,
      beat * 0.7,
      pattern.map((step) => notes[step] + 12),
      { wave: bell, level: 0.2 },
    ),
  );
  track.notes(0, beat / 2, beat, tune, { wave: reed, level: 0.22, decay: 2, attack: 0.01 }).echo(beat * 0.75, 0.35);

  chords.forEach(([bass, ...notes], bar) => {
    const start = bar * 4 * beat;
    for (const detune of [0.997, 1.003]) {
      for (const note of notes.slice(0, 3))
        track.tone(start, 4.6 * beat, pitch(note) * detune, { wave: reed, level: 0.04, attack: beat, decay: 0 });
    }
    track.notes(
      start,
      beat / 2,
      beat * 0.48,
      [0, 0, 0, 0, 0, 0, 0, 0].map((_, step) => bass + (drive > 1 && step % 2 ? 12 : 0)),
      { wave: reed, level: 0.28, decay: 2 },
    );
    for (let step = 0; step < 4; step++) {
      const at = start + step * beat;
      if (drive > 0 || step % 2 === 0) track.tone(at, 0.16, 140, { to: 45, level: 0.7 });
      if (drive > 0 && step % 2 === 1) track.noise(at, 0.13, 3500, { level: 0.45 });
      track.noise(at + beat / 2, 0.04, 7500, { level: 0.14 });
    }
  });
  return track;
}

const [A_MINOR, F_MAJOR, C_MAJOR, G_MAJOR] = [
  [45, 57, 60, 64, 71],
  [41, 57, 60, 65, 67],
  [48, 55, 60, 64, 67],
  [43, 55, 59, 62, 69],
];
const E_MAJOR = [40, 56, 59, 64, 68];

/** Each sound, and how loud it is beside the others. */
const sounds = {
  // The first beep is mission control's, at 2,525 Hz.
  start: [
    0.6,
    new Track(1.3)
      .tone(0, 0.16, 2525, { level: 0.2, decay: 0 })
      .notes(0.22, 0.09, 0.5, [57, 64, 69, 76, 81], { wave: bell })
      .echo(0.18, 0.3),
  ],
  launch: [
    0.7,
    new Track(1.1)
      .noise(0, 1.1, 150, { to: 2600, attack: 0.06, decay: 2.5 })
      .tone(0, 0.9, 55, { to: 330, wave: reed, level: 0.3, decay: 3 }),
  ],
  sling: [0.5, new Track(0.14).tone(0, 0.14, 1100, { to: 180, wave: hollow }).noise(0, 0.03, 3000)],
  bumper: [
    0.65,
    new Track(0.24).tone(0, 0.18, 240, { to: 60 }).tone(0, 0.24, pitch(69), { wave: bell, level: 0.45 }).noise(0, 0.04, 2500),
  ],
  target: [0.5, new Track(0.3).notes(0, 0.05, 0.24, [76, 83], { wave: bell }).noise(0, 0.02, 4000, { level: 0.6 })],
  lane: [0.4, new Track(0.36).notes(0, 0.06, 0.16, [81, 88]).echo(0.11, 0.3)],
  spinner: [0.3, new Track(0.06).tone(0, 0.06, 1500, { to: 1900, wave: hollow })],
  ramp: [
    0.55,
    new Track(0.8)
      .tone(0, 0.4, 220, { to: 1320, wave: reed, decay: 0.6, level: 0.5 })
      .notes(0.34, 0.06, 0.3, [88, 93], { wave: bell })
      .echo(0.13, 0.25),
  ],
  scoop: [
    0.6,
    new Track(0.7).tone(0, 0.3, 660, { to: 110, wave: hollow, decay: 2 }).tone(0.24, 0.3, 90, { to: 50 }).echo(0.14, 0.25),
  ],
  lock: [
    0.7,
    new Track(1)
      .noise(0, 0.08, 1500)
      .noise(0.13, 0.1, 900)
      .tone(0.13, 0.25, 110, { to: 55 })
      .notes(0.32, 0.12, 0.5, [64, 69], { wave: bell, level: 0.7 }),
  ],
  award: [0.6, new Track(1.1).notes(0, 0.075, 0.45, [72, 76, 79, 84, 88], { wave: bell }).echo(0.15, 0.35)],
  jackpot: [
    0.8,
    new Track(1.7)
      .noise(0, 1, 2500, { to: 120 })
      .notes(0, 0.1, 0.14, [69, 69, 69], { wave: reed, decay: 1, level: 0.6 })
      .notes(0.3, 0, 0.9, [69, 73, 76, 81], { wave: reed, level: 0.35, decay: 2.5 })
      .notes(0.4, 0.055, 0.3, [81, 85, 88, 93, 88, 93, 97], { wave: bell, level: 0.4 })
      .echo(0.2, 0.3),
  ],
  warning: [0.55, new Track(0.72).notes(0, 0.18, 0.17, [75, 69, 75, 69], { wave: hollow, decay: 0.3 })],
  drain: [0.6, new Track(1.3).tone(0, 1.1, 440, { to: 49, wave: reed, decay: 2 }).noise(0, 1.2, 1500, { to: 100, level: 0.5 })],
  bonus: [0.5, new Track(0.6).notes(0, 0.045, 0.16, [69, 72, 74, 76, 79, 81, 84, 88], { wave: bell })],
  music_main: [0.45, music(100, [A_MINOR, F_MAJOR, C_MAJOR, G_MAJOR], { pattern: [0, 2, 3, 1, 2, 3, 1, 2], drive: 0 })],
  music_mode: [
    0.5,
    music(128, [A_MINOR, A_MINOR, F_MAJOR, E_MAJOR], { pattern: [0, 0, 2, 0, 1, 0, 2, 0, 0, 0, 2, 0, 3, 2, 1, 2], drive: 1 }),
  ],
  music_multiball: [
    0.55,
    music(150, [F_MAJOR, G_MAJOR, A_MINOR, C_MAJOR], {
      pattern: [0, 1, 2, 3, 2, 1, 2, 3, 0, 1, 2, 3, 2, 1, 2, 3],
      drive: 2,
      tune: [72, 0, 0, 77, 0, 0, 79, 81, 79, 0, 0, 74, 0, 0, 71, 74, 76, 0, 0, 81, 0, 0, 83, 84, 84, 0, 83, 0, 79, 0, 76, 0],
    }),
  ],
};

const folder = new URL("media/sounds/", import.meta.url);
mkdirSync(folder, { recursive: true });
for (const [name, [peak, track]] of Object.entries(sounds)) writeFileSync(new URL(`${name}.wav`, folder), track.toWav(peak));
