// This fills the page, and refills the parts that change when the address does.

import { addressOf, currentView, go, openPlan } from "report/address.js";
import { addCharts } from "report/charts/figures.js";
import { showScatterPlots } from "report/charts/scatter.js";
import { showChoices } from "report/choices.js";
import { byId, fillSelect, selectById } from "report/dom.js";
import { capitalised } from "report/format.js";
import { readParcel } from "report/parcels.js";
import { showAdvice } from "report/plan/briefing.js";
import { showPlan } from "report/plan/section.js";
import { rowOfPoint, scenarioKeys, settingsOf, study } from "report/study.js";
import { resultsPanel, studyPanels } from "report/tables/panels.js";

/** @type {View | undefined} */
let shown;

/** @param {string} id */
function bringIntoSight(id) {
  byId(id).scrollIntoView();
  byId(id).focus({ preventScroll: true });
}

async function showView() {
  const view = currentView();
  const { scenario, row, compare, unknown } = view;
  const isNewScenario = scenario !== shown?.scenario;
  const isNewComparison = compare !== shown?.compare;
  const isPicking =
    isNewComparison && row === shown?.row && document.activeElement?.id === "compare-with";
  shown = view;
  byId("unknown").textContent = unknown.length
    ? `This report has no ${unknown.join(" and no ")}.`
    : "";
  byId("day").textContent = scenario.day;
  selectById("scenario").value = String(study.scenarios.indexOf(scenario));
  if (isNewScenario) await showAdvice(scenario);
  if (view !== shown) return;

  const choices = showChoices(scenario, row);
  const { drawn } = await showPlan(view);
  if (view !== shown) return;
  if (unknown.length) bringIntoSight("unknown");
  else if (view.namesPlan && !isPicking) {
    bringIntoSight(isNewComparison && compare !== null ? "compare" : "plan");
  }
  await Promise.all([choices, drawn]);
}

/** @param {Promise<void>} first The charts wait for this, since it is higher on the page. */
async function showStudy(first) {
  /** @type {Chart[]} */
  const charts = await readParcel(study.studyCharts);
  byId("study").hidden = charts.length + study.studyTables.length === 0;
  byId("to-study").hidden = byId("study").hidden;
  byId("study-tables").append(...(await studyPanels()));
  byId("points-table").append(await resultsPanel());
  await first;
  await showScatterPlots();
  await addCharts(byId("study-charts"), charts);
}

/** A link to a section leaves the address alone, and a link to a plan keeps the comparison.
 * @param {MouseEvent} event */
function followLink(event) {
  const link = /** @type {Element} */ (event.target).closest("a[href^='#']");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  const target = /** @type {string} */ (link.getAttribute("href")).slice(1);
  const row = rowOfPoint.get(target.replace("point=", ""));
  event.preventDefault();
  if (row !== undefined) openPlan(row);
  else if (target.includes("=")) go(`#${target}`);
  else bringIntoSight(target);
}

let unfinished = 0;

/** Mark the page as busy until this work, and all that overlaps it, has ended.
 * @param {Promise<unknown>} work */
async function whileBusy(work) {
  unfinished += 1;
  byId("main").ariaBusy = "true";
  try {
    await work;
  } finally {
    unfinished -= 1;
    byId("main").ariaBusy = String(unfinished > 0);
  }
}

const picker = selectById("scenario");
const options = study.scenarios.map(({ rows }, place) => [
  String(place),
  capitalised(settingsOf(rows[0], scenarioKeys).join(", ")),
]);
fillSelect(picker, options, "0");
picker.onchange = () =>
  go(addressOf({ scenario: study.scenarios[Number(picker.value)], compare: shown?.compare }));
byId("scenario-picker").hidden = study.scenarios.length < 2;
byId("loading").remove();
document.addEventListener("click", followLink);
window.addEventListener("hashchange", () => whileBusy(showView()));
await whileBusy(showStudy(showView()));
