// The answers of `Model.report`. A release may add keys.

import type { Materials, Placement, Pmi, Styles } from "./cad.js";
import type { Diagnostic, Header, Id, PlainValue } from "./data.js";
import type { Cardinality, Groups, Identification, Properties } from "./modules.js";

/** Says whether an answer may lack something. */
export interface Completeness {
  /** Whether the whole file was read, and everything that affects the answer was understood. */
  complete: boolean;
  not_understood: Diagnostic[];
}

/** Each answer, by the name of its command. `levels` is `bom --levels`. */
export interface Reports {
  info: Info;
  tree: Completeness & Tree;
  bom: Completeness & { parts: PartsLine[]; roots: Id[]; unattached: Id[] };
  levels: Completeness & { lines: IndentedLine[] };
  occurrences: Completeness & { occurrences: Occurrence[] };
  props: Completeness & Properties;
  groups: Completeness & Groups;
  ids: Completeness & { identifications: Identification[] };
  cardinalities: Completeness & { cardinalities: Cardinality[] };
  placements: Completeness & { placements: Placement[] };
  materials: Completeness & Materials;
  styles: Completeness & Styles;
  pmi: Completeness & Pmi;
}

/** The answers that have rows. */
export type TableName = Exclude<keyof Reports, "info" | "tree">;

export interface Table extends Completeness {
  titles: string[];
  rows: string[][];
}

export interface Info {
  instances: number;
  references: number;
  schemas: string[];
  header: Header;
  sections: { name: string | null; schema: string | null }[];
  anchors: { name: string; item: PlainValue; tags: Record<string, PlainValue> }[];
  external_references: { name: string; uri: string }[];
  signatures: number;
  /** The number of instances of each type, the most frequent first. */
  types: Record<string, number>;
  /** The units of the shapes. They are not known, and so `null`, for IFC and ARM schemas. */
  length_units: { name: string; millimetres: number | null }[] | null;
}

/** A definition of a product. */
export interface Product {
  instance: Id;
  id: string;
  name: string;
  /** A name to show, also where the name is empty or a placeholder. */
  label: string;
  version: string;
  /** The external files that it names. */
  files: string[];
  file: string | null;
}

/** A count, an amount, or a range of either. */
export interface Quantity {
  quantity: number;
  /** `null` if there is no upper limit. */
  max_quantity: number | null;
  /** `null` for a count. */
  unit: string | null;
}

export interface Tree {
  roots: Id[];
  /** Raw materials, and parts that are in no assembly. */
  unattached: Id[];
  /** Each part and assembly once: the roots, the unattached ones, and then those below them. */
  nodes: TreeNode[];
  function_roots: Id[];
  functions: TreeNode[];
}

export interface TreeNode extends Product {
  is_part: boolean;
  is_raw_material: boolean;
  /** `node` is the position of the component in the same list. */
  components: (Quantity & { usage: Id; instance: Id; node: number })[];
}

export interface PartsLine extends Product, Quantity {
  material: string | null;
}

export interface IndentedLine extends PartsLine {
  level: number;
  /** How much of it is in the top assembly. */
  total: Quantity;
  is_part: boolean;
}

export interface Occurrence extends Partial<Quantity> {
  instance: Id;
  of: string;
  kind: string;
  basis: string;
  id: string;
  name: string;
  description: string | null;
  reference_designator: string | null;
  derived_from: Id | null;
  assembly: Id | null;
  usage: Id | null;
  encoding: string;
  criterion?: string | null;
  upper_usage?: Id;
  next_usage?: Id;
}
