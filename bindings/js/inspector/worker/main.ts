// The worker holds one file, and answers the page's questions about it.

import { init, type Model, parse, Part21Error } from "part21";

import { assembly } from "./assembly.js";
import { instances } from "./instances.js";
import { pageOf } from "./paging.js";
import { tables } from "./tables.js";

/** The WebAssembly module, compressed with gzip and in Base64. The build puts it here. */
declare const COMPRESSED_MODULE: string;

const LONGEST_TEXT = 4000;

function inspect(model: Model) {
  const info = model.report("info");
  const { types, anchors, ...summary } = info;
  const { diagnostics } = model;
  const count = (severity: string) =>
    diagnostics.reduce(
      (sum, it) => sum + (it.severity === severity ? 1 + (it.omitted ?? 0) : 0),
      0,
    );
  return {
    summary: () => ({
      ...summary,
      header: { ...summary.header, entities: [] },
      anchors: anchors.length,
      errors: count("error"),
      warnings: count("warning"),
    }),
    types: (page: number) => pageOf(Object.entries(types), page, (it) => it),
    diagnostics: (page: number) =>
      pageOf(diagnostics, page, (it) => ({
        ...it,
        isReadable: it.instance !== null && model.get(it.instance) !== undefined,
      })),
    ...tables(model),
    ...instances(model, info),
    ...assembly(model),
  };
}

export type Questions = ReturnType<typeof inspect>;

export type Order = { serial: number } & (
  { file: Blob } | { question: keyof Questions; args: unknown[] }
);

export type Message =
  | { serial: number; answer: unknown }
  | { serial: number; error: string }
  | { progress: number | undefined };

/** Cuts long texts, and spells out characters that are invisible or reorder what follows. */
function readable(value: unknown): unknown {
  if (typeof value === "string") {
    const rest = value.length - LONGEST_TEXT;
    const cut =
      rest > 0 ? `${value.slice(0, LONGEST_TEXT)}… (${String(rest)} more characters)` : value;
    const spell = (it: string) => (it === "\n" ? it : `\\u{${it.charCodeAt(0).toString(16)}}`);
    return cut.replace(/[\p{Cc}\p{Bidi_Control}]/gu, spell);
  }
  if (Array.isArray(value)) return value.map(readable);
  if (value === null || typeof value !== "object" || value instanceof Blob) return value;
  return Object.fromEntries(Object.entries(value).map(([key, it]) => [key, readable(it)]));
}

function send(message: Message): void {
  postMessage(readable(message));
}

async function open(file: Blob): Promise<Questions> {
  const packed = new Blob([Uint8Array.from(atob(COMPRESSED_MODULE), (it) => it.charCodeAt(0))]);
  const unpacked = packed.stream().pipeThrough(new DecompressionStream("gzip"));
  await init(await new Response(unpacked).arrayBuffer());
  const onProgress = (done: number, total?: number) => {
    send({ progress: total ? done / total : undefined });
  };
  return inspect(await parse(file, { recover: true, onProgress }));
}

let questions: Questions | undefined;

async function answer(order: Order): Promise<unknown> {
  if ("file" in order) return (questions = await open(order.file)).summary();
  const untyped = questions as Record<keyof Questions, (...args: unknown[]) => unknown>;
  return untyped[order.question](...order.args);
}

function explain(error: unknown): string {
  const isRefusal = error instanceof Part21Error && error.kind === "InvalidFile";
  const first = isRefusal ? error.diagnostics.find((it) => it.severity === "error") : undefined;
  return first?.message ?? (error instanceof Error ? error.message : String(error));
}

addEventListener("message", ({ data }: MessageEvent<Order>) => {
  const { serial } = data;
  answer(data).then(
    (answer) => {
      send({ serial, answer });
    },
    (error: unknown) => {
      send({ serial, error: explain(error) });
    },
  );
});
