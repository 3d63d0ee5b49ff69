// Plain data, with the keys of the command's JSON.

/** The number of an instance: the 12 of `#12`. It is a `bigint` only beyond 2^53 - 1. */
export type Id = number | bigint;

/** A value of a file. `Reference` is the type that represents `#12`. */
export type ValueOf<Reference> =
  /** `$` */
  | null
  | string
  /** An integer or a real. An integer beyond 2^53 - 1 is a `bigint`. */
  | number
  | bigint
  | Reference
  | ValueOf<Reference>[]
  /** `.STEEL.`, and also `.T.`, `.F.` and `.U.` */
  | { enum: string }
  /** `LENGTH_MEASURE(2.5)` */
  | { type: string; value: ValueOf<Reference> }
  /** `*` */
  | { derived: true }
  /** Bits, such as `"101"` */
  | { binary: string }
  /** `@12` */
  | { value_ref: Id }
  /** `#PI` */
  | { constant: string }
  /** `<a.stp>`, in an anchor */
  | { resource: string };

/** A value in JSON form. NaN, infinities and integers beyond 64 bits are given as text. */
export type PlainValue = ValueOf<{ ref: Id } | { real: string } | { integer: string }>;

/** One entity type of an instance, with its parameters. */
export interface PartOf<Value> {
  type: string;
  params: Value[];
  /** The name of each parameter, if the dictionary has the entity. */
  attributes?: (string | null)[];
}

/** An instance as plain data. A complex one has `parts` in place of `params`. */
export type InstanceData =
  ({ id: Id } & PartOf<PlainValue>) | { id: Id; type: string; parts: PartOf<PlainValue>[] };

/** One warning or error about a file. */
export interface Diagnostic {
  /** A warning if the meaning is clear, and an error if data is lost or ambiguous. */
  severity: "warning" | "error";
  /** The kind of diagnostic. Codes are stable, while messages may be reworded. */
  code: string;
  message: string;
  line: number | null;
  column: number | null;
  instance: Id | null;
  /** The EXPRESS rule concerned, as `entity.label`. */
  rule?: string;
  /** How many later diagnostics of this kind were counted but not listed. */
  omitted?: number;
  /** The source line: what is before the fault, the fault, and what is after it. */
  excerpt?: [string, string, string];
}

/** The fields of a header that can be set. */
export interface HeaderFields {
  description: string[];
  name: string;
  time_stamp: string;
  author: string[];
  organization: string[];
  preprocessor_version: string;
  originating_system: string;
  authorization: string;
  schemas: string[];
}

export interface Header extends HeaderFields {
  implementation_level: string;
  /** The entities beyond the three that every file has. */
  entities: PartOf<PlainValue>[];
}

/** What `Model.validate` found. */
export interface Validation {
  /** Whether no diagnostic is an error. `complete` says whether everything was checked. */
  valid: boolean;
  /** Whether the whole file was checked against all of a schema. */
  complete: boolean;
  schema: string | null;
  diagnostics: Diagnostic[];
  /** How often rules were evaluated, by outcome. */
  rules: { passed: number; failed: number; undecided: number };
  undecided_rules: Record<string, number>;
  /** How many instances were not checked, because the dictionary lacks their entities. */
  unchecked: number;
  unchecked_types: Record<string, number>;
}
