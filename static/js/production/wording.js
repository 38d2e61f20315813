/** Figures and evidence in words, for the production pages and the grid alike. */
import { fill } from "../lib/dom.js";

/** @param {number | null | undefined} value @returns {string} Four significant digits. */
export function figure(value) {
  if (value === null || value === undefined) return "";
  if (value > 0 && value < 1e-30) return "≈ 0";
  if (value !== 0 && Math.abs(value) < 1e-4) return Number(value.toPrecision(4)).toExponential();
  return (Math.abs(value) >= 1000 ? Math.round(value) : Number(value.toPrecision(4))).toLocaleString("en", {
    maximumFractionDigits: 8,
  });
}

/** @param {any} tie As REST gives it, with `supported`. @returns {string} */
export function evidenceOf({ faults, units, hours, life, supported }) {
  const seen =
    units === null
      ? gettext("Test failures: %(faults)s in %(hours)s h.")
      : gettext("Faults: %(faults)s in %(units)s units.");
  const rate = life
    ? gettext("That is %(estimate)s in 1,000 over %(life)s h (%(low)s to %(high)s).")
    : gettext("That is %(estimate)s in 1,000 (%(low)s to %(high)s).");
  const [estimate, low, high] = [supported.estimate, supported.low, supported.high].map((each) =>
    figure(Number((1000 * each).toPrecision(3))),
  );
  return fill(`${seen} ${rate}`, {
    faults: figure(faults),
    units: figure(units),
    hours: figure(hours),
    life: figure(life),
    estimate,
    low,
    high,
  });
}

/** @param {number} rank */
export const acceptLabel = (rank) => fill(gettext("Set O to %(rank)s"), { rank });
