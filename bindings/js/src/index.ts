// The public interface of the package. Start with `parse` or `stream`.

export type { Appearance } from "./cad.js";
export type {
  Diagnostic,
  Header,
  HeaderFields,
  Id,
  InstanceData,
  PlainValue,
  Validation,
} from "./data.js";
export { type ErrorKind, Part21Error } from "./error.js";
export type { ReadOptions, Source } from "./handle.js";
export { Instance, type NewValue, type Part, type Value } from "./instance.js";
export type { Item, Model, NewPart, ValidateOptions, WriteOptions } from "./model.js";
export { parse } from "./model.js";
export { init } from "./module.js";
export type { Reports, Table, TableName } from "./reports.js";
export { type Stream, stream } from "./stream.js";
