// The error that every failing call throws.

import type { Diagnostic, Id } from "./data.js";

/** The kinds of failure that a caller may want to tell apart. A release may add others. */
export type ErrorKind =
  /** The file has errors, which `diagnostics` lists. */
  | "InvalidFile"
  /** An EXPRESS schema has errors, which `diagnostics` lists. */
  | "InvalidSchema"
  /** An instance does not have the parameters that its entity requires. */
  | "InvalidInstance"
  /** A value given by the caller cannot be used or written. */
  | "InvalidValue"
  /** There is no such instance, attribute, product or report. */
  | "NotFound"
  /** An instance cannot be removed, because others refer to it. */
  | "StillReferenced"
  /** The input exceeds a limit, which the message names. */
  | "Limit"
  /** WebAssembly has no more memory to give. */
  | "OutOfMemory"
  /** The model or stream was used after `free()`. */
  | "Freed"
  /** The WebAssembly module could not be loaded, or the input could not be read. */
  | "Io"
  /** A bug in this package. */
  | "Internal";

interface Details {
  instance?: Id | null;
  diagnostics?: Diagnostic[];
  cause?: unknown;
}

/** Why a call failed. */
export class Part21Error extends Error {
  override readonly name = "Part21Error";
  readonly kind: ErrorKind;
  /** The instance concerned, where there is one. */
  readonly instance: Id | null;
  /** All diagnostics about a file or schema that was refused, warnings included. */
  readonly diagnostics: Diagnostic[];

  constructor(kind: ErrorKind, message: string, details: Details = {}) {
    super(message, "cause" in details ? { cause: details.cause } : {});
    this.kind = kind;
    this.instance = details.instance ?? null;
    this.diagnostics = details.diagnostics ?? [];
  }
}
