"use strict";
// What every part draws with. Text reaches the page only as text nodes.

const byId = (id) => document.getElementById(id);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else node.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (child !== null) node.append(child);
  return node;
}

// An attribute whose value is a function listens for the event of that name.
const html = (tag, attributes, ...children) =>
  fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function show(node, ...children) {
  node.replaceChildren();
  fill(node, {}, children);
}

const numberField = (...children) => html("td", { class: "number" }, children);
const button = (text, click, attributes = {}) =>
  html("button", { type: "button", click, ...attributes }, text);

// A drawing that may be saved carries its own colours and font.
const INK = "#1c2733";
const MUTED = "#5a6877";
const LINE = "#dde3ea";
const COHORT = "#1f6fb2";
const ACCENT = "#c2500a";
const FONT = "Helvetica, Arial, sans-serif";

function drawing(width, height, label, ...children) {
  const frame = { class: "drawing", width, height, viewBox: `0 0 ${width} ${height}`, role: "img" };
  const type = { "font-family": FONT, "font-size": 12, fill: INK };
  return svg("svg", { ...frame, ...type, "aria-label": label }, children);
}

const ruler = document.createElement("canvas").getContext("2d");

function textWidth(text, font) {
  ruler.font = font;
  return ruler.measureText(text).width;
}

// Breaks between words, and within one only where it is too wide by itself.
function wrapped(text, width, font) {
  const fits = (line) => textWidth(line.trimEnd(), font) <= width;
  const pieces = text.split(/(?<=[ _])/).flatMap((word) => (fits(word) ? [word] : [...word]));
  const lines = [""];
  for (const piece of pieces) {
    if (lines.at(-1) === "" || fits(lines.at(-1) + piece)) lines[lines.length - 1] += piece;
    else lines.push(piece);
  }
  return lines;
}
