// Converts values to and from what `wasm/input.rs` reads and the library serializes.

import type { Id, PlainValue, ValueOf } from "./data.js";
import { Part21Error } from "./error.js";

export function invalid(message: string): Part21Error {
  return new Part21Error("InvalidValue", message);
}

/** The digits of an instance number. A `number` beyond 2^53 may be rounded already. */
export function digitsOf(id: Id): string {
  const isExact = typeof id === "bigint" ? id < 2n ** 64n : Number.isSafeInteger(id);
  if (isExact && id >= 0) return String(id);
  const isRounded = typeof id === "number" && id > Number.MAX_SAFE_INTEGER;
  const hint = isRounded ? "; beyond 2^53 it must be a bigint" : "";
  throw invalid(`${typeof id} ${String(id)} is not an instance number${hint}`);
}

/** Converts a value to write. `referenceIn` returns the number of an object that is an instance. */
export function encode(value: unknown, referenceIn: (it: object) => string | undefined): unknown {
  if (value === null) return "null";
  if (typeof value === "string") return { string: value };
  if (typeof value === "boolean") return { enum: value ? "T" : "F" };
  if (typeof value === "bigint") return { integer: String(value) };
  if (typeof value === "number") {
    return Number.isSafeInteger(value) && !Object.is(value, -0) ? { whole: value } : real(value);
  }
  if (typeof value !== "object") throw invalid(`a value of type ${typeof value} cannot be written`);
  if (value instanceof Float64Array || value instanceof Float32Array) {
    return { list: Array.from(value, real) };
  }
  if (Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value)) {
    return { list: Array.from(value as unknown[], (element) => encode(element, referenceIn)) };
  }
  const reference = referenceIn(value);
  if (reference !== undefined) return { ref: reference };
  if ("ref" in value) return { ref: digitsOf(value.ref as Id) };
  if ("value_ref" in value) return { valueRef: digitsOf(value.value_ref as Id) };
  if ("type" in value && "value" in value) {
    return { typed: [value.type, encode(value.value, referenceIn)] };
  }
  if ("real" in value) return real(value.real);
  if ("integer" in value) return { integer: String(value.integer) };
  if ("enum" in value) return { enum: value.enum };
  if ("binary" in value) return { binary: value.binary };
  if ("constant" in value) return { constant: value.constant };
  if ("derived" in value) return "derived";
  throw invalid(`an object with the keys {${Object.keys(value).join(", ")}} is not a value`);
}

function real(value: unknown): unknown {
  return { real: Object.is(value, -0) ? "-0" : String(value) };
}

/** Gives JavaScript's own form to references and to the numbers that JSON cannot hold. */
export function decode<Reference>(
  value: PlainValue,
  resolve: (id: Id) => Reference,
): ValueOf<Reference> {
  if (value === null || typeof value !== "object") return value;
  if (Array.isArray(value)) return value.map((element) => decode(element, resolve));
  if ("ref" in value) return resolve(value.ref);
  if ("type" in value) return { type: value.type, value: decode(value.value, resolve) };
  if ("integer" in value) return BigInt(value.integer);
  if ("real" in value) return Number(value.real.replace("inf", "Infinity"));
  return value;
}
