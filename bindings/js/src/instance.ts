// Reads and edits one instance of a model.

import type { Id, InstanceData, PartOf, PlainValue, ValueOf } from "./data.js";
import { Part21Error } from "./error.js";
import type { Handle } from "./handle.js";
import { decode, digitsOf, encode, invalid } from "./values.js";

/** A value that was read. A reference is an `Instance`, or `{ ref }` if its target is missing. */
export type Value = ValueOf<Instance | { ref: Id }>;

/**
 * A value to write. A boolean is `.T.` or `.F.`. A `bigint` is an integer, and `{ real: 1 }` a
 * real. A whole `number` is a real where the dictionary says so, in a list with other reals, and in
 * place of a real.
 */
export type NewValue =
  | Value
  | PlainValue
  | boolean
  | { real: number }
  | { type: string; value: NewValue }
  | readonly NewValue[]
  | Float64Array
  | Float32Array
  | Int32Array
  | Uint32Array;

/** One entity type of an instance, with its parameters. */
export type Part = PartOf<Value>;

/** An entity instance. It is a handle, so each call reads the model as it is then. */
export class Instance {
  /** Its number in the file. Two handles are of the same instance if their numbers are equal. */
  readonly id: Id;
  readonly #file: Handle;

  /** @internal */
  constructor(file: Handle, id: Id) {
    this.#file = file;
    this.id = id;
  }

  /** @internal The number of an instance, as text. Throws if it is of another file. */
  static digitsIn(file: Handle, instance: Instance | Id): string {
    if (!(instance instanceof Instance)) return digitsOf(instance);
    if (instance.#file === file) return String(instance.id);
    throw invalid(`#${String(instance.id)} is an instance of another model`);
  }

  /** @internal */
  static encodeIn(file: Handle, value: NewValue): unknown {
    return encode(value, (it) => (it instanceof Instance ? this.digitsIn(file, it) : undefined));
  }

  /** The name of its entity, in upper case. The names in a complex instance are joined by `+`. */
  get type(): string {
    return this.#ask("type") as string;
  }

  /** A short label to show, such as `#32 wheel`. */
  get label(): string {
    return this.#ask("label") as string;
  }

  /** Its parameters; for a complex instance, those of all its parts in order. */
  get params(): Value[] {
    const { parts } = this;
    return parts.length === 1 && parts[0] ? parts[0].params : parts.flatMap((it) => it.params);
  }

  /** Its parts, with the names of their attributes. A simple instance has one. */
  get parts(): Part[] {
    const [data, resolve] = this.#askWithReferences("record");
    const record = data as InstanceData;
    return ("parts" in record ? record.parts : [record]).map(({ type, params, attributes }) => ({
      type,
      params: params.map((value) => decode(value, resolve)),
      ...(attributes && { attributes }),
    }));
  }

  /**
   * An attribute, by its name in any case or by its position from 0.
   *
   * ```ts
   * console.log(model.instance(3).get("name"));
   * ```
   */
  get(attribute: string | number): Value {
    if (typeof attribute === "string") {
      const [value, resolve] = this.#askWithReferences("attribute", attribute);
      return decode(value as PlainValue, resolve);
    }
    const [found, resolve] = this.#askWithReferences("parameter", attribute);
    const [value] = found as PlainValue[];
    if (value !== undefined) return decode(value, resolve);
    const message = `#${String(this.id)} has no parameter at position ${String(attribute)}`;
    throw new Part21Error("NotFound", message, { instance: this.id });
  }

  /**
   * Sets an attribute. The rest of the record keeps its text. After an error nothing has changed.
   *
   * ```ts
   * model.instance(3).set("name", "Left bracket");
   * ```
   */
  set(attribute: string | number, value: NewValue): void {
    const edit = typeof attribute === "string" ? "setNamed" : "setAt";
    const encoded = Instance.encodeIn(this.#file, value);
    this.#file.call({ edit: { [edit]: [String(this.id), attribute, encoded] } });
  }

  /** Whether it is of that entity, or of a subtype that the dictionary knows. */
  isA(entity: string): boolean {
    return this.#ask("isA", entity) as boolean;
  }

  /** The references in its parameters, nested lists included, in order and with repeats. */
  references(): (Instance | { ref: Id })[] {
    const [ids, resolve] = this.#askWithReferences("references");
    return (ids as Id[]).map(resolve);
  }

  /** The instances that refer to it, in file order. The first call builds an index. */
  referrers(): Instance[] {
    return (this.#ask("referrers") as Id[]).map((id) => new Instance(this.#file, id));
  }

  /** Its normalized record, such as `#2=VERTEX_POINT('',#1);`. */
  toString(): string {
    return this.#ask("text") as string;
  }

  /** As `p21 show --json` prints it. */
  toJSON(): InstanceData {
    return this.#askWithReferences("record")[0] as InstanceData;
  }

  /** @internal What `console.log` prints under Node. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    try {
      return this.toString();
    } catch (error) {
      return `#${String(this.id)} (${String(error)})`;
    }
  }

  #ask(query: string, argument?: string | number): unknown {
    return this.#file.ask(query, this.id, argument);
  }

  #askWithReferences(
    query: string,
    key?: string | number,
  ): [unknown, (id: Id) => Instance | { ref: Id }] {
    const [data, unresolved] = this.#ask(query, key) as [unknown, Id[]];
    const missing = unresolved.length > 0 ? new Set(unresolved) : undefined;
    return [data, (id) => (missing?.has(id) ? { ref: id } : new Instance(this.#file, id))];
  }
}
