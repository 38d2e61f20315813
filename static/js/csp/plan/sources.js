/** Which changes make a plan's pages worth reading again. */

/** Types of record whose change can put a plan out of date. */
const SOURCES = new Set(["item", "link", "mode", "action", "worksheet"]);

/**
 * An import logs no operations, but may bring an FMECA.
 * @param {import("../../lib/live.js").Change} change
 */
export const touchesSources = ({ operations }) => !operations.length || operations.some(({ type }) => SOURCES.has(type));
