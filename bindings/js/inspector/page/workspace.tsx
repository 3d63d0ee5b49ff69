// The navigation and the current view of an open file.

import type { TableName } from "part21";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";

import { Diagnostics } from "./diagnostics.js";
import { type Summary, useAnswer } from "./inspection.js";
import { InstanceView, Search } from "./instances.js";
import { Overview } from "./overview.js";
import { href, type Route, useRoute } from "./route.js";
import { type Tab, TableView } from "./table.js";
import { Assembly } from "./tree.js";
import { figure } from "./widgets.js";

const tab = (name: TableName, title: string): Tab => ({ name, title });

const TABLES: [string, [Tab, ...Tab[]]][] = [
  [
    "Parts list",
    [
      tab("bom", "Totals"),
      tab("levels", "Indented"),
      tab("occurrences", "Occurrences"),
      tab("placements", "Placements"),
    ],
  ],
  [
    "Properties",
    [tab("props", "Values"), tab("materials", "Materials"), tab("cardinalities", "Cardinalities")],
  ],
  ["Groups", [tab("groups", "Groups")]],
  ["Identifiers", [tab("ids", "Identifiers")]],
  ["Colours and layers", [tab("styles", "Styles")]],
  ["PMI", [tab("pmi", "PMI")]],
];

/** In a larger file, counting all tables would keep the worker from what the user asks for. */
const MAX_INSTANCES_COUNTED = 200_000;

function RowCount({ name }: { name: TableName }) {
  const { answer } = useAnswer("count", name);
  return <span class="count">{typeof answer === "number" && figure(answer)}</span>;
}

function Navigation({ summary, view }: { summary: Summary; view: string }) {
  const { errors, warnings, instances } = summary;
  const entry = (title: string, views: [string, ...string[]], badge?: preact.ComponentChild) => (
    <a href={href(views[0])} aria-current={views.includes(view) ? "page" : undefined}>
      {title} {badge}
    </a>
  );
  const severity = errors > 0 ? "badge error" : warnings > 0 ? "badge warning" : "count";
  return (
    <nav class="sections" aria-label="Sections">
      {entry("Overview", ["overview"])}
      {entry("Assembly", ["assembly"])}
      {TABLES.map(([title, [first, ...others]]) =>
        entry(
          title,
          [first.name, ...others.map((it) => it.name)],
          instances <= MAX_INSTANCES_COUNTED && <RowCount name={first.name} />,
        ),
      )}
      {entry("Instances", ["search", "instance"], <span class="count">{figure(instances)}</span>)}
      {entry(
        "Diagnostics",
        ["diagnostics"],
        <span class={severity}>{figure(errors + warnings)}</span>,
      )}
    </nav>
  );
}

function View({ summary, route }: { summary: Summary; route: Route }) {
  const page = Number(route.parameters["page"] ?? 1);
  for (const [title, tabs] of TABLES) {
    const name = tabs.find((it) => it.name === route.view)?.name;
    if (name) return <TableView key={name} title={title} tabs={tabs} name={name} route={route} />;
  }
  if (route.view === "assembly") return <Assembly />;
  if (route.view === "search") return <Search route={route} />;
  if (route.view === "instance") return <InstanceView key={route.parameters["id"]} route={route} />;
  if (route.view === "diagnostics") return <Diagnostics page={page} />;
  return <Overview summary={summary} page={page} />;
}

export function Workspace({ summary }: { summary: Summary }) {
  const route = useRoute();
  const main = useRef<HTMLElement>(null);
  const scrolled = useRef(new Map<string, number>()).current;
  const { hash } = location;

  useLayoutEffect(() => {
    main.current?.scrollTo(0, scrolled.get(hash) ?? 0);
    // The link that had the focus may be gone, and the next Tab should go on from here.
    if (document.activeElement === document.body) main.current?.focus({ preventScroll: true });
  }, [hash]);

  useEffect(() => {
    // Only Back and Forward return to the old place in a view. A link opens it at its top.
    const forget = ({ target }: MouseEvent) =>
      scrolled.delete((target as Element).closest("a")?.hash ?? "");
    addEventListener("click", forget);
    return () => removeEventListener("click", forget);
  }, []);

  return (
    <div class="workspace">
      <Navigation summary={summary} view={route.view} />
      <main
        ref={main}
        tabIndex={-1}
        onScroll={(event) => scrolled.set(hash, event.currentTarget.scrollTop)}
      >
        <View summary={summary} route={route} />
      </main>
    </div>
  );
}
