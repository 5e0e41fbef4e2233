const style = getComputedStyle(document.documentElement);

/** @param {string} name One of the page's colours. */
export const ink = (name) => style.getPropertyValue(`--${name}`);

/**
 * Clears a canvas, and sizes it to be sharp. Returns null while it is out of sight.
 * @param {HTMLCanvasElement} canvas
 * @param {number} height
 */
export function freshPen(canvas, height) {
  const pen = canvas.clientWidth > 0 ? canvas.getContext("2d") : null;
  if (!pen) return null;
  canvas.style.height = `${height}px`;
  [canvas.width, canvas.height] = [canvas.clientWidth * devicePixelRatio, height * devicePixelRatio];
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = `11px ${ink("mono")}`;
  pen.textBaseline = "middle";
  return pen;
}

/**
 * The least of 1, 2, 5, 10, 20 and so on that is at least this.
 * @param {number} value
 */
export function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([1, 2, 5].find((step) => step * power >= value) ?? 10);
}
