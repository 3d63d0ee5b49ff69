// The view of a file's diagnostics, each with its source line.

import type { Diagnostic } from "part21";

import { useAnswer } from "./inspection.js";
import { Await, figure, InstanceLink, Message, Pager } from "./widgets.js";

export function Finding({ found, isLinked }: { found: Diagnostic; isLinked: boolean }) {
  const { severity, code, message, line, column, excerpt, instance, omitted } = found;
  return (
    <article class={`card finding ${severity}`}>
      <p>
        <span class={`badge ${severity}`}>{severity}</span> <Message text={message} />
      </p>
      {excerpt?.some(Boolean) && (
        <pre>
          <span class="line">{line}</span>
          {excerpt[0]}
          <mark>{excerpt[1]}</mark>
          {excerpt[2]}
        </pre>
      )}
      <p class="muted details">
        <span>{code}</span>
        {line !== null && <span>{`line ${figure(line)}, column ${String(column)}`}</span>}
        {isLinked && <InstanceLink id={String(instance)} />}
        {omitted && <span>and {figure(omitted)} more like it</span>}
      </p>
    </article>
  );
}

export function Diagnostics({ page }: { page: number }) {
  return (
    <>
      <h1>Diagnostics</h1>
      <p class="muted">
        Syntax, header and references are checked; the rules of the schema are not. An error means
        that data is lost or ambiguous. After a warning, the meaning is still clear.
      </p>
      <Await asked={useAnswer("diagnostics", page)}>
        {(all) => (
          <>
            {all.total === 0 && <p class="empty">No faults were found.</p>}
            {all.rows.map((it) => (
              <Finding found={it} isLinked={it.isReadable} />
            ))}
            <Pager page={all} />
          </>
        )}
      </Await>
    </>
  );
}
