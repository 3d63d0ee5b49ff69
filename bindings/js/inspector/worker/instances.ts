// Single instances, their references, and the search.

import { Instance, type Id, type Model, type Reports, type Value } from "part21";

import { cacheLast, pageOf } from "./paging.js";

/** An instance as a list shows it. Without a type, the file does not have it. */
export interface Mention {
  id: string;
  type?: string;
  /** The name of the product that it belongs to, or its own. */
  name?: string;
  record?: string;
}

/** A value is shown as pieces of text and references. */
export type Token = string | Mention;

/** A mesh may have millions of numbers in one attribute. */
const MAX_TOKENS = 240;
const MAX_PARAMETERS = 500;
const MAX_SUGGESTIONS = 40;
const RECORD_PREVIEW = 200;

/** A label is the number and then a product's name, the type, or the type and a quoted name. */
function nameOf(instance: Instance, type: string): string {
  const label = instance.label.replace(/^#\d+ ?/, "");
  const kind = type.toLowerCase();
  if (kind.startsWith(label.replace(/\.\.\.$/, ""))) return "";
  return label.startsWith(`${kind} '`) ? label.slice(kind.length + 2, -1) : label;
}

function mention(target: Instance | { ref: Id }): Mention {
  if (!(target instanceof Instance)) return { id: String(target.ref) };
  const { type } = target;
  return { id: String(target.id), type, name: nameOf(target, type) };
}

function withRecord(target: Instance | { ref: Id }): Mention {
  if (!(target instanceof Instance)) return mention(target);
  const record = target.toString().replace(/^#\d+=\w*/, "");
  const preview = record.length > RECORD_PREVIEW ? `${record.slice(0, RECORD_PREVIEW)}…` : record;
  return { ...mention(target), record: preview };
}

function* tokensOf(value: Value): Generator<Token> {
  if (value === null) yield "$";
  else if (typeof value === "string") yield `'${value}'`;
  else if (typeof value !== "object") yield String(value);
  else if (value instanceof Instance || "ref" in value) yield mention(value);
  else if (Array.isArray(value)) {
    yield "(";
    for (const [index, element] of value.entries()) {
      if (index > 0) yield ", ";
      yield* tokensOf(element);
    }
    yield ")";
  } else if ("type" in value) {
    yield `${value.type}(`;
    yield* tokensOf(value.value);
    yield ")";
  } else if ("enum" in value) yield `.${value.enum}.`;
  else if ("derived" in value) yield "*";
  else if ("binary" in value) yield `bits ${value.binary}`;
  else if ("value_ref" in value) yield `@${String(value.value_ref)}`;
  else yield "constant" in value ? value.constant : `<${value.resource}>`;
}

function firstTokens(value: Value): Token[] {
  const tokens: Token[] = [];
  for (const token of tokensOf(value)) {
    if (tokens.length === MAX_TOKENS) return [...tokens, " … (too long to show in full)"];
    tokens.push(token);
  }
  return tokens;
}

export function instances(model: Model, info: Reports["info"]) {
  const at = (id: string) => model.instance(BigInt(id));

  const details = cacheLast((id) => {
    const instance = at(id);
    const all = instance.parts.flatMap(({ type, params, attributes }) =>
      params.map((value, index) => ({ part: type, name: attributes?.[index] ?? null, value })),
    );
    const shown = all.slice(0, MAX_PARAMETERS);
    const targets = instance.references();
    return {
      summary: {
        ...mention(instance),
        record: instance.toString(),
        attributes: shown.map(({ value, ...rest }) => ({ ...rest, tokens: firstTokens(value) })),
        omitted: all.length - shown.length,
        diagnostics: model.diagnostics.filter((it) => it.instance === instance.id),
      },
      references: [...new Map(targets.map((it) => ["ref" in it ? it.ref : it.id, it])).values()],
      referrers: instance.referrers(),
    };
  });

  const ofType = cacheLast((type) => {
    if (type === "") return [...model];
    // The name of a complex instance is no entity.
    const [first = "", ...others] = type.split("+");
    const found = model.byType(first);
    return others.length > 0 ? found.filter((it) => it.type === type) : found;
  });

  const products = cacheLast(() =>
    model.byType("product").map((instance) => ({
      instance,
      text: instance.params
        .filter((it) => typeof it === "string")
        .join("\n")
        .toUpperCase(),
    })),
  );

  return {
    instance(id: string, referencesPage: number, referrersPage: number) {
      const { summary, references, referrers } = details(id);
      return {
        ...summary,
        references: pageOf(references, referencesPage, withRecord),
        referrers: pageOf(referrers, referrersPage, withRecord),
      };
    },

    /** The instances of a type, and the types and products whose names contain the text. */
    search(text: string, page: number) {
      const wanted = text.trim().toUpperCase();
      const type = wanted.replace(/\s+/g, "_");
      const found = ofType(type);
      const types = Object.entries(info.types).filter(([it]) => it !== type && it.includes(type));
      const named = wanted === "" ? [] : products("").filter((it) => it.text.includes(wanted));
      const missed = found.length > 0 && /^\w+$/.test(type) ? model.notUnderstood(type) : null;
      return {
        type,
        found: pageOf(found, page, withRecord),
        missed: missed ? [missed] : [],
        types: types.slice(0, MAX_SUGGESTIONS),
        moreTypes: Math.max(0, types.length - MAX_SUGGESTIONS),
        products: pageOf(named, page, (it) => withRecord(it.instance)),
      };
    },
  };
}
