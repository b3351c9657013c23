// Joins the text, the staff, the player and the file.

let drafts = null;
let file = null;

const pane = new TextPane(textChanged, followCursor);
const staff = new StaffPane(pickOnStaff, drawNear);
const keyboard = new Keyboard((entry) => (entering = entering.then(() => enter(entry))));
let entering = Promise.resolve();

// While music plays, the lights are the player's; otherwise they follow the cursor.
const lights = {
  line: null,
  show(bar, share, verses) {
    const sounds = ({ from, to }) => from <= share && share < to;
    const lit = pane.soundsOf(bar).filter(([, word]) => sounds(word) && word.kind !== "breath");
    pane.light(lit.map(([, word]) => word));
    staff.light(bar, (note) => sounds(note) && !note.isRest, true, verses);
    if (!lit.length) return;
    // Someone who is typing, or has scrolled away, is left in peace.
    const isWatched = this.line === null || pane.isInSight(this.line);
    this.line = lit.at(-1)[0];
    const [line, latest] = lit.reduce((one, other) => (other[1].from > one[1].from ? other : one));
    if (!isWatched || performance.now() - typedAt < 2000) return;
    pane.reveal(line, latest.start);
    pane.reveal(this.line);
  },
  clear() {
    this.line = null;
    pane.light([]);
    followCursor(false);
  },
};
const player = new Player({ notes: [], bars: [] }, lights);
let pausedAt = null; // the cursor's place when playing was paused; Play goes on from the pause until it moves

function followCursor(scrolls = true) {
  const { row, touched, sound, bar } = pane.spot;
  byId("word").replaceChildren(...(touched ? [code(textOf(touched, row)), ": ", ...withCode(touched.meaning)] : []));
  keyboard.show(pane.keyboard);
  if (player.playing || isPausedHere()) return;
  if (player.from > 0) return player.stop();
  staff.light(bar, (note) => sound && isPrintOf(sound, note), scrolls);
}

const isPausedHere = () => player.from > 0 && pausedAt === pane.area.selectionStart;

// Whether something on the staff is all or part of what a word stands for.
function isPrintOf(word, { from, to, voice, grace, isRest, isChordSymbol }) {
  // Rests are joined and split as the meter wants.
  if (isRest) return word.kind === "breath" && (voice ?? word.voice) === word.voice && from < word.to && word.from < to;
  if (isChordSymbol !== (word.kind === "comp") || grace !== word.grace) return false;
  return (voice ?? word.voice) === word.voice && word.from <= from && from < word.to;
}

function pickOnStaff(bar, note, event) {
  const sounds = pane.soundsOf(bar).filter(([, word]) => word.kind !== "chant");
  const atTime = sounds.filter(([, word]) => note && word.from <= note.from && note.from < word.to);
  // In a ring, two words of one voice sound at once.
  const own = sounds.filter(([, word]) => note && isPrintOf(word, note));
  const exact = own.find(([, word]) => word.from === note.from);
  const [line, word] = exact ?? own[0] ?? atTime[0] ?? sounds[0] ?? [pane.rows.findIndex((row) => row.bar === bar)];
  pausedAt = null;
  // A finger's tap should not raise the keyboard over the staff.
  if (line >= 0) pane.moveTo(line, word?.start ?? 0, event.pointerType !== "touch");
  if (player.playing) playFromCursor();
}

// The server is asked again if the text changed while it answered.
async function enter(entry) {
  const { text, cursor, rows, area } = pane;
  const characters = (column) => [...rows[cursor.line].text.slice(0, column)].length;
  const [start, stop] = [cursor.column, cursor.column + area.selectionEnd - area.selectionStart].map(characters);
  const answer = await ask("enter", { ...entry, text, line: cursor.line, start, stop, version: checked.version });
  if (answer.failed) return notify("enter", `Not typed: ${answer.said[0][1]}.`);
  if (pane.text !== text) return enter(entry);
  dismiss("enter");
  pane.edit(answer.text, answer.line, answer.column);
}

