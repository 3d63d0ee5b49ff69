// The view of the assembly tree, with a panel for the selected part.

import { useLayoutEffect, useRef, useState } from "preact/hooks";

import type { TreeRow } from "../worker/assembly.js";
import { type Answer, type Inspection, useAnswer, useInspection } from "./inspection.js";
import { href } from "./route.js";
import { Await, Facts, figure, Incomplete, InstanceLink, Swatch } from "./widgets.js";

/** How many more components a long list shows at a time. */
const STEP = 200;

const parentOf = (key: string) => key.slice(0, key.lastIndexOf("/"));

function Assigned(props: { title: string; view: string; facts: Answer<"product">["groups"] }) {
  const { pairs, complete } = props.facts;
  if (pairs.length === 0 && complete) return null;
  return (
    <>
      <h3>{props.title}</h3>
      <dl class="facts">{pairs.map(([term, value]) => [<dt>{term}</dt>, <dd>{value}</dd>])}</dl>
      {!complete && (
        <p class="muted">
          There may be <a href={href(props.view)}>more</a>.
        </p>
      )}
    </>
  );
}

function Product({ selected }: { selected: TreeRow }) {
  const asked = useAnswer("product", selected.instance);
  // Until the answer arrives, the panel keeps showing the previous part.
  const answered = useRef(selected);
  if (!asked.isWaiting) answered.current = selected;
  const row = answered.current;
  return (
    <aside class="card product" aria-label="Selected part">
      <h2>
        <bdi>{row.label}</bdi>
      </h2>
      <Await asked={asked}>
        {(product) => (
          <>
            <Facts
              facts={[
                ["Id", row.id],
                ["Version", product.version],
                ["Components", row.components > 0 && figure(row.components)],
                ["Total quantity", product.total],
                ["Material", product.material],
                [
                  "Colour",
                  row.colours.length > 0 && (
                    <span class="colour">
                      <Swatch colours={row.colours} /> {row.colours.join(" ")}
                    </span>
                  ),
                ],
                ["Visibility", row.isHidden && "hidden"],
                ["External file", product.files],
                ["Definition", <InstanceLink id={row.instance} />],
                ["Usage", row.usage && <InstanceLink id={row.usage} />],
              ]}
            />
            <Assigned title="Properties" view="props" facts={product.properties} />
            <Assigned title="Identifiers" view="ids" facts={product.identifiers} />
            <Assigned title="Groups" view="groups" facts={product.groups} />
          </>
        )}
      </Await>
    </aside>
  );
}

interface TreeProps {
  tree: Answer<"tree">;
  selected: TreeRow;
  change: (changes: Inspection["tree"]) => void;
}

function Tree({ tree: { rows, unfolded }, selected, change }: TreeProps) {
  const list = useRef<HTMLDivElement>(null);
  const isOpen = (row: TreeRow) => (unfolded[row.key] ?? 0) > 0;
  const show = (key: string, count: number) => change({ unfolded: { ...unfolded, [key]: count } });
  const toggle = (row: TreeRow) => show(row.key, isOpen(row) ? 0 : STEP);
  const showMore = (row: TreeRow) =>
    show(parentOf(row.key), (unfolded[parentOf(row.key)] ?? 0) + STEP);
  const select = (row: TreeRow | undefined) => {
    if (row) change({ selected: row.key });
  };

  useLayoutEffect(() => {
    if (!list.current?.contains(document.activeElement)) return;
    list.current.querySelector<HTMLElement>('[aria-selected="true"]')?.focus();
  }, [selected.key]);

  const onKeyDown = (event: KeyboardEvent) => {
    const at = rows.indexOf(selected);
    const canUnfold = selected.components > 0 && !isOpen(selected);
    const actions: Record<string, (() => void) | undefined> = {
      ArrowDown: () => {
        if (selected.more > 0) showMore(selected);
        else select(rows[at + 1]);
      },
      ArrowUp: () => select(rows[at - 1]),
      ArrowRight: () => {
        if (canUnfold) toggle(selected);
        else if (isOpen(selected)) select(rows[at + 1]);
      },
      ArrowLeft: () => {
        if (isOpen(selected)) toggle(selected);
        else select(rows.find((it) => it.key === parentOf(selected.key)));
      },
      Home: () => select(rows[0]),
      End: () => select(rows.at(-1)),
      Enter: () => location.assign(href("instance", { id: selected.instance })),
    };
    // With a modifier, the arrows are the browser's Back and Forward.
    const action = event.altKey || event.metaKey || event.ctrlKey ? undefined : actions[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  };

  const item = (row: TreeRow) => (
    <div
      key={row.key}
      role="treeitem"
      aria-level={row.depth + 1}
      aria-selected={row === selected}
      aria-expanded={row.components > 0 ? isOpen(row) : undefined}
      tabIndex={row === selected ? 0 : -1}
      style={{ "--depth": Math.min(row.depth, 24) }}
      onClick={() => select(row)}
      onDblClick={() => {
        if (row.components > 0) toggle(row);
      }}
    >
      <span
        class="twisty"
        onClick={() => {
          if (row.components > 0) toggle(row);
        }}
      />
      {row.colours.length > 0 ? (
        <Swatch colours={row.colours} />
      ) : (
        row.components === 0 && <span class="no-colour" title="No colour" />
      )}
      <bdi class="label">{row.label}</bdi>
      {row.remark !== row.label && <bdi class="muted remark">{row.remark}</bdi>}
      {row.isHidden && <span class="badge">hidden</span>}
      {!["", "1"].includes(row.quantity) && <span class="badge">× {row.quantity}</span>}
      {row.more > 0 && (
        <button tabIndex={-1} onClick={() => showMore(row)}>
          {figure(row.more)} more follow
        </button>
      )}
      {row.id !== row.label && <bdi class="muted id">{row.id}</bdi>}
    </div>
  );
  return (
    <div class="card tree" role="tree" aria-label="Assembly" ref={list} onKeyDown={onKeyDown}>
      {rows.map(item)}
    </div>
  );
}

export function Assembly() {
  const inspection = useInspection();
  const [state, setState] = useState(inspection.tree);
  const change = (changes: Inspection["tree"]) => {
    setState((inspection.tree = { ...inspection.tree, ...changes }));
  };
  return (
    <>
      <h1>Assembly</h1>
      <Await asked={useAnswer("tree", state.unfolded)}>
        {(tree) => {
          const selected = tree.rows.find((it) => it.key === state.selected) ?? tree.rows[0];
          return (
            <>
              <Incomplete reasons={tree.missed} />
              {!selected && tree.missed.length === 0 && (
                <p class="empty">The file has no products.</p>
              )}
              {selected && (
                <div class="columns wide-left">
                  <Tree tree={tree} selected={selected} change={change} />
                  <Product selected={selected} />
                </div>
              )}
            </>
          );
        }}
      </Await>
    </>
  );
}
