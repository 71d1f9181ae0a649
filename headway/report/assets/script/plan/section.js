// This is the open plan: what it is, how it differs from today, its charts and its tables.

import { addCharts, clearCharts } from "report/charts/figures.js";
import { button, byId, download, element, fill } from "report/dom.js";
import { labelOf, showCell, showFigure, showNumber, unitAfter } from "report/format.js";
import { commandToDraw, glossary, leftOut } from "report/notices.js";
import { readParcel, unpack } from "report/parcels.js";
import { briefing } from "report/plan/briefing.js";
import { comparison, comparisonPicker } from "report/plan/comparison.js";
import {
  columnOf,
  hasPlan,
  metricsOf,
  pointIds,
  readPlan,
  reasonsFor,
  result,
  study,
} from "report/study.js";
import { planPanels } from "report/tables/panels.js";

const LEAST_GAP = 1e-5; // A smaller gap is not worth a reader's attention.

/** @type {View | undefined} */
let wanted;
/** @type {number | null} */
let shownRow = null;

/** @param {string} className @param {Column[]} columns @param {number} row */
function facts(className, columns, row) {
  const items = columns.map((column) => {
    const value = result(column.name, row);
    const shown = element(
      "dd",
      {},
      element("b", {}, showCell(column, value)),
      unitAfter(column, value),
    );
    const title = column.description.replaceAll("`", "");
    return element("div", { title }, element("dt", {}, labelOf(column)), shown);
  });
  return items.length > 0 && element("dl", { className }, ...items);
}

/** @param {Scenario} scenario @param {number} row */
function standing(scenario, row) {
  const [status, gap] = [String(result("status", row)), result("gap", row)];
  const isAlone = scenario.rows.filter(hasPlan).length === 1;
  const reasons = reasonsFor(row).filter((reason) => !isAlone || reason === "Recommended");
  const words =
    Number(gap) >= LEAST_GAP ? `${status}, gap ${showFigure(columnOf("gap"), gap)}` : status;
  return element(
    "p",
    {},
    ...reasons.map((reason) => element("span", { className: "badge reason" }, reason)),
    element("span", { className: `badge ${status}` }, words.replace("_", " ")),
    ...[...document.querySelectorAll("header .badge.data")].map((badge) => badge.cloneNode(true)),
    element("span", { className: "muted" }, " Point ", element("code", {}, pointIds[row])),
  );
}

/** @param {number} row @param {PlanContents} plan */
function downloads(row, { files }) {
  const offered = files.map(({ name, bytes, parcel }) => {
    if (parcel === null) return leftOut(`the file ${name}`, commandToDraw(row));
    const size = `${showNumber(Math.ceil(bytes / 1000))} kB`;
    return button(`Download ${name} (${size})`, async () =>
      download(name, await unpack(parcel).blob()),
    );
  });
  return offered.length > 0 && element("div", { className: "controls" }, ...offered);
}

/** The recommended plan's briefing stands at the top of the page already, so here it is folded.
 * @param {Scenario} scenario @param {number} row @param {PlanContents} plan */
function ownBriefing(scenario, row, plan) {
  const whole = briefing(row, plan);
  if (!whole || row !== scenario.recommended || byId("advice").hidden) return whole;
  const title = element("summary", {}, "Changes from today and cautions, as above");
  return element("details", {}, title, whole);
}

/** @param {Scenario} scenario @param {number} row @param {PlanContents | null} plan */
function summary(scenario, row, plan) {
  const metrics = metricsOf(scenario).filter(({ name }) => result(name, row) !== null);
  const settings = study.swept.map(columnOf);
  const message = String(result("message", row) ?? "");
  return [
    standing(scenario, row),
    facts("facts settings", settings, row),
    plan
      ? message && element("p", {}, message)
      : element("p", { className: "problems" }, `This point has no plan. ${message}`),
    plan && ownBriefing(scenario, row, plan),
    facts("facts figures", metrics, row),
    glossary("What these mean", [...settings, ...metrics]),
    plan && downloads(row, plan),
    ...(plan?.faults ?? []).map((fault) => element("p", { className: "problems fault" }, fault)),
    plan && !plan.charts && leftOut("this plan's charts", commandToDraw(row)),
  ];
}

/** @param {PlanContents | null} plan @returns {Promise<Chart[]>} */
async function chartsOf(plan) {
  if (!plan?.charts) return [];
  /** @type {Chart[][]} */
  const batch = await readParcel(plan.charts.parcel);
  return batch[plan.charts.place];
}

/** Fill the section. Its charts, which are slow, are finished when `drawn` is.
 * @param {View} view @returns {Promise<{drawn?: Promise<void>}>} */
export async function showPlan(view) {
  const { scenario, row, compare } = view;
  wanted = view;
  byId("plan").hidden = byId("to-plan").hidden = row === null;
  if (row === null) return {};
  const plan = await readPlan(row);
  const compared = plan ? await comparison(row, plan, compare) : [];
  const panels = plan && row !== shownRow ? await planPanels(row, plan) : [];
  const charts = await chartsOf(plan);
  if (view !== wanted) return {};

  const hadFocus = document.activeElement?.id === "compare-with";
  fill(byId("compare"), plan && comparisonPicker(view, row, plan), ...compared);
  if (hadFocus) document.getElementById("compare-with")?.focus();
  if (row === shownRow) return {}; // The reader's searches and open tables stay as they are.
  shownRow = row;
  fill(byId("plan-summary"), ...summary(scenario, row, plan));
  fill(byId("plan-tables"), ...panels);
  clearCharts(byId("plan-charts"));
  return { drawn: addCharts(byId("plan-charts"), charts) };
}
