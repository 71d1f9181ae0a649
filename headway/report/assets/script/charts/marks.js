// Several charts draw a mark for each point, which names it on hovering and opens it on a click.

import { plain } from "report/charts/plot.js";
import { isFraction, labelOf, showFigure, titleOf, unitAfter } from "report/format.js";
import { pointIds, result, settingsOf, study } from "report/study.js";

// Past this many marks, those that would cover one another are drawn once, to keep the page quick.
const MOST_MARKS = 1500;
const MARKS_ACROSS = 50;

/** @param {Column} column */
export const axisOf = (column) => ({
  title: { text: plain(titleOf(column)) },
  tickformat: isFraction(column) ? ".3~%" : "",
});

/** @param {number[]} rows @param {Column[]} axes */
export function thinned(rows, axes) {
  if (rows.length <= MOST_MARKS) return rows;
  const places = axes.map(({ name }) => {
    const cells = rows.map((row) => result(name, row));
    const finite = cells.filter((cell) => typeof cell === "number");
    const [least, most] = [Math.min, Math.max].map((pick) =>
      finite.reduce((a, b) => pick(a, b), finite[0]),
    );
    const step = (most - least || 1) / MARKS_ACROSS;
    return cells.map((cell) =>
      typeof cell === "number" ? Math.round((cell - least) / step) : cell,
    );
  });
  return [...new Map(rows.map((row, at) => [`${places[0][at]} ${places[1][at]}`, row])).values()];
}

/** Return a trace over the first two columns. Its hover text has the `told` keys' values too.
 * @param {string} name @param {number[]} rows @param {Column[]} axes @param {PlotlyObject} style
 * @param {string[]} told */
export function marks(name, rows, axes, style, told = study.choices) {
  const [x, y] = axes.map((axis) => rows.map((row) => result(axis.name, row)));
  /** @param {number} row */
  function hover(row) {
    const figures = axes
      .filter((axis) => !axis.words)
      .map((axis) => {
        const value = result(axis.name, row);
        return `${labelOf(axis)} ${showFigure(axis, value)}${unitAfter(axis, value)}`;
      });
    const keys = study.swept.filter((key) => told.includes(key) || key === axes[0].name);
    return [...figures, ...settingsOf(row, keys)].map(plain).join("<br>");
  }
  const meta = { point_ids: rows.map((row) => pointIds[row]) };
  return {
    name,
    x,
    y,
    meta,
    hovertext: rows.map(hover),
    hoverinfo: "text",
    mode: "markers",
    ...style,
  };
}
