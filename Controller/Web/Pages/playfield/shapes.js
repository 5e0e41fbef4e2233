/** @import { Piece } from "./parts.js" */
import { svg } from "../dom.js";
import { isRight } from "./parts.js";

/** The drawing is this many units wide, whatever its height. */
export const WIDTH = 500;

/** @type {Record<string, number>} */
const RADII = { bumper: 31, cap: 20, bulb: 4, insert: 10, arrow: 14, hole: 12, covered: 9, target: 10, sling: 22, flipper: 14 };

/** @type {Record<string, number>} What a finger aims at is larger than what is drawn. */
const REACHES = { covered: 30, flipper: 36 };

/** @param {Piece} piece */
export const radiusOf = (piece) => RADII[piece.look] ?? 7.5;

/** @param {Piece} piece */
function face(piece) {
  const path = (/** @type {string} */ d) => svg("path", { class: "face", d });
  const mirrored = (/** @type {string} */ d) => svg("g", { transform: isRight(piece) && "scale(-1 1)" }, path(d));
  switch (piece.look) {
    case "flipper":
      return mirrored("M0-10.5L56-5a5 5 0 0 1 0 10L0 10.5a10.5 10.5 0 0 1 0-21z");
    case "sling":
      return mirrored("M-8-52L36 46-9 20z");
    case "target":
      return svg("rect", { class: "face", x: -6, y: -12, width: 12, height: 24, rx: 3 });
    case "arrow":
      return svg(
        "g",
        { transform: `rotate(${((piece.at?.[0] ?? 0.46) - 0.46) * 55})` },
        path("M0-21L13 4 6 3 6 15-6 15-6 3-13 4z"),
      );
    default:
      return piece.kind === "coil" && piece.look === "plain"
        ? path("M0-7L7 0 0 7-7 0z")
        : svg("circle", { class: "face", r: radiusOf(piece) });
  }
}

/** @param {string} key */
function keyCap(key) {
  const half = 4.5 + key.length * 3.5;
  return svg(
    "g",
    { class: "key" },
    svg("rect", { x: -half, y: -8, width: half * 2, height: 16, rx: 4 }),
    svg("text", { y: 4 }, key.toUpperCase()),
  );
}

/** @param {Piece} piece */
export function shapeOf(piece) {
  const radius = radiusOf(piece);
  return svg(
    "g",
    { class: `part ${piece.kind} ${piece.look}`, "data-name": piece.name },
    svg("circle", {
      class: "reach",
      r: REACHES[piece.look] ?? (piece.kind === "switch" ? 16 : Math.max(radius, 9) + 2),
    }),
    face(piece),
    piece.kind !== "light" && svg("circle", { class: "ripple", r: radius + 5 }),
    piece.key ? keyCap(piece.key) : null,
  );
}

/**
 * The table of a machine that has no picture.
 * @param {number} height
 */
export const plainTable = (height) =>
  svg(
    "g",
    {},
    svg("rect", { class: "wood", width: WIDTH, height }),
    svg("path", { class: "guide", d: "M6 930V190C6 70 110 8 250 8S494 70 494 190V994M460 940V230" }),
    svg("path", { class: "guide", d: "M52 735V815L148 876M408 735V815L312 876" }),
    svg("path", { class: "apron", d: "M-2 880L190 948H270L460 880V1002H-2z" }),
  );

export const steel = () =>
  svg(
    "radialGradient",
    { id: "steel", cx: 0.35, cy: 0.3, r: 0.75 },
    ...[
      [0, "#fff"],
      [0.35, "#c3ccdc"],
      [0.8, "#566078"],
      [1, "#8c97ad"],
    ].map(([offset, colour]) => svg("stop", { offset, "stop-color": colour })),
  );
