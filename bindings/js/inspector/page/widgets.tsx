// Small pieces that several views use.

import type { Diagnostic } from "part21";
import type { ComponentChildren } from "preact";

import type { Page } from "../worker/paging.js";
import type { Asked } from "./inspection.js";
import { href, hrefWith } from "./route.js";

const REASONS_SHOWN = 5;

export const figure = (number: number) => number.toLocaleString("en");

export const counted = (count: number, noun: string) =>
  `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;

export const sentence = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

export function fileSize(bytes: number): string {
  return bytes < 1e6 ? `${figure(Math.ceil(bytes / 1e3))} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export function InstanceLink({ id }: { id: string }) {
  return (
    <a class="number" href={href("instance", { id })}>
      #{id}
    </a>
  );
}

/** The name of a type, which may break after `_` and `+`. */
export function TypeName({ name }: { name: string }) {
  return <>{name.split(/(?<=[_+])/).map((word) => [word, <wbr />])}</>;
}

/** A message of the library, which puts quotations from the file between backticks. */
export function Message({ text }: { text: string }) {
  const pieces = sentence(text).split(/`([^`]+)`/);
  return <>{pieces.map((it, at) => (at % 2 === 1 ? <code class="quoted">{it}</code> : it))}</>;
}

export function Swatch({ colours }: { colours: string[] }) {
  const label = colours.join(", ");
  return (
    <span class="swatch" role="img" aria-label={label} title={label}>
      {colours.map((background) => (
        <span style={{ background }} />
      ))}
    </span>
  );
}

/** Shows an answer once it has arrived, and a waiting indicator until then. */
export function Await<T>(props: { asked: Asked<T>; children: (answer: T) => ComponentChildren }) {
  const { answer, error, isWaiting } = props.asked;
  return (
    <div class="awaited" aria-busy={isWaiting}>
      {error !== undefined && (
        <p class="notice error" role="alert">
          <Message text={error} />
        </p>
      )}
      {answer !== undefined && props.children(answer)}
      {answer === undefined && isWaiting && <p class="empty working">Working…</p>}
    </div>
  );
}

/** Says why an answer may lack something. */
export function Incomplete({ reasons, isDamaged }: { reasons: Diagnostic[]; isDamaged?: boolean }) {
  if (reasons.length === 0 && !isDamaged) return null;
  const isUnmapped = reasons.some((it) => it.code === "unmapped-schema");
  return (
    <div class="notice warning">
      <strong>
        {isUnmapped ? "This is not read from such a file." : "This may be incomplete."}
      </strong>
      <ul>
        {isDamaged && (
          <li>
            The file has <a href={href("diagnostics")}>errors</a>.
          </li>
        )}
        {reasons.slice(0, REASONS_SHOWN).map((it) => (
          <li>
            <Message text={it.message} />
            {it.line !== null && ` (line ${figure(it.line)})`}
          </li>
        ))}
        {reasons.length > REASONS_SHOWN && (
          <li>And {figure(reasons.length - REASONS_SHOWN)} more</li>
        )}
      </ul>
    </div>
  );
}

export function Pager({ page, parameter = "page" }: { page: Page<unknown>; parameter?: string }) {
  const { number, pages, start, rows, total } = page;
  if (pages === 1) return null;
  const step = (label: string, to: number) => (
    <a class="button" href={hrefWith({ [parameter]: to })} aria-disabled={to === number}>
      {label}
    </a>
  );
  return (
    <nav class="pager" aria-label="Pages">
      <span>
        {figure(start + 1)}–{figure(start + rows.length)} of {figure(total)}
      </span>
      {step("First", 1)}
      {step("Previous", Math.max(1, number - 1))}
      {step("Next", Math.min(pages, number + 1))}
      {step("Last", pages)}
    </nav>
  );
}

/** Terms with their values. Those without a value are left out. */
export function Facts({ facts }: { facts: [string, ComponentChildren][] }) {
  const given = facts.filter(([, it]) => (typeof it === "string" ? it.trim() : it));
  return <dl class="facts">{given.map(([term, value]) => [<dt>{term}</dt>, <dd>{value}</dd>])}</dl>;
}
