// Compiles the WebAssembly module.

import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";

import { fail, REPOSITORY, run, TARGET } from "./tools.js";

const TRIPLE = "wasm32-unknown-unknown";
/** A version for which conda-forge has the standard library of that target. */
const CONDA_RUST = "1.94.0";

/** @param {NodeJS.ProcessEnv} env */
function hasTarget(env) {
  const args = ["--print", "target-libdir", "--target", TRIPLE];
  const { status, stdout } = spawnSync(env["RUSTC"] ?? "rustc", args, { env, encoding: "utf8" });
  return status === 0 && existsSync(stdout.trim());
}

/**
 * An environment whose Rust has the target: the user's own, or else one from conda-forge.
 * @returns {NodeJS.ProcessEnv}
 */
function toolchain() {
  if (hasTarget(process.env)) return process.env;
  const prefix = join(TARGET, `rust-wasm-${CONDA_RUST}`);
  const bin = join(prefix, "bin");
  const env = {
    ...process.env,
    PATH: [bin, process.env["PATH"]].join(delimiter),
    RUSTC: join(bin, "rustc"),
  };
  if (hasTarget(env)) return env;
  if (spawnSync("micromamba", ["--version"]).status !== 0) {
    fail(`Rust with the target ${TRIPLE} is needed. Run: rustup target add ${TRIPLE}`);
  }
  console.error(`No Rust with the target ${TRIPLE} was found; installing one in ${prefix}`);
  const options = ["--quiet", "--yes", "--prefix", prefix, "--channel", "conda-forge"];
  const packages = [`rust=${CONDA_RUST}`, `rust-std-${TRIPLE}=${CONDA_RUST}`];
  run("micromamba", ["create", ...options, ...packages]);
  return env;
}

/**
 * Builds the module, and gives its path.
 * @param {string} profile A profile of Cargo.
 */
export function buildModule(profile) {
  const folder = join(TARGET, "js");
  const flags = [
    "-Ctarget-feature=+simd128",
    // Panic messages name source files, which should not show who built the package.
    `--remap-path-prefix=${homedir()}=~`,
    `--remap-path-prefix=${REPOSITORY}=part21`,
  ];
  const options = ["--profile", profile, "--target", TRIPLE, "--target-dir", folder];
  // When optimizing for size, even indexing a slice is a function call. A little more inlining in
  // the last step makes a load much faster, and the module hardly larger.
  const inlining = "-Cllvm-args=-inline-threshold=30";
  run("cargo", ["rustc", "--locked", "--package", "part21-js", ...options, "--", inlining], {
    ...toolchain(),
    CARGO_ENCODED_RUSTFLAGS: flags.join("\x1f"),
  });
  return join(folder, TRIPLE, profile === "dev" ? "debug" : profile, "part21_js.wasm");
}
