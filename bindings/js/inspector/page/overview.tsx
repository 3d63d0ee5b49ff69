// The overview of a file: its header, units and counts of types.

import { type Summary, useAnswer } from "./inspection.js";
import { href } from "./route.js";
import { Await, counted, Facts, figure, Pager, TypeName } from "./widgets.js";

function lengthUnits({ length_units: units }: Summary): string {
  if (units === null) return "not read for this schema";
  const names = units.map(({ name, millimetres: size }) =>
    size === null || (name === "mm" && size === 1) ? name : `${name} (${String(size)} mm)`,
  );
  return names.join(", ") || "none stated";
}

export function Overview({ summary, page }: { summary: Summary; page: number }) {
  const { header, errors, warnings } = summary;
  const faults = [
    errors > 0 && counted(errors, "error"),
    warnings > 0 && counted(warnings, "warning"),
  ];
  const external = summary.external_references.map((it) => `${it.name} = ${it.uri}`);
  return (
    <>
      <h1>Overview</h1>
      {errors > 0 && (
        <p class="notice error">
          <strong>This file is damaged.</strong> What could be read is shown.{" "}
          <a href={href("diagnostics")}>See what is wrong</a>
        </p>
      )}
      {summary.length_units === null && (
        <p class="notice">
          Assemblies, properties and PMI are not read for this schema. You can{" "}
          <a href={href("search")}>browse its instances</a> and follow their references.
        </p>
      )}
      <div class="columns">
        <div>
          <section class="card">
            <h2>Content</h2>
            <Facts
              facts={[
                ["Schema", <TypeName name={header.schemas.join("\n") || "none stated"} />],
                ["Length unit", lengthUnits(summary)],
                ["Instances", <a href={href("search")}>{figure(summary.instances)}</a>],
                ["References", figure(summary.references)],
                [
                  "Syntax",
                  <a href={href("diagnostics")}>
                    {faults.filter(Boolean).join(", ") || "no faults"}
                  </a>,
                ],
                ["Sections", summary.sections.flatMap((it) => it.name ?? []).join(", ")],
                ["External", external.join("\n")],
                ["Anchors", summary.anchors > 0 && figure(summary.anchors)],
                [
                  "Signatures",
                  summary.signatures > 0 && `${figure(summary.signatures)}, not verified`,
                ],
              ]}
            />
          </section>
          <section class="card">
            <h2>Header</h2>
            <Facts
              facts={[
                ["Name", header.name],
                ["Description", header.description.join("\n")],
                ["Time stamp", header.time_stamp],
                ["Author", header.author.join(", ")],
                ["Organization", header.organization.join(", ")],
                ["System", header.originating_system],
                ["Written by", header.preprocessor_version],
                ["Authorization", header.authorization],
                ["Level", header.implementation_level],
              ]}
            />
          </section>
        </div>
        <Types page={page} instances={summary.instances} />
      </div>
    </>
  );
}

function Types({ page, instances }: { page: number; instances: number }) {
  return (
    <section class="card">
      <h2>Types</h2>
      <Await asked={useAnswer("types", page)}>
        {(types) => (
          <>
            <ul class="types">
              {types.rows.map(([name, count]) => (
                <li style={{ "--share": `${String((100 * count) / instances)}%` }}>
                  <a href={href("search", { text: name })}>
                    <TypeName name={name} />
                  </a>
                  <span>{figure(count)}</span>
                </li>
              ))}
            </ul>
            <Pager page={types} />
          </>
        )}
      </Await>
    </section>
  );
}
