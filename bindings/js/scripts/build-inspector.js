// Builds the inspector from the package in dist/, as one file that needs no other.

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";

import { buildSync } from "esbuild";

import { sample } from "./sample.js";
import { PACKAGE, PAGE } from "./tools.js";

/**
 * @param {string} entry
 * @param {Record<string, string>} [constants] The texts that the sources `declare`.
 */
function bundle(entry, constants = {}) {
  const texts = Object.entries(constants);
  const { outputFiles } = buildSync({
    entryPoints: [join(PACKAGE, "inspector", entry)],
    bundle: true,
    minify: true,
    write: false,
    define: Object.fromEntries(texts.map(([name, text]) => [name, JSON.stringify(text)])),
  });
  return outputFiles.map((file) => file.text).join("");
}

/** @param {string} text */
const hash = (text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

const worker = bundle("worker/main.ts", {
  COMPRESSED_MODULE: gzipSync(readFileSync(join(PACKAGE, "dist/part21.wasm"))).toString("base64"),
  "import.meta.url": "",
});
const script = bundle("page/main.tsx", { WORKER_SCRIPT: worker, SAMPLE: await sample() });
const style = bundle("page/style.css");

// With no source for connections, images or frames, neither page nor worker can make a request.
const policy = [
  "default-src 'none'",
  `script-src ${hash(script)} 'wasm-unsafe-eval'`,
  `style-src ${hash(style)}`,
  "worker-src blob:",
  "img-src data:",
  "base-uri 'none'",
  "form-action 'none'",
];
const icon = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><rect width="16" height="16" rx="3" fill="#1459c7"/><path d="M7 3 5 13m6-10L9 13M3.5 6h10m-11 4h10" stroke="#fff" stroke-width="1.4"/></svg>`;
const licence = readFileSync(join(PACKAGE, "node_modules/preact/LICENSE"), "utf8");

mkdirSync(dirname(PAGE), { recursive: true });
writeFileSync(
  PAGE,
  `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>part21 inspector</title>
<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(icon)}">
<style>${style}</style>
</head>
<body>
<noscript>The inspector needs JavaScript.</noscript>
<script>${script}</script>
<!-- This page contains Preact.\n${licence}-->
</body>
</html>
`,
);
console.error(`The inspector is the one file ${PAGE}`);
