// The page gets a few rows at a time, so that its work does not grow with the file.

const PAGE_SIZE = 100;

export interface Page<Row> {
  rows: Row[];
  /** Counted from 1. */
  number: number;
  pages: number;
  /** The position of the first row, counted from 0. */
  start: number;
  total: number;
}

export function pageOf<Item, Row>(
  all: Item[],
  wanted: number,
  row: (item: Item) => Row,
): Page<Row> {
  const pages = Math.max(1, Math.ceil(all.length / PAGE_SIZE));
  const number = Math.min(Math.max(1, Math.floor(wanted) || 1), pages);
  const start = (number - 1) * PAGE_SIZE;
  const rows = all.slice(start, start + PAGE_SIZE).map(row);
  return { rows, number, pages, start, total: all.length };
}

/** Caches the last result of a slow function, for the next page of the same list. */
export function cacheLast<Result>(make: (key: string) => Result): (key: string) => Result {
  let last: { key: string; result: Result } | undefined;
  return (key) => {
    if (last?.key !== key) last = { key, result: make(key) };
    return last.result;
  };
}
