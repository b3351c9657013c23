// The ways to a document: the start, a draft, a file of the folder, a template, and a score from anywhere.

const MOST_FILES_SUGGESTED = 3;

// This tab's document from before a reload; or else the one that the command named, with its latest draft.
async function openAtStart(start) {
  const waiting = await drafts.all();
  const before = stored(() => sessionStorage, TAB_KEY);
  const own = before?.address === location.pathname ? before : null;
  const isOfStart = ({ name, origin, isInUse }) => name === start.name && origin === start.origin && !isInUse;
  const draft = waiting.find(own ? ({ id }) => id === own.id : isOfStart);
  if (draft) {
    await restore(draft, own ? own.base : start.version === "" ? start.text : null);
    if (own || pane.text === file.base || notices.has("disk")) return;
    const startAfresh = async () => {
      const left = await file.show(start);
      if (left.draft) await discard(left.draft);
    };
    return notify("open", "Your unsaved text is back.", { buttons: { "Discard it": startAfresh, Close: () => {} } });
  }
  if (typeof own?.base === "string") return file.show({ ...own, text: own.base });
  if (own?.version) {
    const found = await ask("disk", { name: own.name, version: "" });
    if (found.version) return file.show({ ...found, name: own.name });
  }
  await file.show(start);
  if (start.origin) notify("open", `This is ${start.origin} as text. Saving writes it to ${start.name}.`, start);
  else if (start.said.length) notify("open", `Saving writes ${start.name} in UTF-8.`, start);
}

// A draft that another tab is typing in is copied, and left to that tab.
function restore(draft, base = null) {
  const isAtHome = draft.folder === drafts.folder;
  return file.show({ ...draft, version: isAtHome ? draft.version : "", base, draft: draft.isInUse ? null : draft });
}

function suggestSaved(names) {
  const others = names.filter((name) => name !== file.name).slice(0, MOST_FILES_SUGGESTED);
  const buttons = Object.fromEntries(others.map((name) => [`Open ${name}`, () => openSaved(name)]));
  if (others.length) notify("saved", "This folder has work that you saved before.", { buttons: { ...buttons, Close: () => {} } });
}

const putOff = new Set(); // the ids of drafts that are to wait for the next start

const offerDrafts = coalesced(() => 0, async () => {
  const waiting = (await drafts.all()).filter(({ id, isInUse }) => !isInUse && !putOff.has(id));
  const topics = new Map(waiting.map((draft) => [`draft ${draft.id} ${draft.time}`, draft]));
  [...notices.keys()].filter((topic) => topic.startsWith("draft ") && !topics.has(topic)).forEach(dismiss);
  for (const [topic, draft] of topics) {
    const buttons = {
      Restore: () => restore(draft),
      Discard: () => discard(draft),
      Later: () => putOff.add(draft.id),
    };
    if (!notices.has(topic)) notify(topic, `Unsaved text of ${described(draft)}.`, { buttons });
  }
});

async function discard(draft) {
  await drafts.forget(draft);
  const buttons = { Undo: () => restore(draft), Close: () => {} };
  notify("discarded", `Discarded the unsaved text of ${described(draft)}.`, { buttons });
}

function described({ name, origin, folder, time, text }) {
  const title = text.match(/^(?:TITLE|SCORE|TRACK): *(.{1,60})/m)?.[1];
  const when = new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const details = [title && `“${title}”`, origin && `made from ${origin}`, folder !== drafts.folder && `once in ${folder}`];
  return `${name} (${[...details, when].filter(Boolean).join(", ")})`;
}

// Shows a document, with a notice whose Undo leads back to the one before.
async function turnTo(next, message, said = []) {
  const left = await file.show(next);
  dismiss("saved");
  notify("open", message, { said, buttons: { Undo: () => file.show(left), Close: () => {} } });
}

async function openSaved(name) {
  const found = await ask("disk", { name, version: "" });
  if (found.version) await turnTo({ ...found, name }, `Opened ${name}.`, found.said);
  else notify("open", found.failed ? `${name} cannot be opened.` : `${name} is gone from the disk.`, found);
}

async function openTemplate(template) {
  const answer = await ask("template", { template });
  if (answer.failed) notify("open", "The template cannot be opened.", answer);
  else await turnTo(answer, `A new piece. Saving writes it to ${answer.name}.`);
}

function openDropped({ items, files }) {
  const [first, ...others] = files;
  if (items[0]?.webkitGetAsEntry()?.isDirectory) return notify("open", `${first.name} is a folder. Drop a score from it.`);
  dismiss("others");
  const names = others.map(({ name }) => name).join(", ");
  if (names) notify("others", `A tab holds one piece, so only ${first.name} is opened, and not ${names}.`);
  if (first) openScore(first);
}

async function openScore(chosen, format = null) {
  if (chosen.size > start.mostBytes) return notify("open", `${chosen.name} is too large; see \`--limit file-size=N\`.`);
  notify("open", `Converting ${chosen.name}…`);
  const address = await new Promise((resolve) => {
    const reader = Object.assign(new FileReader(), { onloadend: () => resolve(reader.result) });
    reader.readAsDataURL(chosen.slice());
  });
  const data = address?.split(",")[1];
  if (!data) return notify("open", `${chosen.name} cannot be opened: it is empty, or no file.`);
  const answer = await ask("import", { name: chosen.name, data, format });
  if (answer.isUnknown) {
    const choices = start.readable.map(([name, description]) => [name, description, () => openScore(chosen, name)]);
    const buttons = { "Choose its format": () => choose(`Open ${chosen.name} as`, choices), Close: () => {} };
    notify("open", `${chosen.name} does not look like any format that can be read.`, { buttons });
  } else if (answer.failed) notify("open", `${chosen.name} cannot be opened.`, answer);
  else if (answer.version) await turnTo(answer, `Opened ${answer.name}.`, answer.said);
  else await turnTo(answer, `This is ${chosen.name} as text. Saving writes it to ${answer.name}.`, answer.said);
}

async function askWhatToOpen() {
  const { pieces = [] } = await ask("pieces");
  const waiting = (await drafts.all()).filter(({ isInUse }) => !isInUse);
  const formats = [...new Set(start.readable.map(([name]) => name.split("-")[0]))].join(", ");
  choose("Open", [
    ["Browse…", `a score from anywhere: ${formats}`, () => byId("picker").click()],
    ...waiting.map((draft) => ["Unsaved", described(draft), () => restore(draft)]),
    ...pieces.map((name) => [name, "in this folder", () => openSaved(name)]),
  ]);
}

function askForTemplate() {
  choose("A new piece", start.templates.map(([name, description]) => [name, description, () => openTemplate(name)]));
}

function askName(name) {
  const field = byId("new-name");
  field.value = name;
  setText(byId("folder"), drafts.folder);
  byId("naming").querySelector("form").onsubmit = () => {
    const typed = field.value.trim();
    file.save(typed === file.name || /\.cn$/i.test(typed) ? typed : `${typed}.cn`);
  };
  byId("naming").showModal();
  field.setSelectionRange(0, name.replace(/\.cn$/i, "").length);
}
