// Numbers, times and names as people read them.

const count = (number) => number.toLocaleString("en-US");
const plural = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
const percent = (part, whole) => (whole ? `${((100 * part) / whole).toFixed(1)}%` : "–");
const significant = (number, digits) => String(Number(number.toPrecision(digits)));
const shorten = (text, most) =>
  [...text].length > most ? `${[...text].slice(0, most - 1).join("")}…` : text;

// From the data's form for a long list. A missing number is null.
const numbersIn = (list) => (list ? list.split(",") : []).map((field) => (field ? +field : null));

// As 01:02:03, or 01:02:03.5 if `decimals` allows.
function hms(seconds, decimals = 0) {
  const scale = 10 ** decimals;
  const units = Math.round(seconds * scale);
  const whole = Math.floor(units / scale);
  const parts = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60, whole % 60];
  const fraction = ((units % scale) / scale).toFixed(decimals).slice(1).replace(/\.?0*$/, "");
  return parts.map((part) => String(part).padStart(2, "0")).join(":") + fraction;
}

// The unit in which a column is shown, and how many of its own make one. Long times are in minutes.
const shownUnit = ({ unit, least, most }) =>
  unit === "s" && Math.max(most, -least) >= 600 ? ["min", 60] : [unit, 1];

// A library entry's comment, less the lines that are not about its meaning.
const meaningIn = (doc) => doc.split(/^(?:Needs|Source):/m)[0].replace(/\s+/g, " ").trim();

// The least of 1, 2, 5, 10, 20 and so on that is not below the size.
function roundStep(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return Number(([1, 2, 5, 10].find((step) => step * power >= size * 0.999) * power).toPrecision(1));
}

const KEYWORDS =
  "let|def|param|import|not|and|or|implies|eventually|always|once|historically|exists|forall|" +
  "in|where|overlapping|inside|starting|ending|for|if|then|else";
