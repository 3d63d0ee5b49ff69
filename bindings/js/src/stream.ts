// `stream`, which reads one instance at a time.

import type { InstanceData } from "./data.js";
import { OpenFile } from "./file.js";
import { Handle, type ReadOptions, type Source } from "./handle.js";

/** The instances of a file, one at a time and as plain data. It can be iterated once. */
export class Stream extends OpenFile implements Iterable<InstanceData> {
  *[Symbol.iterator](): Iterator<InstanceData> {
    for (let next; (next = this.handle.read("next") as InstanceData | null);) yield next;
  }
}

/**
 * Reads the header, and then one instance for each step of the iteration. A compressed file is
 * decompressed as it is read, so its text need not fit in memory.
 *
 * ```ts
 * using file = await stream(await readFile("trailer.stp"));
 * for (const instance of file) console.log(instance.id, instance.type);
 * ```
 */
export async function stream(source: Source, options: ReadOptions = {}): Promise<Stream> {
  return new Stream(await Handle.open("stream", source, options));
}
