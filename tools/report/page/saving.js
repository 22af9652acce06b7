// Tables and drawings as files.

function saveFile(name, blob) {
  const link = html("a", { download: name, href: URL.createObjectURL(blob) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

// As qel writes it: a text that a spreadsheet would run gets a leading apostrophe.
function csvField(field) {
  if (typeof field !== "string") return String(field ?? "");
  const text = /^'*[=+\-@\t\r]/.test(field) ? `'${field}` : field;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

// `rows` and `draw` are called when the button is pressed.
function csvButton(name, rows) {
  const text = () => rows().map((row) => `${row.map(csvField).join(",")}\n`).join("");
  const save = () => saveFile(`${name}.csv`, new Blob([text()], { type: "text/csv" }));
  return button("Save CSV", save, { class: "save", "aria-label": `Save ${name}.csv` });
}

function svgButton(name, draw, text = "Save SVG") {
  // XML has no way to write a control character.
  const xml = () =>
    new XMLSerializer().serializeToString(draw()).replace(/[\0-\x08\v\f\x0e-\x1f]/g, "\uFFFD");
  const save = () => saveFile(`${name}.svg`, new Blob([xml()], { type: "image/svg+xml" }));
  return button(text, save, { class: "save", "aria-label": `Save ${name}.svg` });
}
