/** @typedef {Node | string | null | undefined | false} Child Strings become text, never markup. */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes */

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes A function under "onclick" listens; null and false leave an attribute out.
 * @param {Child[]} children
 */
export function dress(element, attributes, children = []) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value === null || value === undefined || value === false) element.removeAttribute(name);
    else element.setAttribute(name, value === true ? "" : String(value));
  }
  element.append(...children.filter(isThere));
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export const html = (tag, attributes = {}, ...children) => dress(document.createElement(tag), attributes, children);

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export const svg = (tag, attributes = {}, ...children) =>
  dress(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/**
 * @template {Element} [T=HTMLElement]
 * @param {string} id
 * @param {new () => T} [type]
 * @returns {T}
 */
export function byId(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof (type ?? HTMLElement))) throw new Error(`The page has no #${id}.`);
  return /** @type {T} */ (/** @type {unknown} */ (element));
}

/**
 * @param {Element} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.filter(isThere));
}

/**
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Adds to a log. Its style lays it out from the bottom, which keeps the end in view unless the reader has scrolled back.
 * @param {HTMLElement} list
 * @param {Element} line
 */
export function appendLine(list, line) {
  list.prepend(line);
  if (list.childElementCount > 400) list.lastElementChild?.remove();
}

/**
 * Keeps one row for each item. Rows that stay are only updated, so a finger or the keyboard's focus stays on them.
 * @template T
 * @param {Element} parent
 * @param {(item: T) => string} keyOf
 * @param {(item: T) => { element: Element, update: (item: T) => void }} create
 * @returns {(items: T[]) => void}
 */
export function rows(parent, keyOf, create) {
  /** @type {Map<string, ReturnType<typeof create>>} */
  let known = new Map();
  return (items) => {
    const wanted = new Map(items.map((item) => [keyOf(item), known.get(keyOf(item)) ?? create(item)]));
    for (const [key, row] of known) if (!wanted.has(key)) row.element.remove();
    known = wanted;
    let place = parent.firstElementChild;
    for (const row of wanted.values()) {
      if (row.element === place) place = place.nextElementSibling;
      else parent.insertBefore(row.element, place);
    }
    for (const item of items) wanted.get(keyOf(item))?.update(item);
  };
}

/**
 * Makes a button act for as long as it is held, by pointer or by key. Whatever takes the page away lets go.
 * @param {HTMLElement | SVGElement} button
 * @param {(event: PointerEvent | KeyboardEvent) => (() => void) | undefined} press Returns what to do on letting go.
 */
export function whileHeld(button, press) {
  /** @type {AbortController | undefined} */
  let hold;
  const isActivation = (/** @type {KeyboardEvent} */ event) => event.key === "Enter" || event.key === " ";
  const begin = (/** @type {PointerEvent | KeyboardEvent} */ event) => {
    event.preventDefault();
    const release = hold ? undefined : press(event);
    if (!release) return;
    const { signal } = (hold = new AbortController());
    const end = () => {
      hold?.abort();
      hold = undefined;
      release();
    };
    const endWithPointer = (/** @type {PointerEvent} */ up) => "pointerId" in event && up.pointerId === event.pointerId && end();
    addEventListener("pointerup", endWithPointer, { signal });
    addEventListener("pointercancel", endWithPointer, { signal });
    addEventListener("keyup", (up) => isActivation(up) && end(), { signal });
    addEventListener("blur", end, { signal });
    document.addEventListener("visibilitychange", end, { signal });
  };
  dress(button, {
    onpointerdown: (event) => event.button === 0 && begin(event),
    onkeydown: (event) => isActivation(event) && !event.repeat && begin(event),
    oncontextmenu: (event) => event.preventDefault(),
  });
}

/**
 * A button that is on or off, and that the browser remembers.
 * @param {string} id
 * @param {boolean} usual
 * @param {(isOn: boolean) => void} apply
 */
export function preference(id, usual, apply) {
  const button = byId(id);
  const show = (/** @type {boolean} */ isOn) => {
    button.setAttribute("aria-pressed", String(isOn));
    apply(isOn);
  };
  show((localStorage.getItem(id) ?? String(usual)) === "true");
  button.onclick = () => {
    const isOn = button.getAttribute("aria-pressed") !== "true";
    localStorage.setItem(id, String(isOn));
    show(isOn);
  };
}

/**
 * @param {Child} child
 * @returns {child is Node | string}
 */
function isThere(child) {
  return child !== null && child !== undefined && child !== false;
}
