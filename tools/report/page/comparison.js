// The cohort beside the rest: its measures, and then its covariates.

// The difference of the means, over the root of the mean of the variances; null if there is none.
function standardizedDifference([a, b]) {
  const spread = a && b ? Math.sqrt((a.variance + b.variance) / 2) : 0;
  return spread > 0 ? (a.mean - b.mean) / spread : null;
}

const groupsOf = (column) => [column.cohort, column.rest];
const signed = (difference) => difference?.toFixed(2).replace("-", "−") ?? "–";

// The column with its numbers in the unit that is shown.
function converted(column) {
  const [unit, size] = shownUnit(column);
  const convert = (group) => ({
    ...group,
    mean: group.mean / size,
    deviation: group.deviation === null ? null : group.deviation / size,
    quartiles: group.quartiles.map((quartile) => quartile / size),
  });
  const [cohort, rest] = groupsOf(column).map(convert);
  return { ...column, unit, least: column.least / size, most: column.most / size, cohort, rest };
}

function comparedColumns() {
  const of = (isMeasure) => data.columns.filter((column) => column.isMeasure === isMeasure);
  return [...of(true), ...of(false)].map(converted);
}

const numericDifference = (column) =>
  standardizedDifference(
    groupsOf(column).map(({ mean, deviation }) =>
      deviation === null ? null : { mean, variance: deviation ** 2 },
    ),
  );

// Each has its name, its size and share in both groups, and their difference.
function levelsOf(column) {
  const { levels, otherLevels } = column;
  const groups = groupsOf(column);
  const level = (name, sizes) => {
    const shares = groups.map((group, side) => sizes[side] / (group.known || 1));
    const moments = shares.map((mean, side) =>
      groups[side].known ? { mean, variance: mean * (1 - mean) } : null,
    );
    return { name, sizes, shares, difference: standardizedDifference(moments) };
  };
  const listed = levels.map((name, i) => level(name, groups.map((group) => group.counts[i])));
  if (otherLevels === 0) return listed;
  const others = groups.map((group) => group.counts.reduce((left, n) => left - n, group.known));
  const name = plural(otherLevels, levels.length ? "other value" : "distinct value");
  return [...listed, level(name, others)];
}

// The cohort's shares rise from the middle line, and the rest's hang from it.
function histogram({ cohort, rest, least, most }) {
  const shares = [cohort, rest].map((group) => group.counts.map((n) => n / (group.known || 1)));
  const scale = 19 / (Math.max(...shares.flat()) || 1);
  const bars = (kind, side) =>
    shares[side].map((share, bin) => {
      const height = share * scale;
      return svg("rect", { class: kind, x: 6 * bin, y: side ? 21 : 20 - height, width: 5, height });
    });
  const label = `Histograms from ${significant(least, 4)} to ${significant(most, 4)}`;
  const attributes = { viewBox: "0 0 96 40", role: "img", "aria-label": label };
  return svg("svg", attributes, svg("title", {}, label), bars("cohort", 0), bars("rest", 1));
}

function shareBars(shares) {
  const bar = (kind, side) =>
    svg("rect", { class: kind, y: 7 * side, width: 96 * shares[side], height: 6 });
  const attributes = { viewBox: "0 0 96 13", "aria-hidden": true };
  return svg("svg", attributes, bar("cohort", 0), bar("rest", 1));
}

function detailRow(name, fields, chart = null) {
  const heading = html("th", { scope: "row" }, name);
  return html("tr", { class: "detail" }, heading, fields.map((field) => numberField(field)), chart);
}

function numericRows(column) {
  // About three digits of the range, whatever its unit.
  const range = column.most - column.least || 100;
  const decimals = Math.min(10, Math.max(range < 1000 ? 1 : 0, 2 - Math.floor(Math.log10(range))));
  const fixed = (number) => (number === null ? "–" : number.toFixed(decimals));
  const isWhole = groupsOf(column).every(({ quartiles }) => quartiles.every(Number.isInteger));
  const short = isWhole ? String : fixed;
  const means = groupsOf(column).map((group) =>
    group.known ? `${fixed(group.mean)} (${fixed(group.deviation)})` : "–",
  );
  const medians = groupsOf(column).map(({ known, quartiles: [low, median, high] }) =>
    known ? `${short(median)} [${short(low)}, ${short(high)}]` : "–",
  );
  const chart = html("td", { class: "chart", rowspan: 2 }, histogram(column));
  return [
    detailRow("mean (SD)", [...means, signed(numericDifference(column))], chart),
    detailRow("median [IQR]", [...medians, ""]),
  ];
}

function levelRows(column) {
  const groups = groupsOf(column);
  return levelsOf(column).map(({ name, sizes, shares, difference }) => {
    const texts = sizes.map((size, side) => `${count(size)} (${percent(size, groups[side].known)})`);
    const chart = html("td", { class: "chart" }, shareBars(shares));
    return detailRow(name, [...texts, signed(difference)], chart);
  });
}

function columnRows(column) {
  const missing = groupsOf(column).map((group) => group.missing);
  const absent = column.isMeasure ? "unknown" : column.numeric ? "no number" : "missing";
  const unit = column.unit ? html("span", { class: "muted" }, `, ${column.unit}`) : null;
  return [
    html("tr", {}, html("th", { colspan: 5 }, html("b", {}, column.name), unit)),
    (column.numeric ? numericRows : levelRows)(column),
    missing.some(Boolean) ? detailRow(absent, missing.map(count)) : null,
  ];
}

function comparisonRows() {
  const rowsOf = (column) => {
    const row = (statistic, fields, difference = null) =>
      [column.name, column.unit, statistic, ...fields, difference];
    const of = (read) => groupsOf(column).map((group) => (group.known ? read(group) : null));
    const numbers = () => [
      row("mean", of((group) => group.mean), numericDifference(column)),
      row("sd", of((group) => group.deviation)),
      ...["q1", "median", "q3"].map((name, i) => row(name, of((group) => group.quartiles[i]))),
    ];
    const levels = () =>
      levelsOf(column).map(({ name, sizes, difference }) => row(`n: ${name}`, sizes, difference));
    return [
      row("known", groupsOf(column).map((group) => group.known)),
      row("missing", groupsOf(column).map((group) => group.missing)),
      ...(column.numeric ? numbers() : levels()),
    ];
  };
  const headings = ["variable", "unit", "statistic", "cohort", "rest", "smd"];
  return [headings, ...comparedColumns().flatMap(rowsOf)];
}

function showComparison() {
  const panel = byId("comparison");
  show(byId("save-comparison"), data.columns.length ? csvButton("comparison", comparisonRows) : null);
  if (data.columns.length === 0) {
    const advice = "There are no measures or covariates. qel import --covariates attaches some.";
    return show(panel, html("p", { class: "muted" }, advice));
  }
  const heading = (...children) => html("th", { class: "number" }, children);
  const headings = [
    html("td", {}),
    heading(html("i", { class: "cohort" }), `Cohort, ${count(cohortSize)}`),
    heading(html("i", { class: "rest" }), `Rest, ${count(total - cohortSize)}`),
    heading(html("abbr", { title: "Standardized mean difference" }, "SMD")),
    html("td", { class: "chart" }),
  ];
  const body = html("tbody", {}, comparedColumns().map(columnRows));
  show(panel, html("table", {}, html("thead", {}, html("tr", {}, headings)), body));
}