// From the top, if the cursor is in no bar.
function playFromCursor() {
  const { bar, sound } = pane.spot;
  lights.line = null;
  if (player.bars.some(([written]) => written === bar)) player.playBar(bar, sound?.from ?? 0);
  else player.play(0);
}

async function playOrPause() {
  if (player.playing) {
    player.pause();
    pausedAt = pane.area.selectionStart;
    return;
  }
  if (playedText !== goodText) setText(byId("clock"), "Getting ready…");
  await loadSound();
  player.showState();
  if (isPausedHere()) player.play();
  else playFromCursor();
}

async function realign() {
  const { text } = pane;
  const answer = await ask("realign", { text });
  dismiss("realign");
  if (answer.failed) notify("realign", `Not realigned: ${answer.said[0][1]}.`);
  else if (pane.text === text) pane.replace(answer.text);
  else notify("realign", "Not realigned, since you typed meanwhile.");
}

function showPanel(button, isShown = byId(button).getAttribute("aria-expanded") === "false") {
  byId(byId(button).getAttribute("aria-controls")).hidden = !isShown;
  byId(button).setAttribute("aria-expanded", isShown);
}

function wireTools() {
  const actions = {
    play: playOrPause,
    stop: () => player.stop(),
    realign,
    save: () => file.save(),
    "save-as": () => askName(file.name),
    export: askHowToExport,
    new: askForTemplate,
    open: askWhatToOpen,
    piano: () => (showPanel("piano"), keyboard.scrollHome()),
    help: () => showPanel("help"),
  };
  for (const [id, action] of Object.entries(actions)) {
    byId(id).addEventListener("click", action);
    // The cursor stays in the text.
    byId(id).addEventListener("mousedown", (event) => event.preventDefault());
  }
  for (const button of document.querySelectorAll("dialog .cancel")) button.onclick = () => button.closest("dialog").close();
  byId("tempo").addEventListener("input", ({ target }) => {
    byId("rate").value = `${target.value}%`;
    player.setRate(target.value / 100);
  });
  byId("picker").addEventListener("change", async ({ target }) => {
    if (target.files[0]) await openScore(target.files[0]);
    target.value = "";
  });
  for (const type of ["dragover", "dragleave", "drop"]) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop") openDropped(event.dataTransfer);
    });
  }
  addEventListener("keydown", (event) => {
    const isCommand = (event.ctrlKey || event.metaKey) && !event.altKey;
    if (event.key === "Escape") return player.stop();
    if (isCommand && event.key.toLowerCase() === "s") event.shiftKey ? askName(file.name) : file.save();
    else if (isCommand && event.key === "Enter") playOrPause();
    else if (event.altKey && event.shiftKey && event.code === "KeyF") realign();
    else return;
    event.preventDefault();
  });
}

function linkChanged() {
  if (link.isUp) {
    dismiss("link");
    drafts.send();
    return checkText();
  }
  const message =
    "The server has stopped. What you type is kept in this browser: " +
    "run the same `cnconvert edit` command again, and it is offered back.";
  notify("link", message, { buttons: { "Download the text": () => (file.download(), linkChanged()) } });
}

const start = await ask("start");
if (start.failed) {
  notify("open", "The file cannot be opened.", start);
} else {
  showPanel("help", start.isExample && innerWidth > 800);
  showPanel("piano", innerWidth > 800 && innerHeight > 500);
  drafts = new Drafts(start);
  file = new OwnFile(pane, drafts, documentShown, offerDrafts);
  const isReload = stored(() => sessionStorage, TAB_KEY)?.address === location.pathname;
  link.onChange = linkChanged;
  await openAtStart(start);
  wireTools();
  if (!isReload) suggestSaved(start.saved);
  addEventListener("focus", offerDrafts);
  new ResizeObserver(() => goodText !== null && staff.width !== staff.reading.width && engrave()).observe(byId("systems"));
  document.body.classList.add("ready");
}
