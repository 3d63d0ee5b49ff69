// Opens a file in an engine (an instance of the WebAssembly module), and frees it again.

import type { Id } from "./data.js";
import { encoder, Engine } from "./engine.js";
import { Part21Error } from "./error.js";
import { loadModule } from "./module.js";

/** The content of a file, perhaps compressed with gzip or ZIP. A string is text, not a path. */
export type Source = Uint8Array | ArrayBuffer | Blob | string;

export interface ReadOptions {
  /** Loads the readable part of a file that has errors, which are then among its diagnostics. */
  recover?: boolean;
  /** Makes every deviation from the standard an error. */
  strict?: boolean;
  /** The encoding of raw bytes in strings, such as `gbk`. By default it is detected. */
  encoding?: string;
  /** The text of an EXPRESS schema, which gives names to attributes and rules to `validate`. */
  schema?: string;
  /**
   * Called with the number of bytes of decompressed text that were read. `total` is unknown while
   * decompressing, and for a stream. If it throws, reading stops with that error.
   */
  onProgress?: (done: number, total: number | undefined) => void;
}

/** Small files share an engine, because a browser allows a page only about a hundred. */
const LARGEST_SHARED_FILE = 4 << 20;
const LARGEST_SHARED_ENGINE = 64 << 20;
/** The spare engine is reused only up to this size ratio, so that a small model cannot pin it. */
const MAX_SPARE_BYTES_PER_BYTE = 4;

// `shared` serves small files. `spare` is the last engine of its own that a file has freed. The
// garbage collector may take either while it has no open file.
let shared: WeakRef<Engine> | undefined;
let spare: WeakRef<Engine> | undefined;
let lastNumber = 0;

function usable(reference: WeakRef<Engine> | undefined, largest: number): Engine | undefined {
  const engine = reference?.deref();
  return engine && !engine.fault && engine.size <= largest ? engine : undefined;
}

function engineFor(module: WebAssembly.Module, size: number): Engine {
  if (size > LARGEST_SHARED_FILE) {
    const engine = usable(spare, size * MAX_SPARE_BYTES_PER_BYTE) ?? new Engine(module);
    spare = undefined;
    return engine;
  }
  const engine = usable(shared, LARGEST_SHARED_ENGINE) ?? new Engine(module);
  shared = new WeakRef(engine);
  return engine;
}

async function bytesOf(source: Source): Promise<Uint8Array> {
  if (typeof source === "string") return encoder.encode(source);
  if (ArrayBuffer.isView(source)) {
    return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  }
  if (source instanceof Blob) return new Uint8Array(await source.arrayBuffer());
  // Unlike `instanceof`, this also knows a buffer from another frame.
  if (Object.prototype.toString.call(source) === "[object ArrayBuffer]") {
    return new Uint8Array(source);
  }
  throw new TypeError("expected the content of a file: bytes, a Blob or a string");
}

export class Handle {
  #engine: Engine | undefined;
  readonly #number = (lastNumber = (lastNumber + 1) >>> 0);
  readonly #onProgress: ReadOptions["onProgress"];

  private constructor(engine: Engine, options: ReadOptions) {
    this.#engine = engine;
    this.#onProgress = options.onProgress;
    engine.files++;
  }

  static async open(how: "load" | "stream", source: Source, options: ReadOptions): Promise<Handle> {
    const { strict = false, recover = false, encoding, schema } = options;
    if (schema !== undefined && typeof schema !== "string") {
      throw new TypeError("the schema must be a string of EXPRESS text");
    }
    const [module, bytes] = await Promise.all([loadModule(), bytesOf(source)]);
    const engine = engineFor(module, bytes.length);
    const handle = new Handle(engine, options);
    try {
      if (schema !== undefined && schema !== engine.schema) {
        handle.call("schema", encoder.encode(schema));
        engine.schema = schema;
      }
      const has_schema = schema !== undefined;
      handle.read({ [how]: { strict, recover, encoding, has_schema } }, bytes);
      return handle;
    } catch (error) {
      handle.free();
      throw error;
    }
  }

  get #open(): Engine {
    if (!this.#engine) throw new Part21Error("Freed", "this file was freed, and cannot be used");
    return this.#engine;
  }

  call(request: unknown, attachment?: Uint8Array): unknown {
    return this.#open.call(this.#number, JSON.stringify(request), attachment);
  }

  /** A query about one instance. Its JSON is built by hand, since a walk makes millions of them. */
  ask(query: string, id: Id, argument?: string | number): unknown {
    const args = argument === undefined ? `"${id}"` : `["${id}",${JSON.stringify(argument)}]`;
    return this.#open.call(this.#number, `{"query":{"${query}":${args}}}`);
  }

  /** Like `call`, with progress. An exception must not unwind through Rust, so it cancels. */
  read(request: unknown, attachment?: Uint8Array): unknown {
    const engine = this.#open;
    const outer = engine.onProgress;
    const thrown: unknown[] = [];
    engine.onProgress = (done, total) => {
      try {
        this.#onProgress?.(done, total < 0 ? undefined : total);
      } catch (error) {
        thrown.push(error);
      }
      return thrown.length === 0;
    };
    try {
      return this.call(request, attachment);
    } catch (error) {
      throw thrown.length > 0 ? thrown[0] : error;
    } finally {
      engine.onProgress = outer;
    }
  }

  free(): void {
    const engine = this.#engine;
    if (!engine) return;
    if (!engine.fault) this.call("free");
    this.#engine = undefined;
    if (--engine.files === 0 && engine !== shared?.deref()) spare = new WeakRef(engine);
  }
}
