/** Builds elements. Text is always set as text, so nothing that a user typed can become markup. */

const SVG = "http://www.w3.org/2000/svg";
const SPRITE = new URL("../../vendor/tabler-icons/sprite.svg", import.meta.url).pathname;

/** @typedef {Node | string | number | null | undefined | false} Child */

/**
 * @param {string} tag
 * @param {Record<string, any>} [attributes] `onclick` and the like add listeners; null and false are left out.
 * @param {...(Child | Child[])} children
 * @returns {any}
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value === null || value === undefined || value === false) continue;
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    // The content policy refuses a style attribute, but not the same styles set through the object model.
    else if (name === "style") element.style.cssText = value;
    else element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat().filter((child) => child !== null && child !== undefined && child !== false));
  return element;
}

/** @param {string} name An id in static/vendor/tabler-icons/sprite.svg. */
export function icon(name) {
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("class", "ico");
  svg.setAttribute("aria-hidden", "true");
  svg.appendChild(document.createElementNS(SVG, "use")).setAttribute("href", `${SPRITE}#${name}`);
  return svg;
}

/**
 * What a template wrote with the `json_script` filter.
 * @param {string} id
 */
export function pageData(id) {
  return JSON.parse(document.getElementById(id).textContent);
}

/**
 * Fills the `%(name)s` places of a translated message.
 * @param {string} message
 * @param {Record<string, unknown>} values
 */
export function fill(message, values) {
  return interpolate(message, values, true);
}
