// A scenario's plans are drawn as marks: on the model's trade-off, or else along one swept key.

import { betterOf, judgeOf, levelsOf, rowsAlong, variedKeys } from "report/charts/grouping.js";
import { axisOf, marks, thinned } from "report/charts/marks.js";
import { plain, plot } from "report/charts/plot.js";
import { byId, fillSelect, selectById } from "report/dom.js";
import { inSentence, isNumeric, labelOf, showCell } from "report/format.js";
import { columnOf, hasPlan, metricOf, metricsOf, result, study } from "report/study.js";

const [blue, orange, green] = study.colours.series;

/** @param {Scenario} scenario @param {number | null} openRow */
export function drawTradeOff(scenario, openRow) {
  const axes = (study.tradeOff ?? []).map((name) => metricOf(scenario, name));
  const planned = scenario.rows.filter(hasPlan);
  const drawn = thinned(planned, axes);
  const line = { width: 1, color: "black" };
  /** @type {[string, number | null, PlotlyObject][]} */
  const singled = [
    ["Knee", scenario.knee, { color: orange, size: 16, symbol: "star", line }],
    ["Recommended", scenario.recommended, { color: green, size: 11, symbol: "diamond", line }],
    ["Open", openRow, { color: "black", size: 22, symbol: "circle-open" }],
  ];
  const traces = [
    marks("Plans", drawn, axes, { marker: { color: study.colours.grey, size: 7, opacity: 0.6 } }),
    marks("Pareto front", thinned(scenario.front, axes), axes, {
      mode: "lines+markers",
      marker: { color: blue, size: 8 },
    }),
    ...singled.flatMap(([name, row, marker]) =>
      row !== null && hasPlan(row) ? [marks(name, [row], axes, { marker })] : [],
    ),
  ];
  byId("trade-off-caption").textContent = [
    "No other plan beats one on the front on both counts.",
    scenario.knee === null ? "" : "Beyond the knee, each gain costs more.",
    drawn.length < planned.length
      ? "Plans that overlap are drawn once; the results list them all."
      : "",
    "Click a plan to open it.",
  ].join(" ");
  return plot(byId("trade-off"), traces, {
    xaxis: axisOf(axes[0]),
    yaxis: axisOf(axes[1]),
    uirevision: scenario.key || 1,
  });
}

const [value, along] = ["sweep-value", "sweep-along"].map(selectById);

/** Set the controls for a scenario, and say whether it has plans to draw along a key.
 * @param {Scenario} scenario */
export function offerSweep(scenario) {
  const keys = variedKeys.filter(
    (key) => levelsOf(key, rowsAlong([key], scenario, "objective").filter(hasPlan)).length > 1,
  );
  fillSelect(
    along,
    keys.map((key) => [key, columnOf(key).label]),
    keys.includes(along.value) ? along.value : keys[0],
  );
  fillSelect(
    value,
    metricsOf(scenario).map((metric) => [metric.name, labelOf(metric)]),
    value.value || scenario.headline,
  );
  for (const select of [value, along]) select.onchange = () => drawSweep(scenario);
  return keys.length > 0;
}

/** @param {Scenario} scenario */
export function drawSweep(scenario) {
  const [key, metric] = [columnOf(along.value), metricOf(scenario, value.value)];
  const judge = judgeOf(scenario, metric);
  const rows = rowsAlong([key.name], scenario, metric.name).filter(hasPlan);
  /** @type {Map<Cell, number>} */
  const best = new Map();
  for (const row of rows)
    best.set(result(key.name, row), betterOf(judge, best.get(result(key.name, row)), row));
  const levels = levelsOf(key.name, rows);
  const isScale = isNumeric(key) && levels.every((level) => typeof level === "number");
  const ordered = levels.map((level) => Number(best.get(level)));
  const drawn = isScale ? thinned(ordered, [key, metric]) : ordered;
  const trace = marks(metric.label, drawn, [key, metric], { marker: { color: blue, size: 9 } });
  if (!isScale) trace.x = trace.x.map((level) => plain(showCell(key, level)));
  byId("sweep-caption").textContent = [
    levels.length < rows.length
      ? `Each mark is the plan with the best ${inSentence(judge.label)} there.`
      : "",
    drawn.length < ordered.length
      ? "Plans that overlap are drawn once; the results list them all."
      : "",
    "Click a plan to open it.",
  ].join(" ");
  const xaxis = { ...axisOf(key), type: isScale ? "linear" : "category" };
  return plot(byId("sweep"), [trace], { xaxis, yaxis: axisOf(metric) });
}
