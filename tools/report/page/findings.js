// What the audit doubts: in the whole database, and in one night.

const findingRows = () => [
  ["finding", "recordings", "symptom", "advice"],
  ...study.findings.map((one) => [one.kind, one.recordings, one.symptom, one.advice]),
];

function showFindings() {
  if (study.findings.length === 0) {
    const relief = "The audit has no finding that is not accepted.";
    return show(byId("findings"), html("p", { class: "muted" }, relief));
  }
  const example = (subject, i) => [
    i ? ", " : " ",
    button(subject, () => openSubject(study.subjects.indexOf(subject)), { class: "link" }),
  ];
  const row = ({ kind, recordings, symptom, advice, subjects }) =>
    html(
      "tr",
      {},
      html("th", { scope: "row" }, html("code", {}, kind)),
      numberField(recordings ? count(recordings) : "the study"),
      html(
        "td",
        {},
        `${symptom[0].toUpperCase()}${symptom.slice(1)}`,
        subjects.length ? [", as in", subjects.map(example)] : null,
        html("div", { class: "reading" }, `${advice.replaceAll("`", "")}.`),
      ),
    );
  const headings = [
    html("th", {}, "Finding"),
    html("th", { class: "number" }, "Recordings"),
    html("th", {}, "What they have"),
  ];
  const body = html("tbody", {}, study.findings.map(row));
  show(byId("findings"), html("table", {}, html("thead", {}, html("tr", {}, headings)), body));
  show(byId("save-findings"), csvButton("findings", findingRows));
}

function nightFindings({ findings }) {
  const item = ({ kind, symptom, detail, accepted }) =>
    html(
      "li",
      { class: accepted ? "note" : "warning" },
      html("code", {}, kind),
      `${accepted ? " (accepted)" : ""}: this night has ${symptom}${detail && `: ${detail}`}`,
    );
  const attributes = { class: "notices", id: "night-findings", "aria-label": "Audit findings" };
  return findings.length ? html("ul", attributes, findings.map(item)) : null;
}
