// The simulation of other scorers: the range of the cohort's size, and who is least sure.

// The one on show, with `matches` as numbers; null if there is none.
let simulation = null;

const shareOf = (index) => simulation.matches[index] / simulation.sizes.length;

function sizeHistogram(width) {
  const { sizes } = simulation;
  const least = Math.min(sizes[0], cohortSize);
  const most = Math.max(sizes.at(-1), cohortSize);
  const bin = Math.ceil((most - least + 1) / 40);
  const counts = new Array(Math.floor((most - least) / bin) + 1).fill(0);
  for (const size of sizes) counts[Math.floor((size - least) / bin)]++;
  const range = { least: least - bin - 0.5, most: least + (counts.length + 1) * bin - 0.5 };
  const frame = { width, height: 150, ...range, highest: 1.2 * Math.max(...counts), finest: 1 };
  const { x, y, axes } = chartFrame(frame);
  const bar = (n, i) => {
    const left = x(least + i * bin - 0.5);
    const size = { width: x(bin) - x(0) - 1, height: y(0) - y(n) };
    return svg("rect", { x: left + 0.5, y: y(n), ...size, fill: COHORT });
  };
  const isRight = x(cohortSize) > width / 2;
  const place = { x: x(cohortSize) + (isRight ? -5 : 5), "text-anchor": isRight ? "end" : "start" };
  return drawing(
    width,
    150,
    "How many replicates gave a cohort of each size",
    axes,
    counts.map(bar),
    svg("path", { d: `M${x(cohortSize)} 0V${y(0)}`, stroke: ACCENT, "stroke-width": 2 }),
    svg("text", { ...place, y: 9, "font-size": 11, fill: ACCENT }, "as scored"),
  );
}

function leastSureTable() {
  const LISTED = 6;
  const doubt = (i) => (exits[i] === IN_COHORT ? 1 - shareOf(i) : shareOf(i));
  const unsure = [...exits.keys()].filter((i) => doubt(i) > 0).sort((a, b) => doubt(b) - doubt(a));
  if (unsure.length === 0) return html("p", { class: "muted" }, "No subject ever changes sides.");
  const row = (i) =>
    html(
      "tr",
      {},
      html("td", {}, button(study.subjects[i], () => openSubject(i), { class: "link" })),
      html("td", {}, exits[i] === IN_COHORT ? "in" : "out"),
      numberField(percent(shareOf(i), 1)),
    );
  const headings = [
    html("th", {}, `Least sure, of ${count(unsure.length)} who change`),
    html("th", {}, "As scored"),
    html("th", { class: "number" }, "In the cohort"),
  ];
  const body = html("tbody", {}, unsure.slice(0, LISTED).map(row));
  return html("table", {}, html("thead", {}, html("tr", {}, headings)), body);
}

const shareRows = () => [
  ["subject", "member", "share"],
  ...[...exits.keys()]
    .filter((i) => exits[i] === IN_COHORT || shareOf(i) > 0)
    .map((i) => [study.subjects[i], exits[i] === IN_COHORT, shareOf(i)]),
];

function showJitter(given) {
  simulation = given && { ...given, matches: numbersIn(given.matches) };
  if (!simulation) return [byId("jitter"), byId("save-jitter")].forEach((node) => show(node));
  const { sizes, time, seed } = simulation;
  const steady = exits.filter((exit, i) => exit === IN_COHORT && shareOf(i) === 1).length;
  const summary = html(
    "p",
    {},
    `With the start and end of each event moved at random by up to ${time} s, the cohort has `,
    html("b", {}, `${count(sizes[0])} to ${count(sizes.at(-1))}`),
    ` recordings (median ${count(sizes[(sizes.length - 1) >> 1])}) in `,
    `${plural(sizes.length, "simulated replicate")}, seed ${seed}. `,
    `Of the ${count(cohortSize)} as scored, ${count(steady)} stay in all of them.`,
  );
  const caption = html("p", { class: "hint" }, "Replicates, by the size of their cohort");
  const chart = html("div", {}, sizeHistogram(400), caption);
  show(byId("jitter"), summary, html("div", { class: "halves" }, chart, leastSureTable()));
  show(
    byId("save-jitter"),
    svgButton("jitter", () => sizeHistogram(400)),
    csvButton("jitter", shareRows),
  );
}
