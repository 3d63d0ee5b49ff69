// Run by `measure`. Each reader opens the file in a new process, in turns with the other.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

import { fail, PACKAGE } from "./tools.js";

const ROUNDS = 5;
const LARGEST_MODULE = 1_000_000;
const LEAST_RATIO = 3;

/**
 * The part of web-ifc that is used here.
 * @typedef {object} WebIfc
 * @property {() => Promise<void>} Init
 * @property {(bytes: Uint8Array) => number} OpenModel
 * @property {(model: number) => { size: () => number }} GetAllLines
 */

/**
 * Each reader starts its module and returns the call to time, which returns a count of instances.
 * @type {Record<string, () => Promise<(bytes: Uint8Array) => Promise<() => number>>>}
 */
const READERS = {
  async part21() {
    const { init, parse } = await import("part21");
    await init(readFileSync(join(PACKAGE, "dist/part21.wasm")));
    return (bytes) => parse(bytes).then((model) => () => model.size);
  },
  async "web-ifc"() {
    /** @type {(name: string) => { IfcAPI: new () => WebIfc }} */
    const require = createRequire(join(PACKAGE, "build/peer/"));
    const api = new (require("web-ifc").IfcAPI)();
    await api.Init();
    return (bytes) => {
      const model = api.OpenModel(bytes);
      return Promise.resolve(() => api.GetAllLines(model).size());
    };
  },
};

/** @param {number[]} values */
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;

/** @param {string} path */
function compare(path) {
  const module = readFileSync(join(PACKAGE, "dist/part21.wasm"));
  const size = gzipSync(module).length;
  console.log(`module: ${module.length} bytes, ${size} gzipped`);

  const readers = Object.keys(READERS).map((name) => ({
    name,
    runs: /** @type {number[][]} */ ([]),
  }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const { name, runs } of readers) {
      const output = execFileSync(process.execPath, [import.meta.filename, path, name]);
      runs.push(String(output).split(" ").map(Number));
    }
  }
  const [ours, theirs] = readers.map(({ name, runs }) => {
    const [time = NaN, peak = NaN, count] = [0, 1, 2].map((at) =>
      median(runs.map((run) => run[at] ?? NaN)),
    );
    console.log(
      `${name}: ${time.toFixed(0)} ms, ${peak.toFixed(0)} MB at the peak, ${count} instances`,
    );
    return { time, count };
  });
  if (!ours || ours.count !== theirs?.count) fail("the readers count differently");
  const ratio = (theirs?.time ?? NaN) / ours.time;
  console.log(`ratio: ${ratio.toFixed(1)}`);
  if (size >= LARGEST_MODULE) fail(`the module is not under ${LARGEST_MODULE} bytes gzipped`);
  if (!(ratio >= LEAST_RATIO)) fail(`the ratio is under ${LEAST_RATIO}`);
}

const [path = "", name = ""] = process.argv.slice(2);
const open = await READERS[name]?.();
if (open) {
  const bytes = readFileSync(path);
  const start = performance.now();
  const count = await open(bytes);
  const figures = [
    performance.now() - start,
    (process.resourceUsage().maxRSS * 1024) / 1e6,
    count(),
  ];
  console.log(figures.join(" "));
} else {
  compare(path);
}
