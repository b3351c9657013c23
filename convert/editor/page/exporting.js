// The export dialog. A field is named for the library's option, and is shown for the formats that take it.

const exportForm = byId("exporting").querySelector("form");

async function askHowToExport() {
  const { format, parts, emphasize, verses } = exportForm.elements;
  if (!format.length) {
    format.append(...start.formats.map(([name, description]) => new Option(`${name}: ${description}`, name)));
    format.value = start.formats.some(([name]) => name === "pdf") ? "pdf" : format.value;
    format.onchange = showExportFields;
    exportForm.onsubmit = () => void exportAs(format.value, exportOptions());
  }
  // A text with errors has no choices, and its export says why.
  const choices = await ask("choices", { text: pane.text });
  const numbers = choices.verses?.length > 1 ? choices.verses : [];
  offerIn(parts, choices.parts ?? []);
  offerIn(emphasize, choices.parts ?? []);
  offerIn(verses, [...(numbers.length ? [["all", "all, in turn"]] : []), ...numbers.map((number) => [number, `only ${number}`])]);
  showExportFields();
  byId("exporting").showModal();
}

// After the first, which stands for no choice. What was chosen last time stays, if it is still there.
function offerIn(select, choices) {
  const { value } = select;
  select.replaceChildren(select.options[0], ...choices.map(([choice, name]) => new Option(name, choice)));
  select.value = value;
  select.selectedIndex = Math.max(0, select.selectedIndex);
}

const optionFields = () => [...exportForm.elements].filter(({ name }) => name && name !== "format");

function showExportFields() {
  const [, , names] = start.formats.find(([name]) => name === exportForm.elements.format.value);
  for (const field of optionFields()) {
    field.disabled = field.closest("label").hidden = !names.includes(field.name) || field.options?.length === 1;
  }
}

function exportOptions() {
  const valueOf = (field) => ({ checkbox: field.checked, number: field.valueAsNumber })[field.type] ?? field.value.trim();
  const given = optionFields().filter((field) => !field.disabled && valueOf(field));
  return Object.fromEntries(given.map((field) => [field.name, field.name === "speed" ? valueOf(field) / 100 : valueOf(field)]));
}

async function exportAs(format, options) {
  // With nothing to change, the text goes as it was typed.
  if (format === "counternote" && !Object.keys(options).length) return file.download();
  notify("export", `Exporting as ${format}…`);
  const { failed, said, name, data } = await ask("export", { text: pane.text, name: file.name, format, options });
  dismiss("export");
  if (failed) return notify("export", "Not exported.", { said });
  offer(name, new Blob([Uint8Array.from(atob(data), (char) => char.charCodeAt(0))]));
  if (said.length) notify("export", `Exported ${name}.`, { said });
}
