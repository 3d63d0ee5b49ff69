// `parse`, and the model that it returns.

import type { Appearance } from "./cad.js";
import type { Diagnostic, HeaderFields, Id, Validation } from "./data.js";
import { decoder } from "./engine.js";
import { Part21Error } from "./error.js";
import { OpenFile } from "./file.js";
import { Handle, type ReadOptions, type Source } from "./handle.js";
import { Instance, type NewValue } from "./instance.js";
import type { Reports, Table, TableName } from "./reports.js";
import { digitsOf } from "./values.js";

/** An instance, its number, or the id or name of a product, which means its definition. */
export type Item = Instance | Id | string;

export interface WriteOptions {
  /** Writes conforming text, in place of the text that was read. */
  normalized?: boolean;
  /** Called for each warning, such as for an invalidated signature. By default, `console.warn`. */
  onWarning?: (warning: Diagnostic) => void;
}

export interface ValidateOptions {
  /** Leaves out WHERE rules and global rules. */
  structureOnly?: boolean;
  /** Treats harmless deviations, such as `1` for a REAL, as errors. */
  strict?: boolean;
}

/** One entity type of a new instance, with its parameters. */
export interface NewPart {
  type: string;
  params: readonly NewValue[];
}

/**
 * Loads a file, with all syntax checked and all references resolved. It refuses a file that would
 * lose data, unless `recover` is set. The work is done on the calling thread.
 *
 * ```ts
 * using model = await parse(await readFile("trailer.stp"));
 * for (const product of model.byType("product")) console.log(product.get("name"));
 * ```
 */
export async function parse(source: Source, options: ReadOptions = {}): Promise<Model> {
  return new Model(await Handle.open("load", source, options));
}

/** A loaded file. Iterating gives its instances in file order. */
export class Model extends OpenFile implements Iterable<Instance> {
  /** The number of instances. */
  get size(): number {
    return this.#ask("size") as number;
  }

  /** The instance of that number, if there is one. */
  get(id: Id): Instance | undefined {
    if (!this.#ask({ has: digitsOf(id) })) return undefined;
    return new Instance(this.handle, id > Number.MAX_SAFE_INTEGER ? id : Number(id));
  }

  /** Like `get`, but throws if there is no such instance. */
  instance(id: Id): Instance {
    const found = this.get(id);
    if (found) return found;
    throw new Part21Error("NotFound", `there is no instance #${String(id)}`, { instance: id });
  }

  *[Symbol.iterator](): Iterator<Instance> {
    for (const id of this.#ask({ ids: null }) as Id[]) yield new Instance(this.handle, id);
  }

  /** The instances of an entity, named in any case, and of the subtypes that the dictionary knows. */
  byType(entity: string): Instance[] {
    if (typeof entity !== "string") throw new TypeError("expected the name of an entity");
    return (this.#ask({ ids: entity }) as Id[]).map((id) => new Instance(this.handle, id));
  }

  /** Why `byType` may miss some: the file has unknown types that may be subtypes of the entity. */
  notUnderstood(entity: string): Diagnostic | null {
    return this.#ask({ notUnderstood: entity }) as Diagnostic | null;
  }

  /**
   * An answer, as the command of that name prints it with `--json`. `item` is the root for `tree`,
   * `bom`, `levels` and `placements`, and narrows `props`, `groups` and `ids` to one instance.
   *
   * ```ts
   * for (const part of model.report("bom").parts) console.log(part.quantity, part.label);
   * ```
   */
  report<Name extends keyof Reports>(name: Name, item?: Item): Reports[Name] {
    return this.#ask({ report: [name, this.#item(item)] }) as Reports[Name];
  }

  /** An answer as rows of text, for people. */
  table(name: TableName, item?: Item): Table {
    type Reply = [string[], string[][], boolean, Diagnostic[]];
    const [titles, rows, complete, missed] = this.#ask({
      sheet: [name, this.#item(item)],
    }) as Reply;
    return { titles, rows, complete, not_understood: missed };
  }

  /** The rows of `table` as CSV, in which no cell is a formula for a spreadsheet. */
  csv(name: TableName, item?: Item): string {
    return decoder.decode(this.#ask({ csv: [name, this.#item(item)] }) as Uint8Array);
  }

  /**
   * How a product definition, a solid or a face looks. `path` has the usages that lead to one
   * occurrence of its part, outermost first. `report("styles")` says whether all styles were read.
   */
  appearance(item: Instance | Id, path: readonly (Instance | Id)[] = []): Appearance {
    const steps = path.map((step) => this.#digits(step));
    return this.#ask({ appearance: [this.#digits(item), steps] }) as Appearance;
  }

  /**
   * Checks the model against its `schema`, or without one against the built-in entities.
   *
   * ```ts
   * for (const { line, message } of model.validate().diagnostics) console.log(line, message);
   * ```
   */
  validate({ structureOnly = false, strict = false }: ValidateOptions = {}): Validation {
    const reply = this.#ask({ validate: { structure_only: structureOnly, strict } });
    const [report, valid, diagnostics] = reply as [Validation, boolean, Diagnostic[]];
    return { ...report, valid, diagnostics };
  }

  /**
   * Adds an instance at the end, with a number above all others.
   *
   * ```ts
   * const down = model.add("DIRECTION", ["", [0, 0, -1]]);
   * ```
   */
  add(type: string, params: readonly NewValue[]): Instance;
  /** Adds a complex instance. */
  add(parts: readonly NewPart[]): Instance;
  add(first: string | readonly NewPart[], params: readonly NewValue[] = []): Instance {
    const parts = typeof first === "string" ? [{ type: first, params }] : first;
    const encode = (value: NewValue) => Instance.encodeIn(this.handle, value);
    const id = this.#edit({ add: parts.map((it) => [it.type, it.params.map(encode)]) });
    return new Instance(this.handle, id as Id);
  }

  /** Removes instances, which may refer to each other. It refuses if any other refers to them. */
  remove(instances: Iterable<Instance | Id>): void {
    const ids = [...instances].map((it) => this.#digits(it));
    this.#edit({ remove: ids });
  }

  /** Changes every reference to `from`, which may be a dangling number, into one to `to`. */
  redirect(from: Instance | Id, to: Instance | Id): void {
    this.#edit({ redirect: [this.#digits(from), this.#digits(to)] });
  }

  /** Changes these fields of the header. The others keep their text. */
  setHeader(fields: Partial<HeaderFields>): void {
    this.#edit({ header: fields });
  }

  /**
   * The text of the model, never compressed. Everything that was not edited is as it was read.
   *
   * ```ts
   * await writeFile("left.stp", model.write());
   * ```
   */
  write({ normalized = false, onWarning = warn }: WriteOptions = {}): Uint8Array<ArrayBuffer> {
    const bytes = this.#ask({ write: { normalized } }) as Uint8Array<ArrayBuffer>;
    for (const warning of this.#ask("warnings") as Diagnostic[]) onWarning(warning);
    return bytes;
  }

  #ask(query: unknown): unknown {
    return this.handle.call({ query });
  }

  #edit(edit: unknown): unknown {
    return this.handle.call({ edit });
  }

  #digits(instance: Instance | Id): string {
    return Instance.digitsIn(this.handle, instance);
  }

  #item(item: Item | undefined): string | null {
    if (item === undefined) return null;
    return typeof item === "string" ? item : `#${this.#digits(item)}`;
  }
}

function warn({ code, message }: Diagnostic): void {
  console.warn(`part21: warning[${code}]: ${message}`);
}
