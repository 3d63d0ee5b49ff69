// The answers about placements, materials, styles and PMI.

import type { Id } from "./data.js";
import type { Measure } from "./modules.js";

export interface Placement {
  /** The product definition. */
  instance: Id;
  name: string;
  label: string;
  file: string | null;
  /** The usages or mapped items that lead to it from the root. */
  path: Id[];
  /** The world transform as 3 rows of 4, in millimetres, or `null` if it is not known. */
  matrix: number[] | null;
}

export interface Materials {
  materials: { definition: Id; aspect: Id | null; name: string | null; density: Measure | null }[];
  validation_properties: {
    definition: Id;
    aspect: Id | null;
    volume: Measure | null;
    area: Measure | null;
    centroid: [number, number, number] | null;
  }[];
}

/** Red, green and blue from 0 to 1, as the file writes them. */
export type Rgb = [number, number, number];

export interface Appearance {
  rgb: Rgb | null;
  /** From 0, which is opaque, to 1. */
  transparency: number;
  visible: boolean;
}

type Styled = Appearance & { instance: Id };

export interface Styles {
  colours: { rgb: Rgb; transparency: number; kind: string; items: Id[] }[];
  layers: { instance: Id; name: string; description: string; visible: boolean; items: Id[] }[];
  hidden: Id[];
  /** `faces` has those that look different from their body. */
  parts: (Styled & { name: string; bodies: (Styled & { faces: Styled[] })[] })[];
  /** The styles that apply only to an occurrence or in a view. */
  in_context: (Styled & { path: Id[]; definition: Id | null; view: Id | null; item: Id | null })[];
}

export interface Pmi {
  tolerances: Tolerance[];
  dimensions: Dimension[];
  datums: Datum[];
  /** Annotations that are drawn as lines or triangles. */
  drawn_annotations: number;
  /** Whether the file has such annotations, and no PMI that a program can read. */
  only_drawn: boolean;
  /** The counts that the file states, beside the counts that were found. */
  stated_counts: { definition: Id; name: string; stated: number; found: number }[];
}

interface Amount {
  value: number;
  unit: string | null;
  millimetres: number | null;
}

export interface Tolerance {
  instance: Id;
  definition: Id | null;
  name: string;
  kind: string;
  value: number | null;
  unit: string | null;
  millimetres: number | null;
  modifiers: string[];
  zone: {
    form: string;
    projected_length: Amount | null;
    projected_offset: Amount | null;
    runout_angle: Amount | null;
  } | null;
  displacement: Amount | null;
  maximum: Amount | null;
  per_unit: Amount[];
  per_area: string | null;
  /** In order of precedence, with `A-B` for a common one. */
  datums: string[];
  datum_references: DatumReference[];
  upper_frame: Id | null;
  applies_to: Id | null;
  scope: string;
  items: Id[];
  /** The feature control frame, as text. */
  frame: string;
}

interface DatumReference {
  label: string;
  datum: Id | null;
  modifiers: string[];
  members: DatumReference[];
}

export interface Dimension {
  instance: Id;
  definition: Id | null;
  kind: string;
  name: string;
  nominal: number | null;
  unit: string | null;
  lower: number | null;
  upper: number | null;
  offset_unit: string | null;
  lower_limit: Amount | null;
  upper_limit: Amount | null;
  fit: { class: string; zone_variance: string; source: string } | null;
  millimetres: number | null;
  min_millimetres: number | null;
  max_millimetres: number | null;
  qualifiers: string[];
  notes: string[];
  items: Id[];
  to_items: Id[];
  text: string;
}

export interface Datum {
  instance: Id;
  definition: Id | null;
  label: string;
  features: Id[];
  items: Id[];
  targets: {
    instance: Id;
    label: string;
    shape: string;
    placement: Id | null;
    length: Amount | null;
    width: Amount | null;
    diameter: Amount | null;
    items: Id[];
  }[];
}
