/** @import { Layout, Part, Point } from "../api.js" */

/**
 * One switch, coil or light as it is drawn.
 * @typedef {object} Piece
 * @property {"switch" | "coil" | "light"} kind
 * @property {string} name As in the state: a light of a row is "strip[3]".
 * @property {string} entry As in machine.yaml.
 * @property {string} address
 * @property {string} look
 * @property {Point | null} at Null for what is in the cabinet.
 * @property {boolean} isPlaced Whether machine.yaml gives its position.
 * @property {number} [nameSize] Set in the grid, where nothing but its name tells what it is.
 * @property {string | null} [key]
 * @property {boolean} [isMono] A light with one channel.
 * @property {Piece[]} [row] All the lights of its entry.
 */

const CABINET = /button$|^(start|launch|tilt|slam|coin|knocker|shaker|service)(_(switch|tilt|bob|door|lamp|light|\d+))?$/i;

/** @param {Piece} piece */
export const isRight = (piece) => /right/i.test(piece.name) || (!/left/i.test(piece.name) && (piece.at?.[0] ?? 0) > 0.46);

/**
 * @param {Piece[]} row
 * @param {Point} from
 * @param {Point} to
 */
export function spread(row, from, to) {
  row.forEach((piece, index) => {
    const share = index / Math.max(1, row.length - 1);
    piece.at = [from[0] + (to[0] - from[0]) * share, from[1] + (to[1] - from[1]) * share];
  });
}

/**
 * Works out what each device looks like, and where it goes if machine.yaml does not say.
 * @param {Layout} layout
 * @returns {Piece[]}
 */
export function piecesOf(layout) {
  const holes = new Set(layout.ball_devices.flatMap((device) => device.switches));
  const drops = new Set(layout.drop_targets);
  const ruleLook = (/** @type {Layout["rules"][number] | undefined} */ rule) =>
    rule?.kind === "flipper"
      ? "flipper"
      : rule?.kind !== "autofire"
        ? "plain"
        : /sling/i.test(`${rule.name} ${rule.coil}`)
          ? "sling"
          : "bumper";
  const base = (/** @type {Part & { address: string }} */ part) => ({
    name: part.name,
    entry: part.name,
    address: part.address,
    at: part.position,
    isPlaced: part.position !== null,
  });

  /** @type {Piece[]} */
  const pieces = [
    ...layout.coils.map(
      (coil) =>
        /** @type {Piece} */ ({
          ...base(coil),
          kind: "coil",
          look: ruleLook(layout.rules.find((rule) => rule.coil === coil.name)),
        }),
    ),
    ...layout.lights.flatMap((light) => {
      const look = light.tags.includes("arrow")
        ? "arrow"
        : light.tags.includes("bumper")
          ? "cap"
          : light.tags.includes("gi") || (light.count ?? 1) > 8
            ? "bulb"
            : "insert";
      /** @type {Piece[]} */
      const row = [];
      for (let index = 1; index <= (light.count ?? 1); index++) {
        const name = light.count === null ? light.name : `${light.name}[${index}]`;
        row.push({ ...base(light), name, kind: "light", look, isMono: light.channels.length === 1, row });
      }
      if (light.position) spread(row, light.position, light.end_position ?? light.position);
      return row;
    }),
    ...layout.switches.map((each) => {
      const rule = ruleLook(layout.rules.find((one) => one.switch === each.name));
      const look = holes.has(each.name)
        ? "hole"
        : drops.has(each.name)
          ? "target"
          : rule === "bumper"
            ? "covered"
            : rule === "flipper"
              ? "button"
              : "plain";
      return /** @type {Piece} */ ({ ...base(each), kind: "switch", key: each.key, look });
    }),
  ];

  const inCabinet = new Set(
    [...layout.switches, ...layout.coils, ...layout.lights]
      .filter((part) => part.tags.includes("cabinet") || CABINET.test(part.name))
      .map((part) => part.name),
  );
  placeTheRest(
    layout,
    pieces.filter((piece) => piece.look !== "button" && !inCabinet.has(piece.entry)),
  );
  return pieces;
}

/**
 * Every device has a spot kept for it, placed or not, so that moving one never shifts the others.
 * @param {Layout} layout
 * @param {Piece[]} pieces
 */
