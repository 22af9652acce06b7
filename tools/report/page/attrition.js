// How many remain after each criterion, with each criterion in words.

// Of those whom the step excludes, how many lack a value that it needs.
function undecidedAt(index) {
  const { verdicts } = data.steps[index];
  return exits.reduce((sum, exit, i) => sum + (exit === index && verdicts[i] === "?"), 0);
}

function attritionBar(sizes) {
  const parts = Object.entries(sizes).map(([kind, size]) => {
    const name = { cohort: "remaining", rest: "failed", unknown: "unknown" }[kind];
    const part = html("span", { class: kind, title: `${count(size)} ${name}` });
    part.style.width = size ? `max(2px, ${(100 * size) / total}%)` : "0";
    return part;
  });
  return html("td", { class: "chart" }, html("div", { class: "bar" }, parts));
}

function attritionRow(step, index) {
  const unknown = undecidedAt(index);
  const reading = html("div", { class: "reading" }, step.reading);
  return html(
    "tr",
    {},
    html("th", { scope: "row" }, html("b", {}, shorten(step.name, 200)), reading),
    attritionBar({ cohort: step.remaining, rest: step.excluded - unknown, unknown }),
    numberField(html("b", {}, count(step.remaining))),
    [step.excluded, step.excludedAlone, step.unknown].map((size) => numberField(count(size))),
  );
}

function attritionTable() {
  const kinds = { cohort: "remaining", rest: "failed", unknown: "unknown" };
  const key = Object.entries(kinds).map(([kind, name]) =>
    html("span", {}, html("i", { class: kind }), name),
  );
  const counts = ["Remaining", "Excluded", "Excluded alone", "Unknown"];
  const headings = [
    html("th", {}, "Criterion"),
    html("th", { class: "key chart" }, key),
    counts.map((name) => html("th", { class: "number" }, name)),
  ];
  const everyone = html(
    "tr",
    {},
    html("th", { scope: "row" }, "All recordings"),
    attritionBar({ cohort: total }),
    [html("b", {}, count(total)), "", "", ""].map((field) => numberField(field)),
  );
  const body = html("tbody", {}, everyone, data.steps.map(attritionRow));
  return html("table", {}, html("thead", {}, html("tr", {}, headings)), body);
}

const attritionRows = () => [
  ["criterion", "remaining", "excluded", "excluded_alone", "unknown", "reading"],
  ["all recordings", total, 0, 0, 0, ""],
  ...data.steps.map((s) => [s.name, s.remaining, s.excluded, s.excludedAlone, s.unknown, s.reading]),
];

function showAttrition() {
  const term = ({ signature, doc }) => [html("dt", {}, signature), html("dd", {}, meaningIn(doc))];
  show(byId("attrition"), attritionTable());
  show(byId("glossary"), data.glossary.map(term));
  show(
    byId("save-attrition"),
    svgButton("flow", flowDiagram, "Save flow diagram"),
    csvButton("attrition", attritionRows),
  );
}
