// The visible rows of the assembly tree. Only these are built: a full tree may be exponential.

import type { Appearance, Id, Model, Reports } from "part21";

import { cacheLast } from "./paging.js";

type Node = Reports["tree"]["nodes"][number];
type Component = Node["components"][number];

/** How many components are shown below each row that is unfolded. The key of the top is "". */
export type Unfolded = Record<string, number>;

export interface TreeRow {
  /** The position among the components at each level, as in `/0/3`. */
  key: string;
  depth: number;
  instance: string;
  usage: string | undefined;
  label: string;
  id: string;
  /** The name of this usage, or why it is outside the assemblies. */
  remark: string;
  quantity: string;
  colours: string[];
  isHidden: boolean;
  components: number;
  /** On the last row that is shown of a long list, how many follow it. */
  more: number;
}

interface Branch {
  key: string;
  node: Node;
  /** The list of nodes that `component.node` indexes. */
  list: Node[];
  path: Id[];
  usage?: Component;
  remark?: string;
}

const FIRST_ROWS = 60;
const FIRST_TOPS = 200;
const MAX_COLOURS = 4;
const MAX_FACTS = 50;

function hex({ rgb }: Appearance): string[] {
  const byte = (it: number) => Math.round(Math.min(Math.max(it, 0), 1) * 255);
  return rgb ? [`#${rgb.map((it) => byte(it).toString(16).padStart(2, "0")).join("")}`] : [];
}

function amount({
  quantity,
  max_quantity,
  unit,
}: Pick<Component, "quantity" | "max_quantity" | "unit">) {
  const [min, max] = [String(quantity), String(max_quantity)];
  const range = max_quantity === null ? `≥ ${min}` : min === max ? min : `${min} – ${max}`;
  return unit === null ? range : `${range} ${unit}`;
}

function read(model: Model) {
  const tree = model.report("tree");
  const styles = model.report("styles");
  const { occurrences } = model.report("occurrences");
  const top = (list: Node[], count: number) => list.slice(0, count).map((node) => ({ node, list }));
  const tops = [
    ...top(tree.nodes, tree.roots.length + tree.unattached.length),
    ...top(tree.functions, tree.function_roots.length),
  ].map(({ node, list }, index): Branch => {
    const outside = node.is_raw_material ? "raw material" : "in no assembly";
    const remark = list !== tree.nodes ? "function" : index < tree.roots.length ? "" : outside;
    return { key: `/${String(index)}`, node, list, path: [], remark };
  });
  const usages = occurrences.filter((it) => it.upper_usage === undefined);
  const messages = new Set(tree.not_understood.map((it) => it.message));
  return {
    tops,
    missed: [
      ...tree.not_understood,
      ...styles.not_understood.filter((it) => !messages.has(it.message)),
    ],
    looks: new Map(styles.parts.map((it) => [it.instance, it])),
    names: new Map(usages.map((it) => [it.usage, it.reference_designator ?? (it.name || it.id)])),
  };
}

function below({ key, node, list, path }: Branch, count: number): Branch[] {
  return node.components.slice(0, count).flatMap((usage, index) => {
    const node = list[usage.node];
    const place = { key: `${key}/${String(index)}`, path: [...path, usage.usage] };
    return node ? [{ ...place, node, list, usage }] : [];
  });
}

export function assembly(model: Model) {
  const structure = cacheLast(() => read(model));
  const partsList = cacheLast(() => model.report("bom").parts);

  /** The top levels, as far as they fit on a screen or two. */
  function firstUnfolded(): Unfolded {
    const unfolded: Unfolded = { "": FIRST_TOPS };
    const shown = structure("").tops.slice(0, FIRST_TOPS);
    for (const branch of shown) {
      const count = Math.min(branch.node.components.length, FIRST_ROWS);
      const fits = shown.length + count <= FIRST_ROWS || branch === shown[0];
      if (count === 0 || !fits) continue;
      unfolded[branch.key] = count;
      shown.push(...below(branch, count));
    }
    return unfolded;
  }

  function rowOf({ key, node, path, usage, remark }: Branch, more: number): TreeRow {
    const { looks, names } = structure("");
    const look = model.appearance(node.instance, path);
    const bodies = look.rgb ? [] : (looks.get(node.instance)?.bodies ?? []);
    const pieces = bodies.flatMap((it) => [it, ...it.faces]).filter((it) => it.visible);
    const colours = [look, ...pieces].flatMap(hex);
    return {
      key,
      depth: path.length,
      instance: String(node.instance),
      usage: usage && String(usage.usage),
      label: node.label,
      id: node.id,
      remark: remark ?? (usage && names.get(usage.usage)) ?? "",
      quantity: usage ? amount(usage) : "",
      colours: [...new Set(colours)].slice(0, MAX_COLOURS),
      isHidden: !look.visible,
      components: node.components.length,
      more,
    };
  }

  return {
    tree(wanted: Unfolded | undefined) {
      const { tops, missed } = structure("");
      const unfolded = wanted ?? firstUnfolded();
      const rows: TreeRow[] = [];
      const add = (branches: Branch[], total: number) => {
        for (const branch of branches) {
          rows.push(rowOf(branch, branch === branches.at(-1) ? total - branches.length : 0));
          add(below(branch, unfolded[branch.key] ?? 0), branch.node.components.length);
        }
      };
      add(tops.slice(0, unfolded[""]), tops.length);
      return { rows, unfolded, missed };
    },

    /** What the file says about one part or assembly. */
    product(instance: string) {
      const id = model.instance(BigInt(instance)).id;
      const lines = partsList("").filter((it) => it.instance === id);
      const lists = new Set(structure("").tops.map((it) => it.list));
      const node = [...lists].flat().find((it) => it.instance === id);
      const facts = (
        name: "props" | "ids" | "groups",
        fact: (cell: (title: string) => string) => string[],
      ) => {
        const { titles, rows, complete } = model.table(name, id);
        const pairs = rows.map((row) => fact((title) => row[titles.indexOf(title)] ?? ""));
        const distinct = [...new Map(pairs.map((it) => [it.join("\n"), it])).values()];
        return {
          pairs: distinct.slice(0, MAX_FACTS),
          complete: complete && distinct.length <= MAX_FACTS,
        };
      };
      return {
        version: node?.version ?? "",
        files: node?.files.join(", ") ?? "",
        total: lines.map(amount).join(" + "),
        material: lines[0]?.material ?? "",
        properties: facts("props", (cell) => [
          [...new Set([cell("property"), cell("value_name")])].filter(Boolean).join(": "),
          cell("value"),
        ]),
        identifiers: facts("ids", (cell) => [cell("role"), cell("identifier")]),
        groups: facts("groups", (cell) => [cell("name"), cell("description")]),
      };
    },
  };
}
