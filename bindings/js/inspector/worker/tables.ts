// The tables of the library, filtered, sorted and cut into pages.

import type { Model, Table, TableName } from "part21";

import { cacheLast, pageOf } from "./paging.js";

export interface TableQuery {
  name: TableName;
  filter: string;
  /** The title of a column, after `-` for a descending order. */
  sort: string;
  page: number;
}

/** A column that mostly repeats another is shown only if it differs somewhere. */
const REPEATS: Record<string, string> = {
  label: "name",
  max_quantity: "quantity",
  max_total: "total",
};

const collator = new Intl.Collator("en", { numeric: true });

function compare(a: string, b: string): number {
  const difference = a === "" || b === "" ? NaN : Number(a) - Number(b);
  return Number.isNaN(difference) ? collator.compare(a, b) : difference;
}

/** A property's value already shows its number and unit, so only the CSV has those columns. */
const isForCsv = (name: TableName, title: string) =>
  name === "props" && /^(number|unit)$/.test(title);

function withoutRedundantColumns(name: TableName, { titles, rows, ...rest }: Table): Table {
  const isShown = titles.map((title, column) => {
    const original = titles.indexOf(REPEATS[title] ?? "");
    return !isForCsv(name, title) && rows.some((row) => row[column] !== (row[original] ?? ""));
  });
  const shown = (cells: string[]) => cells.filter((_, column) => isShown[column]);
  return { titles: shown(titles), rows: rows.map(shown), ...rest };
}

/** Says what a table deliberately leaves out, so that the user does not think the file lacks it. */
function remarkOn(model: Model, name: TableName): string | undefined {
  if (name === "pmi") {
    const { drawn_annotations: count, only_drawn } = model.report("pmi");
    const drawn = `The file has ${String(count)} drawn annotations`;
    if (only_drawn) return `${drawn}, but no PMI that a program can read. A 3D viewer shows them.`;
    if (count > 0) return `${drawn} as well, which a 3D viewer shows.`;
  }
  if (name === "bom") {
    const count = model.report("bom").unattached.length;
    if (count > 0) return `Parts in no assembly are left out: ${String(count)}. See Assembly.`;
  }
  return undefined;
}

export function tables(model: Model) {
  const cache = new Map<TableName, Table & { remark: string | undefined }>();

  function whole(name: TableName) {
    const table = cache.get(name) ?? {
      ...withoutRedundantColumns(name, model.table(name)),
      remark: remarkOn(model, name),
    };
    cache.set(name, table);
    return table;
  }

  const selected = cacheLast((key) => {
    const [name, filter, sort] = JSON.parse(key) as [TableName, string, string];
    const { titles, rows } = whole(name);
    const words = filter.toLowerCase().split(/\s+/).filter(Boolean);
    const matches = rows.filter((row) =>
      words.every((word) => row.some((cell) => cell.toLowerCase().includes(word))),
    );
    const column = titles.indexOf(sort.replace(/^-/, ""));
    const sign = sort.startsWith("-") ? -1 : 1;
    if (column >= 0) matches.sort((a, b) => sign * compare(a[column] ?? "", b[column] ?? ""));
    return matches;
  });

  return {
    table({ name, filter, sort, page }: TableQuery) {
      const { rows, ...about } = whole(name);
      const matches = selected(JSON.stringify([name, filter, sort]));
      return { ...about, unfiltered: rows.length, page: pageOf(matches, page, (row) => row) };
    },

    /** The number of rows, or `null` if there are none but the file may still have such data. */
    count(name: TableName) {
      const { rows, complete, remark } = whole(name);
      return rows.length > 0 || (complete && !remark) ? rows.length : null;
    },

    /** Excel reads UTF-8 only after a byte order mark. */
    csv: (name: TableName) => new Blob(["\uFEFF", model.csv(name)], { type: "text/csv" }),
  };
}
