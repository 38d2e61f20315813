/** How a stage's lines are shown. The server works out every figure. */
import { h } from "../../lib/dom.js";

const TONES = {
  selected: "tag-success",
  partly: "tag-warning",
  overridden: "tag-accent",
  passed_over: "tag-warning",
  no_price: "tag-danger",
  no_criticality: "tag-danger",
  no_need: "tag-danger",
};

/**
 * Groups the digits of exact text, which a JavaScript number could round.
 * @param {string | number | null} amount
 */
function grouped(amount) {
  const [whole, fraction] = String(amount ?? "").split(".");
  return whole.replace(/\B(?=(\d{3})+$)/g, ",") + (fraction ? `.${fraction.padEnd(2, "0")}` : "");
}

/**
 * @param {any} data The page's.
 * @param {() => boolean} locked
 * @returns {import("../../lib/table-editor.js").Column[]}
 */
export function columnsOf(data, locked) {
  const figure = (key, width, more) => ({ kind: "number", width, text: (line) => grouped(line[key]), ...more });
  const lacking = (what) => (line) => line.lacks.includes(what) && h("span", { class: "stage-lacking" }, "?");
  const looks = {
    name: {},
    part_number: { width: 104 },
    spare_class: { width: 124, text: (line) => data.classes[line.spare_class] ?? "" },
    criticality: figure("criticality", 68, {
      text: ({ criticality }) => criticality?.toLocaleString("en", { maximumSignificantDigits: 5 }) ?? "",
      render: lacking("criticality"),
    }),
    percentile: figure("percentile", 74, { text: (line) => line.percentile?.toFixed(1) ?? "" }),
    unit_price: figure("unit_price", 96, { render: lacking("price") }),
    need: figure("need", 92, { render: lacking("need") }),
    listed: figure("listed", data.key === "field" ? 94 : 64, { readOnly: !data.isList || locked }),
    override: figure("override", 70, { readOnly: locked }),
    reason: { readOnly: locked, width: data.key === "delivery" ? 140 : 180 },
    quantity: figure("quantity", 64, {
      render: (line) => h("span", { class: line.quantity ? "stage-bought" : null }, grouped(line.quantity || "–")),
    }),
    cost: figure("cost", 112),
    status: {
      width: 112,
      text: (line) => data.statuses[line.status],
      render: ({ status, quantity, atCut }) =>
        h(
          "span",
          { class: !quantity && !data.isList && "stage-out" },
          atCut && h("span", { class: "stage-cut" }, gettext("Cut line")),
          h("span", { class: TONES[status] && `tag-label ${TONES[status]}` }, data.statuses[status]),
        ),
    },
  };
  return Object.entries(data.labels).map(([key, label]) => ({ key, label, readOnly: true, ...looks[key] }));
}
