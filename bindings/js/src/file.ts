/// <reference lib="esnext.disposable" preserve="true" />

import type { Diagnostic, Header } from "./data.js";
import type { Handle } from "./handle.js";

/** What a model and a stream have in common. */
export abstract class OpenFile implements Disposable {
  /** @internal */
  protected readonly handle: Handle;

  /** @internal */
  constructor(handle: Handle) {
    this.handle = handle;
  }

  get header(): Header {
    return this.handle.call("header") as Header;
  }

  /** The diagnostics from reading, in file order. They include errors only with `recover`. */
  get diagnostics(): Diagnostic[] {
    return this.handle.call("diagnostics") as Diagnostic[];
  }

  /** Releases its memory. Any later use throws, but calling this again does nothing. */
  free(): void {
    this.handle.free();
  }

  [Symbol.dispose](): void {
    this.free();
  }
}
