// Makes the module smaller, by dropping what is unused and sorting the rest.

import binaryen from "binaryen";

/** @param {Uint8Array} bytes */
export function shrink(bytes) {
  const module = binaryen.readBinary(bytes);
  // The crate zip links wasm-bindgen for encryption, which is off. Only its exports keep it here.
  const exports = Array.from({ length: module.getNumExports() }, (_, index) =>
    binaryen.getExportInfo(module.getExportByIndex(index)),
  );
  for (const { name } of exports) {
    if (name !== "memory" && !name.startsWith("p21_")) module.removeExport(name);
  }
  // Sorting functions by name puts the copies of a generic function together, which helps gzip.
  module.runPasses([
    "remove-unused-module-elements",
    "reorder-locals",
    "reorder-functions-by-name",
  ]);
  binaryen.setDebugInfo(false);
  return module.emitBinary();
}
