/** The columns of the candidates' table. */
import { h, icon } from "../../lib/dom.js";

const FIGURES = new Intl.NumberFormat("en", { maximumSignificantDigits: 6 });
const DEMAND = new Intl.NumberFormat("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 });

/** @param {number | null | undefined} value */
export const figure = (value) => (value === null || value === undefined ? "" : FIGURES.format(value));

/** @param {string | null | undefined} price An exact decimal, which a float could change. */
export const grouped = (price) => (price ?? "").replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));

/** Its class, or why it has none; undefined until the server has classed it. */
export const classOf = ({ spare_class: named, expected_demand: demand }) =>
  named === null ? (demand === null ? "unknown" : "none") : named;

/**
 * @param {{labels: Record<string, string>, classes: Record<string, string>, currency: string}} data
 * @returns {import("../../lib/table-editor.js").Column[]}
 */
export function columns({ labels, classes, currency }) {
  const missing = () => h("span", { class: "plan-missing" }, pgettext("spares", "missing"));
  const needed = (key, shown) => (record) => (record[key] === null ? missing() : shown(record[key]));
  const number = (width, more) => ({ kind: "number", width, ...more });
  const derived = (text, more) => ({ readOnly: true, text, ...more });
  const [yes, no] = [pgettext("spares", "Yes"), pgettext("spares", "No")];
  const all = {
    name: {
      width: 190,
      render: ({ name, item }) => item && [h("a", { href: `/items/${item}/`, tabindex: -1, title: gettext("Item page"), "aria-label": gettext("Item page") }, icon("book")), " ", name],
    },
    part_number: { width: 104 },
    per_system: number(84),
    unit_price: number(124, {
      label: `${labels.unit_price} (${currency})`,
      parse: (text) => text || null,
      render: needed("unit_price", grouped),
    }),
    failure_rate: number(112, { render: needed("failure_rate", figure) }),
    criticality: number(76, { render: needed("criticality", figure) }),
    essential: {
      kind: "choice",
      width: 124,
      choices: [
        { value: true, label: yes },
        { value: false, label: no },
      ],
      parse: (text) => text,
      render: ({ essential }) => (essential === false ? h("span", { class: "plan-quiet" }, no) : essential ? yes : ""),
    },
    spare_class: derived((record) => classes[classOf(record)] ?? "", {
      width: 140,
      render(record) {
        const label = classes[classOf(record)] ?? "";
        return h("span", { class: record.spare_class ? "tag-label tag-accent" : "plan-quiet" }, label);
      },
    }),
    expected_demand: derived(({ expected_demand: demand }) => (typeof demand === "number" ? DEMAND.format(demand) : ""), number(124)),
    interval_hours: number(104),
    interval_months: number(124),
    planned_quantity: derived((record) => figure(record.planned_quantity || null), number(124)),
    resupply_days: number(120),
    minimum_quantity: number(132),
    fixed_quantity: number(108),
    reason: derived((record) => record.reason ?? "", { width: 340 }),
  };
  return Object.entries(all).map(([key, column]) => ({ key, label: labels[key], ...column }));
}
