// The heading, the notes, the attrition chart, the criteria and how to repeat the run.

// Sets the notation's _{...} as subscripts. A quoted label may hold the same marks.
function notation(text) {
  const open = [html("span", {})];
  for (const token of text.match(/"[^"]*"|_\{|\}|[^"_}]+|[^]/g) ?? []) {
    if (token === "_{") open.push(open.at(-1).appendChild(html("sub", {})));
    else if (token === "}" && open.length > 1) open.pop();
    else open.at(-1).append(token);
  }
  return open[0];
}

function highlighted(text) {
  const keywords =
    "let|def|param|import|not|and|or|implies|eventually|always|once|historically|exists|forall|" +
    "in|where|overlapping|inside|starting|ending";
  const parts = text.trimEnd().split(new RegExp(`("[^"]*"|#.*|\\b(?:${keywords})\\b)`));
  return parts.map((part, i) =>
    i % 2 === 0 || part.startsWith('"')
      ? part
      : html("span", { class: part.startsWith("#") ? "comment" : "keyword" }, part),
  );
}

function showHeading() {
  document.title = data.title;
  show(byId("title"), data.title);
  show(byId("origin"), `QEL report on ${data.database}`);
  show(
    byId("headline"),
    html("strong", {}, count(cohortSize)),
    ` of ${plural(total, "recording")} in the cohort (${percent(cohortSize, total)})`,
  );
  const kind = (note) => (note.startsWith("warning") ? "warning" : "note");
  const item = (note) => html("li", { class: kind(note) }, note[0].toUpperCase() + note.slice(1));
  show(byId("notes"), data.notes.map(item));
}

function attritionBar(sizes) {
  const parts = Object.entries(sizes).map(([kind, size]) => {
    const name = { cohort: "remaining", rest: "failed", unknown: "unknown" }[kind];
    const part = html("span", { class: kind, title: `${count(size)} ${name}` });
    part.style.width = size ? `max(2px, ${(100 * size) / total}%)` : "0";
    return part;
  });
  return html("td", {}, html("div", { class: "bar" }, parts));
}

function attritionRow(step, index) {
  const unknown = exits.filter((exit, i) => exit === index && step.verdicts[i] === "?").length;
  const formula = html("div", { class: "notation" }, notation(step.notation));
  return html(
    "tr",
    {},
    html("th", { scope: "row" }, html("b", {}, shorten(step.name, 200)), formula),
    attritionBar({ cohort: step.remaining, rest: step.excluded - unknown, unknown }),
    numberCell(html("b", {}, count(step.remaining))),
    [step.excluded, step.excludedAlone, step.unknown].map((size) => numberCell(count(size))),
  );
}

function showAttrition() {
  const everyone = html(
    "tr",
    {},
    html("th", { scope: "row" }, "All recordings"),
    attritionBar({ cohort: total }),
    [html("b", {}, count(total)), "", "", ""].map((cell) => numberCell(cell)),
  );
  show(byId("attrition").tBodies[0], everyone, data.steps.map(attritionRow));
}

function showCriteria() {
  const listing = (source, i) => [
    html("h3", {}, i > 0 ? `Imported from ${source.name}` : "As typed"),
    html("pre", {}, highlighted(source.text)),
  ];
  // The text shows only the defaults, so a reader must see here what replaced them.
  const changes = data.parameters
    .filter((parameter) => parameter.value !== parameter.default)
    .map((parameter) => `${parameter.name} = ${parameter.value}`);
  if (data.at !== "0") changes.push(`observed at ${data.at} s`);
  show(
    byId("sources"),
    data.sources.map(listing),
    changes.length ? [html("h3", {}, "Set for this run"), html("pre", {}, changes.join("\n"))] : [],
  );
  show(byId("notation"), notation(data.notation));
}

function showRepeat() {
  const setting = ({ name, value, default: usual }) =>
    `${name} = ${value}${value === usual ? "" : ` (default ${usual})`}`;
  const facts = {
    ...(data.command && { Command: data.command }),
    Version: `qel ${data.version}`,
    Database: `${data.database}, ${plural(total, "recording")}`,
    Fingerprint: data.fingerprint,
    Parameters: data.parameters.map(setting).join("\n") || "none",
    "Observed at": `${data.at} s`,
  };
  const entry = ([name, value]) => [html("dt", {}, name), html("dd", {}, html("code", {}, value))];
  show(byId("repeat"), Object.entries(facts).map(entry));
}
