// Finds and compiles the WebAssembly module.

import { Part21Error } from "./error.js";

let compiled: Promise<WebAssembly.Module> | undefined;

/**
 * Says where `part21.wasm` is, as a URL or as its bytes. This is needed only if the file is not
 * beside this script, as after bundling with a tool that does not copy it.
 *
 * ```ts
 * await init("/assets/part21.wasm");
 * ```
 */
export async function init(wasm: string | URL | Uint8Array | ArrayBuffer): Promise<void> {
  await start(wasm);
}

export function loadModule(): Promise<WebAssembly.Module> {
  return compiled ?? start(new URL("./part21.wasm", import.meta.url));
}

function start(wasm: Parameters<typeof init>[0]): Promise<WebAssembly.Module> {
  compiled = compile(wasm).catch((cause: unknown) => {
    // The next call tries again, since a network may come back.
    compiled = undefined;
    const message = `cannot load part21.wasm (${String(cause)}); init() can say where it is`;
    throw new Part21Error("Io", message, { cause });
  });
  return compiled;
}

async function compile(wasm: Parameters<typeof init>[0]): Promise<WebAssembly.Module> {
  const isPlace = typeof wasm === "string" || wasm instanceof URL;
  return WebAssembly.compile((isPlace ? await read(wasm) : wasm) as BufferSource);
}

async function read(place: string | URL): Promise<Uint8Array | ArrayBuffer> {
  // An `import` of Node's module would trouble bundlers for the browser.
  const node = (globalThis as { process?: Partial<NodeJS.Process> }).process;
  const files = node?.getBuiltinModule?.("node:fs/promises");
  if (files && String(place).startsWith("file:")) return files.readFile(new URL(place));
  const response = await fetch(place);
  if (!response.ok) throw new Error(`${response.url} gave status ${String(response.status)}`);
  return response.arrayBuffer();
}
