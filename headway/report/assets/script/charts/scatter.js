// Sampled points fill no grid, so each is drawn as a mark: a metric against one key, and over two.

import { levelsOf, variedKeys } from "report/charts/grouping.js";
import { axisOf, marks, thinned } from "report/charts/marks.js";
import { plain, plot } from "report/charts/plot.js";
import { byId, fillSelect, selectById } from "report/dom.js";
import { isFraction, isNumeric, labelOf, showCell, titleOf } from "report/format.js";
import { columnOf, hasPlan, pointIds, result, study } from "report/study.js";

const everyRow = pointIds.map((_, row) => row);
const [blue, orange] = study.colours.series;
// Plotly would label 0.2 and 20 alike, as a small 2.
const LOG_SCALE = { type: "log", minorloglabels: "complete" };

/** Return how a key is laid along an axis: as a scale if it is all numbers, and else by name.
 * @param {Column} key @param {string[]} logKeys */
function layOut(key, logKeys) {
  const levels = levelsOf(key.name, everyRow);
  if (isNumeric(key) && levels.every((level) => typeof level === "number")) {
    const scale = logKeys.includes(key.name) ? LOG_SCALE : { type: "linear" };
    const axis = { ...axisOf(key), ...scale };
    return { axis, place: (/** @type {Cell} */ value) => value };
  }
  const place = (/** @type {Cell} */ value) => plain(showCell(key, value));
  return { axis: { ...axisOf(key), type: "category", categoryarray: levels.map(place) }, place };
}

/** @param {number[]} rows @param {number} drawn */
const thinningNote = (rows, drawn) =>
  drawn < rows.length ? "Points that overlap are drawn once; the results list them all." : "";

/** @param {Column} metric @param {Column} key @param {string[]} logKeys */
function drawAgainstOne(metric, key, logKeys) {
  const rows = everyRow.filter((row) => result(metric.name, row) !== null);
  const { axis, place } = layOut(key, logKeys);
  const drawn = thinned(rows, [key, metric]);
  const marker = { color: blue, size: 7, opacity: 0.7 };
  const trace = marks(metric.label, drawn, [key, metric], { marker }, study.swept);
  trace.x = trace.x.map(place);
  byId("scatter-caption").textContent = [
    "Each mark is a plan. The other parameters vary too, which is what spreads the marks.",
    thinningNote(rows, drawn.length),
    "Click one to open it.",
  ].join(" ");
  return plot(byId("scatter"), [trace], { xaxis: axis, yaxis: axisOf(metric) });
}

/** @param {Column} metric @param {Column[]} keys @param {string[]} logKeys */
function drawOverTwo(metric, keys, logKeys) {
  const [across, up] = keys.map((key) => layOut(key, logKeys));
  /** @param {(row: number) => boolean} test */
  const where = (test) => thinned(everyRow.filter(test), keys);
  const isInfeasible = (/** @type {number} */ row) => result("status", row) === "infeasible";
  const planned = where(hasPlan);
  const coloured = {
    size: 9,
    line: { width: 0.5, color: "black" },
    color: planned.map((row) => result(metric.name, row)),
    colorscale: study.colours.scale,
    colorbar: { thickness: 10, outlinewidth: 0, tickformat: isFraction(metric) ? ".3~%" : "" },
  };
  /** @type {[string, number[], PlotlyObject][]} */
  const groups = [
    ["Plan", planned, coloured],
    ["Infeasible", where(isInfeasible), { color: orange, size: 8, symbol: "x" }],
    [
      "No plan found",
      where((row) => !hasPlan(row) && !isInfeasible(row)),
      { color: study.colours.grey, size: 8, symbol: "circle-open" },
    ],
  ];
  const traces = groups
    .filter(([, rows]) => rows.length)
    .map(([name, rows, marker]) => {
      const shown = rows === planned ? [...keys, metric] : keys;
      const trace = marks(name, rows, shown, { marker }, study.swept);
      return { ...trace, x: trace.x.map(across.place), y: trace.y.map(up.place) };
    });
  byId("scatter-map-caption").textContent = [
    `The colour is ${titleOf(metric)}.`,
    thinningNote(everyRow, groups.flatMap(([, rows]) => rows).length),
    "Click a mark to open it.",
  ].join(" ");
  return plot(byId("scatter-map"), traces, { xaxis: across.axis, yaxis: up.axis });
}

/** Draw the sample, over all its scenarios, starting with the keys that matter most. */
export async function showScatterPlots() {
  if (!study.sample) return;
  const { rankedKeys, logKeys } = study.sample;
  const [value, across, up] = ["scatter-value", "scatter-across", "scatter-up"].map(selectById);
  const keys = rankedKeys.filter((key) => variedKeys.includes(key));
  const options = keys.map((key) => [key, columnOf(key).label]);
  const metrics = ["objective", ...study.metrics].map((name) => [name, labelOf(columnOf(name))]);
  fillSelect(value, metrics, "objective");
  fillSelect(across, options, keys[0]);
  fillSelect(up, options, keys[1]);
  byId("scatter-map-figure").hidden = keys.length < 2;
  byId("scatter-up-label").hidden = keys.length < 2;
  async function draw() {
    const [metric, first] = [value.value, across.value].map(columnOf);
    await drawAgainstOne(metric, first, logKeys);
    if (keys.length > 1) await drawOverTwo(metric, [first, columnOf(up.value)], logKeys);
  }
  for (const select of [value, across, up]) select.onchange = draw;
  await draw();
}
