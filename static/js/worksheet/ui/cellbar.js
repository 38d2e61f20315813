/** The line over the grid, which names the active cell and says what it means. */
import { fill, h } from "../../lib/dom.js";
import { textOf, valueOf } from "../model/columns.js";
import { figure } from "../model/values.js";
import { explain } from "./explain.js";

/** A larger range is only counted, so that selecting stays quick. */
const MAX_SUMMED = 200_000;

/** @param {import("../app.js").App} app */
export function cellBar(app) {
  const { selection, grid, view } = app;
  const [place, value, meaning] = ["place", "value", "meaning"].map((part) => h("span", { class: `cell-bar-${part}` }));
  let summary = "";

  const sum = () => (summary = selection.single ? "" : summarise(selection));
  selection.on("change", sum);
  app.store.on("rows", sum);

  grid.on("draw", () => {
    const { line, column } = selection;
    const where = line?.number ? fill(gettext("Row %(number)s"), line) : gettext("New row");
    const said = () =>
      explain(app, line.row, column) || column.choices?.find((each) => each.value === line.row[column.key])?.label;
    const shown = line && textOf(line.row, column).slice(0, 500);
    const hint = line === view.blank ? gettext("Type or paste here to add rows.") : summary || (line && said());
    show(place, line ? `${where} · ${column.label}` : "");
    show(value, summary ? "" : shown);
    show(meaning, hint === shown ? "" : hint);
    value.classList.toggle("is-explained", Boolean(meaning.textContent));
  });

  // The same words for a cell that the pointer rests on.
  grid.body.addEventListener("mouseover", ({ target, clientX, clientY }) => {
    const cell = target.closest(".cell:is(.is-derived, .kind-rating):not(.is-inherited, .is-refused, .has-parts)");
    const { index, at } = grid.placeAt(clientX, clientY);
    if (cell && view.lines[index]?.number) cell.title = explain(app, view.lines[index].row, view.columns[at]);
  });
  return h("div", { class: "cell-bar" }, place, value, meaning);
}

function show(element, text) {
  if (element.textContent !== (text ?? "")) element.title = element.textContent = text ?? "";
}

function summarise(selection) {
  const { lines, columns } = selection;
  const size = fill(gettext("%(rows)s × %(columns)s cells"), { rows: figure(lines.length), columns: columns.length });
  const numeric = columns.every(({ kind }) => kind === "rating" || kind === "number");
  if (!numeric || lines.length * columns.length > MAX_SUMMED) return size;
  const numbers = columns.flatMap((column) => lines.map(({ row }) => valueOf(row, column))).filter(Boolean);
  if (!numbers.length) return size;
  const sum = numbers.reduce((total, number) => total + number, 0);
  const figures = { sum: figure(sum), mean: (sum / numbers.length).toFixed(1) };
  return `${size} · ${fill(gettext("Sum %(sum)s · Average %(mean)s"), figures)}`;
}
