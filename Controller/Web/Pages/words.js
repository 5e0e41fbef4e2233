const grouped = new Intl.NumberFormat("en-US");

/** @param {number} value */
export const number = (value) => grouped.format(value);

/** @param {string} text */
export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {string} name As in machine.yaml. */
export const spoken = (name) => sentence(name.replaceAll("_", " "));

/** @param {number} time In milliseconds. */
export const duration = (time) =>
  time >= 1000
    ? `${+(time / 1000).toFixed(1)} s`
    : time >= 1
      ? `${+time.toFixed(time < 10 ? 2 : 0)} ms`
      : `${Math.round(time * 1000)} µs`;

/** @param {number} time Milliseconds since Backbox started. */
export const stamp = (time) =>
  `${Math.floor(time / 60000)}:${(Math.floor((time % 60000) / 100) / 10).toFixed(1).padStart(4, "0")}`;

/** @param {string} file From media/. */
export const mediaAddress = (file) => `/media/${file.split("/").map(encodeURIComponent).join("/")}`;

/**
 * A value as Lua would write it.
 * @param {unknown} value
 * @returns {string}
 */
export function lua(value) {
  if (value === null || value === undefined) return "nil";
  if (typeof value !== "object") return typeof value === "string" ? JSON.stringify(value) : String(value);
  const parts = Array.isArray(value) ? value.map(lua) : Object.entries(value).map(([key, each]) => `${key} = ${lua(each)}`);
  return parts.length > 0 ? `{ ${parts.join(", ")} }` : "{}";
}
