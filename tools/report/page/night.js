// One subject: its verdicts, and its timeline with the controls and the witness.

const TIMELINE_HELP =
  "Drag to move. Double-click, Ctrl and the wheel, or + and − zoom. Point at an event to read it.";
const LISTED_MARKS = 100;

// The timeline on show, if any.
let timeline = null;

// About four digits, or more if rounding would hide a near miss: 14.998 must not read as 15.
function brief(value, rival) {
  let decimals = Math.min(12, Math.max(1, 3 - Math.floor(Math.log10(Math.abs(value) || 1))));
  const hides = () => value !== rival && value.toFixed(decimals) === rival?.toFixed(decimals);
  while (decimals < 15 && hides()) decimals++;
  return String(Number(value.toFixed(decimals)));
}

// As "ahi (21.4 events/h) ≥ 15". A constant is in the unit of the side that it faces.
function comparisonWithValues({ left, sign, right }, values) {
  const side = ({ text, column, constant }, other) => {
    if (column === null && (constant === null || Number(text) === constant)) return text;
    const facing = data.columns[column ?? other.column];
    const [unit, size] = facing ? shownUnit(facing) : ["", 1];
    const [value, rival] = [{ column, constant }, other].map((one) => {
      const own = one.column === null ? one.constant : values[one.column];
      return typeof own === "number" ? own / size : own;
    });
    const near = typeof rival === "number" ? rival : undefined;
    const words = typeof value === "number" ? `${brief(value, near)} ${unit}`.trim() : value;
    return [shorten(text, 80), " (", html("b", {}, shorten(words ?? "unknown", 40)), ")"];
  };
  return html("span", { class: "compared" }, side(left, right), ` ${sign} `, side(right, left));
}

function verdictList(index, values) {
  const kinds = { y: ["met", "✓ "], n: ["failed", "✗ failed "], "?": ["undecided", "? unknown "] };
  const item = ({ name, verdicts, comparisons }) => {
    const [kind, sign] = kinds[verdicts[index]];
    const parts = comparisons.map((one, i) => [i ? "; " : "", comparisonWithValues(one, values)]);
    const isAllOfIt =
      comparisons.length === 1 &&
      name.startsWith(comparisons[0].left.text) &&
      name.endsWith(comparisons[0].right.text);
    const heading = isAllOfIt ? null : [shorten(name, 80), parts.length ? ": " : ""];
    return html("li", { class: kind }, sign, heading, parts);
  };
  return html("ul", { class: "verdicts", "aria-label": "Criteria" }, data.steps.map(item));
}

function listenToKeys() {
  const span = () => timeline.to - timeline.from;
  const actions = {
    "+": () => timeline.zoom(1 / 2),
    "=": () => timeline.zoom(1 / 2),
    "-": () => timeline.zoom(2),
    0: () => timeline.view(0, timeline.length),
    w: () => timeline.night.witness.length && timeline.frame(timeline.night.witness),
    ArrowLeft: () => timeline.move(-span() / 4),
    ArrowRight: () => timeline.move(span() / 4),
  };
  timeline.node.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || !actions[event.key]) return;
    event.preventDefault();
    actions[event.key]();
  });
}

function listenToPointer(readout) {
  const { node } = timeline;
  const place = (event) => {
    const box = node.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  };
  const time = (event) => timeline.timeAt(place(event)[0]);
  let held = null;
  fill(node, {
    pointerdown(event) {
      held = time(event);
      node.setPointerCapture(event.pointerId);
    },
    lostpointercapture: () => (held = null),
    pointermove(event) {
      if (held !== null) timeline.move(held - time(event));
      else show(readout, timeline.describe(...place(event)) ?? TIMELINE_HELP);
    },
    dblclick: (event) => timeline.zoom(1 / 4, time(event)),
    wheel(event) {
      // The plain wheel scrolls the page. A pinch on a touchpad comes with ctrlKey.
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      timeline.zoom(event.deltaY > 0 ? 1.25 : 0.8, time(event));
    },
  }, []);
}

function timelineControls({ witness }) {
  const control = (id, text, click) => button(text, click, { id });
  return html(
    "div",
    { class: "controls" },
    control("zoom-in", "Zoom in", () => timeline.zoom(1 / 2)),
    control("zoom-out", "Zoom out", () => timeline.zoom(2)),
    control("whole-night", "Whole night", () => timeline.view(0, timeline.length)),
    witness.length ? control("to-mark", "Go to the witness", () => timeline.frame(witness)) : null,
    timeline.range,
  );
}

function witnessTable({ witness }) {
  if (witness.length === 0) {
    const reason = "No event is marked: counts, covariates and the clock need no witness.";
    return html("p", { class: "hint" }, reason);
  }
  const row = (mark) => {
    const click = () => timeline.frame([mark]);
    const fields = [
      mark.label,
      mark.holds ? "holds" : "is absent",
      timeline.clockAt(mark.start, 3),
      mark.exact,
      button("Show", click),
    ];
    return html("tr", {}, fields.map((field) => html("td", {}, field)));
  };
  const headings = ["★ Witness", "", "From", "Seconds after the start", ""];
  const unlisted = witness.length - LISTED_MARKS;
  return [
    html(
      "table",
      { id: "witness" },
      html("thead", {}, html("tr", {}, headings.map((text) => html("th", {}, text)))),
      html("tbody", {}, witness.slice(0, LISTED_MARKS).map(row)),
    ),
    unlisted > 0 ? html("p", { class: "hint" }, `${count(unlisted)} more are marked.`) : null,
  ];
}

function subjectHeading(index, values) {
  const exit = data.steps[exits[index]];
  const facts = data.columns.flatMap(({ name, isMeasure }, i) =>
    isMeasure || values[i] === null ? [] : [shorten(`${name} ${values[i]}`, 40)],
  );
  if (simulation) facts.unshift(`in ${percent(shareOf(index), 1)} of replicates`);
  const status = exit ? `excluded by ${shorten(exit.name, 60)}` : "in the cohort";
  return [
    html(
      "h3",
      {},
      html("bdi", {}, study.subjects[index]),
      html("span", { class: exit ? "out" : "in" }, status),
    ),
    html("p", { class: "hint facts" }, facts.join(" · ")),
  ];
}

// `values` has one for each of data.columns. With no night, `excuse` says why.
function showNight(index, { values, night, excuse }) {
  const heading = [subjectHeading(index, values), verdictList(index, values)];
  const earlier = timeline;
  timeline = night ? new Timeline(night) : null;
  if (!night) return show(byId("night"), heading, html("p", { class: "muted" }, excuse));
  if (earlier?.night.index === index) Object.assign(timeline, { from: earlier.from, to: earlier.to });
  const readout = html("p", { class: "hint readout" }, TIMELINE_HELP);
  const witness = exits[index] === IN_COHORT ? witnessTable(night) : null;
  const drawn = [timelineControls(night), timeline.node, readout, witness];
  show(byId("night"), heading, nightFindings(night), drawn);
  listenToKeys();
  listenToPointer(readout);
  timeline.draw();
}

addEventListener("resize", () => timeline?.draw());
