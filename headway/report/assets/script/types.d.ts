// The shapes of the data that headway/report/contents/ packs into the page.
// A `row` is always a point's position in the results.

type Cell = string | number | boolean | null;

interface Column {
  name: string;
  label: string;
  /** The unit "fraction" is shown in per cent. */
  unit: string;
  description: string;
  kind: "text" | "integer" | "number" | "boolean" | "date" | "datetime" | "time" | "weekday";
  /** This is "simulated", "estimated" or empty. */
  mark: string;
  better?: "lower" | "higher" | null;
  /** A swept key has words for each of its values. */
  words?: [Cell, string][];
}

/** A table's cells are held column by column. */
interface Table {
  columns: Column[];
  values: Cell[][];
}

interface TableHeadings {
  name: string;
  label: string;
  description: string;
  key: string[];
  columns: Column[];
}

/** Where a table's rows lie. A parcel of null means that the page had no room for them. */
interface TablePlace {
  rows: number;
  parcel: number | null;
  start: number;
  /** Today's tables may have only some of the plan's columns. */
  columns?: string[];
}

interface Change {
  label: string;
  today: Cell;
  planned: Cell;
  unit: string;
  better: "lower" | "higher" | null;
}

interface PlanContents {
  changes: Change[];
  /** These are HTML, in which all but the links to plans has been escaped. */
  cautions: string[];
  tables: Record<string, TablePlace>;
  today: Record<string, TablePlace>;
  charts: { parcel: number; place: number } | null;
  files: { name: string; bytes: number; parcel: number | null }[];
  faults: string[];
}

interface Scenario {
  key: string;
  objective: Column;
  headline: string;
  rows: number[];
  front: number[];
  knee: number | null;
  recommended: number | null;
  highlights: [row: number, reasons: string[]][];
  day: string;
}

interface Overview {
  results: Table;
  swept: string[];
  /** These are the swept keys that offer a choice, rather than pose another scenario. */
  choices: string[];
  metrics: string[];
  /** This is null unless the points were sampled. The keys that matter most come first. */
  sample: { rankedKeys: string[]; logKeys: string[] } | null;
  tradeOff: [string, string] | null;
  scenarios: Scenario[];
  opensOn: number | null;
  /** For each row, this is the parcel that has its `PlanContents`. */
  plans: (number | null)[];
  planTables: Record<string, TableHeadings>;
  studyTables: (TableHeadings & TablePlace)[];
  studyCharts: number;
  colours: { series: string[]; grey: string; scale: string };
}

/** What the reader is looking at, as the page's address has it. */
interface View {
  scenario: Scenario;
  row: number | null;
  compare: number | "today" | null;
  /** Whether the address names the plan, rather than leaving it to the scenario. */
  namesPlan: boolean;
  /** This is whatever the address names that the report does not have. */
  unknown: string[];
}

// biome-ignore lint/suspicious/noExplicitAny: a trace or a layout takes any of Plotly's many keys
type PlotlyObject = Record<string, any>;

interface Chart {
  title: string;
  caption: string;
  data: PlotlyObject[];
  layout: PlotlyObject;
}

interface PlotlyElement extends HTMLElement {
  layout: PlotlyObject;
  on(event: string, listener: (event: PlotlyObject) => void): void;
  removeAllListeners(event: string): void;
}

declare const Plotly: {
  react(target: Element, data: object[], layout: object, config: object): Promise<PlotlyElement>;
  purge(target: Element): void;
};
