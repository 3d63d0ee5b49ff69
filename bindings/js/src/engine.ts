// One instance of the WebAssembly module. `wasm/abi.rs` is the other side.

import type { Diagnostic, Id } from "./data.js";
import { type ErrorKind, Part21Error } from "./error.js";

interface Exports {
  memory: WebAssembly.Memory;
  p21_start: () => void;
  p21_reserve_request: (length: number) => number;
  p21_reserve_attachment: (length: number) => number;
  p21_call: (handle: number, length: number) => number;
  p21_reply_start: () => number;
  p21_reply_length: () => number;
}

interface Failure {
  kind: ErrorKind;
  message: string;
  instance: Id | null;
  diagnostics: Diagnostic[];
}

const BYTES = 1;
const FAILURE = 2;
/** Rust allows no larger allocation on a target of 32 bits. */
const LARGEST_BUFFER = 2 ** 31 - 1;

export const encoder = new TextEncoder();
export const decoder = new TextDecoder();

function outOfMemory(cause?: unknown): Part21Error {
  const message =
    "out of memory: WebAssembly holds at most 2 GiB of text and 4 GiB in all, " +
    "and less on a small device";
  return new Part21Error("OutOfMemory", message, cause === undefined ? {} : { cause });
}

function reserved(reserve: (length: number) => number, length: number): number {
  const start = length > LARGEST_BUFFER ? 0 : reserve(length);
  if (start === 0) throw outOfMemory();
  return start;
}

function parseJson(bytes: Uint8Array): unknown {
  const text = decoder.decode(bytes);
  // A reviver is slow, so use it only if needed. A string cannot match: its quotes are escaped.
  if (!text.includes('{"$bigint"')) return JSON.parse(text);
  return JSON.parse(text, (_, value: unknown) => {
    const digits = (value as { $bigint?: string } | null)?.$bigint;
    return digits === undefined ? value : BigInt(digits);
  });
}

export class Engine {
  /** How many files are open in it. */
  files = 0;
  /** Why it can no longer be used. A trap leaves its memory in an unknown state. */
  fault: Part21Error | undefined;
  /** The EXPRESS text that it parsed last. */
  schema: string | undefined;
  /** Called with the progress of a read, and returns whether to go on. It must not throw. */
  onProgress: ((done: number, total: number) => boolean) | undefined;

  readonly #exports: Exports;
  #panic: string | undefined;
  #isBusy = false;
  #request = { start: 0, length: 0 };

  constructor(module: WebAssembly.Module) {
    const host = {
      report_progress: (done: number, total: number) => this.onProgress?.(done, total) ?? true,
      report_panic: (start: number, length: number) => {
        this.#panic = decoder.decode(this.#view(start, length));
      },
    };
    try {
      this.#exports = new WebAssembly.Instance(module, { host }).exports as unknown as Exports;
    } catch (error) {
      throw error instanceof RangeError ? outOfMemory(error) : error;
    }
    this.#exports.p21_start();
  }

  /** The bytes of its memory, which never shrinks. */
  get size(): number {
    return this.#exports.memory.buffer.byteLength;
  }

  /** Sends a request in JSON about a file, and gives the reply as data or as bytes. */
  call(handle: number, request: string, attachment?: Uint8Array): unknown {
    if (this.fault) throw this.fault;
    if (this.#isBusy) throw new Part21Error("InvalidValue", "onProgress must not use a model");
    const exports = this.#exports;
    const length = this.#putRequest(request);
    if (attachment) {
      const start = reserved(exports.p21_reserve_attachment, attachment.length);
      this.#view(start, attachment.length).set(attachment);
    }
    const format = this.#run(handle, length);
    const reply = this.#view(exports.p21_reply_start(), exports.p21_reply_length());
    if (format === BYTES) return reply.slice();
    if (format !== FAILURE) return parseJson(reply);
    const { kind, message, ...details } = parseJson(reply) as Failure;
    throw kind === "OutOfMemory" ? outOfMemory() : new Part21Error(kind, message, details);
  }

  #run(handle: number, length: number): number {
    this.#isBusy = true;
    try {
      return this.#exports.p21_call(handle, length);
    } catch (cause) {
      this.fault = this.#explain(cause);
      throw this.fault;
    } finally {
      this.#isBusy = false;
    }
  }

  /** A failed allocation aborts without a panic, except that one beyond 2 GiB panics. */
  #explain(cause: unknown): Part21Error {
    const isAbort = cause instanceof WebAssembly.RuntimeError && /unreachable/i.test(cause.message);
    if (this.#panic?.includes("capacity overflow") ?? isAbort) return outOfMemory(cause);
    return new Part21Error("Internal", `a bug in part21: ${this.#panic ?? String(cause)}`, {
      cause,
    });
  }

  /** Writes a request, and returns its length. The buffer is reused: there may be millions. */
  #putRequest(request: string): number {
    const longest = 3 * request.length;
    if (longest > this.#request.length) {
      // If reserving fails, the old buffer is gone too.
      this.#request.length = 0;
      const start = reserved(this.#exports.p21_reserve_request, longest);
      this.#request = { start, length: longest };
    }
    return encoder.encodeInto(request, this.#view(this.#request.start, longest)).written;
  }

  /** An address above 2 GiB arrives as a negative number. */
  #view(start: number, length: number): Uint8Array {
    return new Uint8Array(this.#exports.memory.buffer, start >>> 0, length >>> 0);
  }
}
