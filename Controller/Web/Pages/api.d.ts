// The shapes that docs/api.md describes. Times are in milliseconds.

export type Point = [number, number];

export interface State {
  format: number;
  name: string;
  simulated: boolean;
  media: { playfield: string | null; display_style: string | null; sounds: string[] };
  time: number;
  play_time: number;
  status: { ready: boolean; at_bench: boolean; autoplay: boolean };
  boards: Board[];
  game: Game | null;
  players: Player[];
  cues: Cue[];

  layout: Layout;
  switches: Record<string, { active: boolean; hits: number }>;
  coils: Record<string, { held: boolean; fires: number; heat: number }>;
  lights: Record<string, string>;
  ball_devices: Record<string, { count: number; stuck: boolean }>;
  balls: { in_play: number; on_playfield: number; locked: number; missing: number };
  readings: Reading[];

  modes: { name: string; priority: number }[];
  player_data: Record<string, unknown> | null;
  errors: { time: number; file: string; line: number; message: string }[];

  settings: Setting[];
  audits: Record<string, number>;
  high_scores: { initials: string; score: number }[];

  bench_coils: BenchCoil[];
  bench_switches: BenchSwitch[];
  matrices: Matrix[];
  links: { name: string; errors: number; restarts: number; losses: number }[];
  jobs: { job: number; line: string; question: Note | null }[];
  armed: string[];
}

export interface Board {
  name: string;
  type: string;
  ready: boolean;
  status: string;
  plugged: boolean | null;
}

export interface Game {
  phase: "attract" | "ball_starting" | "playing" | "ball_ending" | "game_ending" | "initials" | "match";
  player: number;
  ball: number;
  balls_per_game: number;
  tilted: boolean;
  tilt_warnings: number;
  ball_save: boolean;
  multiball: boolean;
  credits: number;
  free_play: boolean;
  initials: { player: number; text: string; letter: string } | null;
}

export interface Player {
  number: number;
  score: number;
  extra_balls: number;
  bonus: number;
  bonus_multiplier: number;
}

export interface Cue {
  channel: "display" | "sound";
  id: number;
  kind: "message" | "status" | "timer" | "picture" | "video" | "effect" | "voice" | "music";
  priority: number;
  began: number;
  mode?: string;
  text?: string;
  detail?: string;
  file?: string;
  loop?: boolean;
  volume?: number;
  duration?: number;
}

export interface Part {
  name: string;
  tags: string[];
  position: Point | null;
}

export interface Layout {
  switches: (Part & { address: string; key: string | null })[];
  coils: (Part & { address: string; pulse: number })[];
  lights: (Part & { address: string; channels: string; count: number | null; end_position: Point | null })[];
  rules: { name: string; kind: "flipper" | "autofire" | "kickback"; switch: string; coil: string }[];
  ball_devices: (Part & { role: string; capacity: number; switches: string[]; coil: string | null })[];
  drop_targets: string[];
}

export interface Reading {
  name: string;
  kind: "output" | "servo" | "analog" | "counter" | "selector";
  value: number | string | null;
  choices: string[] | null;
}

export interface Setting {
  name: string;
  label: string;
  value: boolean | number | string;
  default: boolean | number | string;
  whole: boolean;
  min: number | null;
  max: number | null;
  choices: (number | string)[] | null;
}

export interface BenchCoil {
  name: string;
  address: string;
  named: boolean;
  pulse: number;
  max_pulse: number;
  can_hold: boolean;
  held: boolean;
  heat: number;
}

export interface BenchSwitch {
  name: string;
  address: string;
  named: boolean;
  active: boolean;
  hits: number;
  shortest: number | null;
  bounces: number;
}

export interface Matrix {
  name: string;
  rectangles: string[][];
  cells: { column: number; row: number; address: string; name: string | null; closed: boolean }[];
}

export interface Note {
  job: number;
  kind: "info" | "warning" | "error" | "table" | "question" | "ended";
  text: string;
  choices: string[];
  columns: string[] | null;
  rows: string[][] | null;
}

export interface MachineEvent {
  time: number;
  name: string;
  arguments: unknown[];
}
export interface LogLine {
  time: number;
  severity: "info" | "warning" | "error";
  message: string;
}
export interface Edge {
  time: number;
  kind: "switch" | "coil";
  name: string;
  on: boolean;
}
export interface Timing {
  board: string | null;
  time: number;
  per_second: number;
  mean: number;
  most: number;
}

export interface News {
  events: MachineEvent;
  log: LogLine;
  notes: Note;
  edges: Edge;
  timings: Timing;
}

export interface Reply {
  ok: boolean;
  error?: string;
  result?: string;
  waiting?: boolean;
  words?: string[];
  job?: number;
  file?: string;
}
