// A scenario's highlighted plans are offered as cards, above the charts of all its plans.

import { addressOf } from "report/address.js";
import { drawHeatMap, offerHeatMap } from "report/charts/heat-map.js";
import { drawSweep, drawTradeOff, offerSweep } from "report/charts/trade-off.js";
import { byId, element, fill } from "report/dom.js";
import { capitalised, labelOf, showFigure, unitAfter } from "report/format.js";
import { hasPlan, metricOf, readPlan, result, settingsOf, study } from "report/study.js";

const CARD_METRICS = 4; // The plan itself lists them all.

/** @type {Scenario | undefined} */
let drawnScenario;

/** @param {Scenario} scenario @param {number} row @param {string[]} reasons */
function card(scenario, row, reasons) {
  const lead = metricOf(scenario, scenario.headline);
  const tradeOff = study.tradeOff ?? [];
  const others = [...new Set([...tradeOff, ...study.metrics])]
    .map((name) => metricOf(scenario, name))
    .filter(({ name }) => result(name, row) !== null)
    .filter(({ name, unit }) => unit !== lead.unit || result(name, row) !== result(lead.name, row));
  /** @param {Column} metric @param {string} className */
  function line(metric, className = "") {
    const value = result(metric.name, row);
    const figure = element("b", {}, showFigure(metric, value));
    const words = [`${labelOf(metric)} `, figure, unitAfter(metric, value)];
    return element("p", { className, title: metric.description }, ...words);
  }
  const node = element(
    "div",
    { className: row === scenario.recommended ? "card recommended" : "card" },
    element("h3", {}, element("a", { href: addressOf({ row }) }, reasons.join(" · "))),
    line(lead, "headline"),
    ...others.slice(0, CARD_METRICS).map((metric) => line(metric)),
    element("p", { className: "muted" }, capitalised(settingsOf(row, study.choices).join(", "))),
  );
  node.dataset.row = String(row);
  return node;
}

/** A card's figures may flatter its plan, so the first caution goes beside them.
 * @param {HTMLElement} node */
async function addCaution(node) {
  const [innerHTML, ...others] = (await readPlan(Number(node.dataset.row)))?.cautions ?? [];
  if (!innerHTML) return;
  const more = others.length > 0 && ` The plan has ${others.length} more.`;
  node.append(element("p", { className: "caution" }, element("span", { innerHTML }), more));
}

/** @param {Scenario} scenario @param {number | null} openRow */
export async function showChoices(scenario, openRow) {
  const isNew = scenario !== drawnScenario;
  drawnScenario = scenario;
  if (isNew) {
    const hasChoice = scenario.rows.filter(hasPlan).length > 1;
    const cards = hasChoice
      ? scenario.highlights.map(([row, why]) => card(scenario, row, why))
      : [];
    fill(byId("highlights"), ...cards);
    const hasFront = scenario.front.length > 1; // Otherwise one plan is the best on both counts.
    const hasHeatMap = !study.sample && offerHeatMap(scenario); // A sample has scatter plots.
    const hasSweep = !study.sample && !hasFront && !hasHeatMap && offerSweep(scenario);
    byId("trade-off-figure").hidden = !hasFront;
    byId("heat-map-figure").hidden = !hasHeatMap;
    byId("sweep-figure").hidden = !hasSweep;
    byId("choices").hidden = !(hasChoice || hasHeatMap || hasSweep);
    const unadvised = cards.filter((node) => Number(node.dataset.row) !== scenario.recommended);
    await Promise.all(unadvised.map(addCaution));
    if (scenario !== drawnScenario) return; // The reader has moved on.
  }
  for (const node of /** @type {Iterable<HTMLElement>} */ (byId("highlights").children)) {
    node.classList.toggle("shown", Number(node.dataset.row) === openRow);
  }
  if (!byId("trade-off-figure").hidden) await drawTradeOff(scenario, openRow);
  if (isNew && !byId("heat-map-figure").hidden) await drawHeatMap(scenario);
  if (isNew && !byId("sweep-figure").hidden) await drawSweep(scenario);
}