function placeTheRest(layout, pieces) {
  const waiting = new Set(pieces);
  const byName = new Map(pieces.map((piece) => [`${piece.kind} ${piece.name}`, piece]));
  const put = (/** @type {Piece | undefined} */ piece, /** @type {Point} */ spot) => {
    if (piece && waiting.delete(piece)) piece.at ??= spot;
  };
  /** @type {Map<string, number>} */
  const counts = new Map();
  const next = (/** @type {string} */ group) => counts.set(group, (counts.get(group) ?? -1) + 1).get(group) ?? 0;

  const bumpers = Math.min(5, pieces.filter((piece) => piece.look === "bumper").length);
  for (const rule of layout.rules) {
    const [coil, trigger] = [byName.get(`coil ${rule.coil}`), byName.get(`switch ${rule.switch}`)];
    if (!coil || coil.look === "plain") continue;
    const place = next(coil.look);
    const side = /left|right/i.test(`${rule.name} ${coil.name}`)
      ? /right/i.test(`${rule.name} ${coil.name}`)
        ? 1
        : -1
      : (place % 2) * 2 - 1;
    if (coil.look === "bumper" && place < bumpers) {
      /** @type {Point} */
      const spot = [0.46 + (place - (bumpers - 1) / 2) * 0.15, 0.11];
      put(coil, spot);
      put(trigger, spot);
      put(byName.get(`light ${coil.name}`), spot);
    } else if (coil.look !== "bumper" && next(`${coil.look} ${side}`) === 0) {
      put(coil, coil.look === "sling" ? [0.46 + side * 0.24, 0.79] : [0.46 + side * 0.135, 0.885]);
      if (coil.look === "sling") put(trigger, [0.46 + side * 0.21, 0.77]);
    }
  }

  for (const device of layout.ball_devices) {
    const [coil, held] = [byName.get(`coil ${device.coil}`), device.switches.map((name) => byName.get(`switch ${name}`))];
    if (device.position) {
      held.forEach((piece, index) =>
        put(piece, [device.position?.[0] ?? 0, Math.max(0, (device.position?.[1] ?? 0) - index * 0.028)]),
      );
    } else if (device.role === "trough" && next("trough") === 0) {
      held.forEach((piece, index) => put(piece, [Math.max(0.03, 0.79 - index * 0.06), 0.972]));
      put(coil, [0.86, 0.972]);
    } else if (device.role === "plunger" && next("plunger") === 0) {
      held.forEach((piece, index) => put(piece, [0.955, 0.9 - index * 0.03]));
      put(coil, [0.955, 0.95]);
    }
  }

  for (const piece of waiting) {
    const lane = /^(left|right)_(in|out)_?lane$/i.exec(piece.name);
    if (lane)
      put(piece, [
        0.46 + (isRight(piece) ? 1 : -1) * (lane[2].toLowerCase() === "in" ? 0.31 : 0.4),
        piece.kind === "light" ? 0.71 : 0.76,
      ]);
  }

  placeInGrid([...waiting], bumpers > 0 ? 0.19 : 0.11);
}

/**
 * @param {Piece[]} pieces
 * @param {number} top
 */
function placeInGrid(pieces, top) {
  const strips = pieces.filter((piece) => piece.row?.[1] && piece.row[0] === piece);
  const singles = pieces.filter((piece) => !piece.row?.[1]);
  const columns = Math.max(4, Math.ceil(Math.sqrt(singles.length / 1.8)));
  /** @type {Piece[][]} */
  const lines = [];
  for (const kind of ["switch", "light", "coil"]) {
    const group = singles.filter((piece) => piece.kind === kind);
    for (let first = 0; first < group.length; first += columns) lines.push(group.slice(first, first + columns));
  }
  lines.push(...strips.map((piece) => piece.row ?? []));

  const pitch = Math.min(0.075, (0.68 - top) / Math.max(1, lines.length - 0.5));
  lines.forEach((line, number) => {
    const down = top + number * pitch;
    const loose = line.filter((piece) => !piece.isPlaced);
    for (const piece of loose) {
      piece.nameSize = pitch >= 0.06 && columns === 4 ? 14 : pitch >= 0.03 && columns <= 6 ? 10 : undefined;
      if (piece.look === "arrow" || piece.look === "cap") piece.look = "insert";
    }
    if (line[0].row?.[1]) {
      const half = Math.min(0.38, line.length * 0.03);
      spread(loose, [0.46 - half, down], [0.46 + half, down]);
    } else {
      for (const piece of loose) piece.at = [0.46 + ((line.indexOf(piece) - (line.length - 1) / 2) * 0.84) / columns, down];
    }
  });
}
