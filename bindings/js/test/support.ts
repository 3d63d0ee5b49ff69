// The tests run from build/test, since Node 20 knows neither TypeScript nor `using`.

import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { TestContext } from "node:test";

export const PACKAGE = resolve(import.meta.dirname, "../..");
export const REPOSITORY = resolve(PACKAGE, "../..");
/** Public exchange files and schemas, which are not ours to distribute. */
export const SHARED = resolve(REPOSITORY, "../shared");
export const needsShared = { skip: !existsSync(SHARED) && "../shared is not there" };

export const samplePath = (name: string) => join(REPOSITORY, "test-data", name);
export const sample = (name: string) => readFileSync(samplePath(name));
export const textOf = (bytes: Uint8Array) => new TextDecoder().decode(bytes);

/** A conforming file around these instances. */
export const file = (data: string, schema = "AUTOMOTIVE_DESIGN") => `ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','2026-03-28T09:30:00',(''),(''),'','','');
FILE_SCHEMA(('${schema}'));
ENDSEC;
DATA;
${data}
ENDSEC;
END-ISO-10303-21;
`;

export function repeated(count: number, line: (number: number) => string): string {
  return Array.from({ length: count }, (_, index) => line(index + 1)).join("\n");
}

export function temporaryFolder(context: TestContext): string {
  const folder = mkdtempSync(join(tmpdir(), "part21-"));
  context.after(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** Runs the native command. Status 1 only says that the file has errors. */
export function p21(...args: string[]): string {
  const program = process.env["P21"] ?? join(REPOSITORY, "target/debug/p21");
  try {
    return execFileSync(program, args, { encoding: "utf8", stdio: "pipe", maxBuffer: 1 << 30 });
  } catch (error) {
    const { status, stdout } = error as { status: number; stdout: string };
    if (status === 1) return stdout;
    throw error;
  }
}

/** The trailer, as the command compresses it. */
export function zippedTrailer(context: TestContext): Buffer {
  const zip = join(temporaryFolder(context), "trailer.zip");
  p21("rewrite", samplePath("trailer.stp"), "-o", zip);
  return readFileSync(zip);
}

export function written(context: TestContext, name: string, content: string | Uint8Array): string {
  const path = join(temporaryFolder(context), name);
  writeFileSync(path, content);
  return path;
}
