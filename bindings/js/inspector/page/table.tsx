// The view of a table, with filtering, sorting and a download.

import type { TableName } from "part21";
import { useEffect, useRef, useState } from "preact/hooks";

import { type Answer, useAnswer, useInspection } from "./inspection.js";
import { href, hrefWith, type Route } from "./route.js";
import { Await, counted, Incomplete, InstanceLink, Pager, sentence, Swatch } from "./widgets.js";

export interface Tab {
  name: TableName;
  title: string;
}

/** Only in these columns is `#12` an instance. Elsewhere it is text from the file. */
const LABELS = [
  "instance",
  "item",
  "element",
  "part",
  "aspect",
  "derived_from",
  "assembly",
  "relationship",
];
const LISTS = ["items", "path"];
const NUMBERS = /^(max_)?(quantity|total)$|^(level|transparency|[xyz]|r\d\d)$/;
const LINKS_SHOWN = 12;
const TYPING_PAUSE = 150;

function Cell({ title, text, isFrame }: { title: string; text: string; isFrame: boolean }) {
  if (isFrame) {
    const boxes = text
      .replace(/^(\|?\s*\S) /u, "$1|")
      .split("|")
      .filter((it) => it.trim());
    return (
      <span class="frame">
        {boxes.map((it) => (
          <span>{it.trim()}</span>
        ))}
      </span>
    );
  }
  if (title === "colour" && /^#[0-9a-f]{6}$/.test(text)) {
    return (
      <span class="colour">
        <Swatch colours={[text]} /> {text}
      </span>
    );
  }
  const [, id, rest] = /^#(\d+)(.*)$/s.exec(text) ?? [];
  if (id !== undefined && LABELS.includes(title))
    return (
      <>
        <InstanceLink id={id} />
        {rest}
      </>
    );
  if (id === undefined || !LISTS.includes(title)) return <>{text}</>;
  const links = text
    .split(" ")
    .map((it) => [/^#\d+$/.test(it) ? <InstanceLink id={it.slice(1)} /> : it, " "]);
  if (links.length <= LINKS_SHOWN) return <>{links}</>;
  return (
    <>
      {links.slice(0, LINKS_SHOWN)}
      <details>
        <summary>more</summary>
        {links.slice(LINKS_SHOWN)}
      </details>
    </>
  );
}

function Rows({ table, name, sort }: { table: Answer<"table">; name: TableName; sort: string }) {
  const { titles, page } = table;
  const align = (title: string) => (NUMBERS.test(title) ? "numeric" : undefined);
  const order = (title: string) =>
    sort === title ? "ascending" : sort === `-${title}` ? "descending" : undefined;
  const nextSort = (title: string) => (sort === title ? `-${title}` : order(title) ? "" : title);
  const cells = (row: string[]) => {
    const cell = (title: string) => row[titles.indexOf(title)] ?? "";
    const indent = { paddingLeft: `${String(0.75 + Math.min(Number(cell("level")), 16))}rem` };
    return titles.map((title) => (
      <td class={align(title)} style={name === "levels" && title === "name" ? indent : undefined}>
        <Cell
          title={title}
          text={cell(title)}
          isFrame={title === "text" && cell("type") === "tolerance"}
        />
      </td>
    ));
  };
  return (
    <div class="card scrolled">
      <table>
        <thead>
          <tr>
            {titles.map((title) => (
              <th class={align(title)} scope="col" aria-sort={order(title)}>
                <a href={hrefWith({ sort: nextSort(title), page: "" })}>
                  {sentence(title.replaceAll("_", " "))}
                </a>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {page.rows.map((row) => (
            <tr>{cells(row)}</tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

function Filter({ filter }: { filter: string }) {
  const input = useRef<HTMLInputElement>(null);
  const timer = useRef(0);
  useEffect(() => {
    if (input.current && input.current !== document.activeElement) input.current.value = filter;
  }, [filter]);
  useEffect(() => () => clearTimeout(timer.current), []);
  const apply = () => location.replace(hrefWith({ filter: input.current?.value ?? "", page: "" }));
  const onInput = () => {
    clearTimeout(timer.current);
    timer.current = window.setTimeout(apply, TYPING_PAUSE);
  };
  return (
    <input
      ref={input}
      type="search"
      placeholder="Filter rows"
      aria-label="Filter rows"
      onInput={onInput}
    />
  );
}

function Download({ name }: { name: TableName }) {
  const inspection = useInspection();
  const [error, setError] = useState("");
  const save = (csv: Blob) => {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(csv);
    link.download = `${inspection.file.name.replace(/\.[^.]*$/, "")}-${name}.csv`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  };
  const onClick = () => {
    inspection.ask("csv", name).then(save, (error: unknown) => setError(String(error)));
  };
  return (
    <>
      <button title="All rows and columns, whatever the filter" onClick={onClick}>
        Download CSV
      </button>
      {error && <span role="alert">{error}</span>}
    </>
  );
}

export function TableView(props: { title: string; tabs: Tab[]; name: TableName; route: Route }) {
  const { title, tabs, name } = props;
  const { filter = "", sort = "", page } = props.route.parameters;
  const asked = useAnswer("table", { name, filter, sort, page: Number(page ?? 1) });
  const tab = (it: Tab) => (
    <a href={href(it.name)} aria-current={it.name === name ? "page" : undefined}>
      {it.title}
    </a>
  );
  return (
    <>
      <div class="heading">
        <h1>{title}</h1>
        {tabs.length > 1 && (
          <nav class="tabs" aria-label={title}>
            {tabs.map(tab)}
          </nav>
        )}
      </div>
      <Await asked={asked}>
        {(table) => (
          <>
            <Incomplete
              reasons={table.not_understood}
              isDamaged={!table.complete && table.not_understood.length === 0}
            />
            {table.remark && <p class="notice">{table.remark}</p>}
            {table.unfiltered === 0 ? (
              table.complete && !table.remark && <p class="empty">The file has none.</p>
            ) : (
              <>
                <div class="toolbar">
                  <Filter filter={filter} />
                  <span class="muted" role="status">
                    {counted(table.page.total, "row")}
                  </span>
                  <Download name={name} />
                </div>
                <Rows table={table} name={name} sort={sort} />
                <Pager page={table.page} />
              </>
            )}
          </>
        )}
      </Await>
    </>
  );
}
