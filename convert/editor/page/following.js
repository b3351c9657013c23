// Keeps the colours, the faults, the staff and the sound in step with the text.

const PATIENCE = 450; // milliseconds; a word that is half typed is no error yet
const BURST = 1000; // keys closer than this are one burst of typing
const SLOW_ENGRAVING = 700; // after which the staff says that it is behind
const LONG_TEXT = 12_000; // characters
const LONG_TEXT_PAUSE = 500;

let typedAt = -Infinity;
let isMusic = false;
let checked = { text: null, version: null };
let goodText = null; // that of the picture
let settledText = null; // the last with no error that was not typed over at once
let playedText = null; // that of the player's music
let staffProblems = [];
let faultTimer;

function textChanged(isTyped) {
  if (!isTyped || performance.now() - typedAt > BURST) settledText = goodText;
  typedAt = performance.now();
  if (link.isUp && staff.isLong) sketch();
  file?.changed();
  if (link.isUp) checkText();
}

function documentShown() {
  player.stop();
  player.load({ notes: [], bars: [] });
  goodText = settledText = playedText = null;
  staff.show({ title: "", composer: "", passages: [], glyphs: {}, fonts: [], isLong: false });
  pane.area.focus({ preventScroll: true });
  checkText();
}

// A tune is followed key by key. Reading a long score whole waits for a pause in the typing.
const pauseForLength = () => (pane.text.length > LONG_TEXT && goodText !== null ? LONG_TEXT_PAUSE : 0);

const checkText = coalesced(pauseForLength, async () => {
  const { text, history } = pane;
  const answer = await ask("check", { text });
  if (history !== pane.history) return; // the tab has turned to another document
  if (answer.failed) return link.isUp && notify("check", "The text cannot be checked.", answer);
  dismiss("check");
  // New errors wait for a pause, but those that were shown already stay.
  const waits = !answer.isMusic && (isMusic || !pane.showsFaults);
  isMusic = answer.isMusic;
  pane.showsFaults = !waits;
  checked = { text, version: answer.version };
  const before = pane.rows;
  pane.setRows(rowsOf(text, answer));
  // The picture is of an earlier text, whose bars a slip may have joined or split.
  if (!isMusic && goodText !== null) pane.rows.forEach((row, line) => (row.bar = before[line].bar ?? row.bar));
  clearTimeout(faultTimer);
  if (waits) faultTimer = setTimeout(showFaults, typedAt + PATIENCE - performance.now());
  else showFaults();
  if (isMusic) dismiss("realign");
  // A word that is half typed may have passed for music, and been drawn.
  const wanted = isMusic ? text : (settledText ?? goodText);
  if (isMusic || wanted !== goodText || staff.sections.some(({ isSketch }) => isSketch)) {
    goodText = wanted;
    engrave();
  }
  followCursor(false);
});

const engrave = coalesced(() => 0, async () => {
  const [text, { width, pictures, barsInSight }, { history }] = [goodText, staff, pane];
  if (text === null) return;
  const slow = setTimeout(() => isMusic && staff.tell("Engraving…"), SLOW_ENGRAVING);
  const answer = await ask("staff", { text, width, inView: barsInSight, known: [...pictures.keys()] });
  clearTimeout(slow);
  if (history !== pane.history) return;
  if (!answer.failed) staff.show({ ...answer, width }, pictures, pane.text !== checked.text);
  staffProblems = problemsOf(answer);
  staff.isBehind = Boolean(answer.failed);
  if (pane.showsFaults) showFaults();
  followCursor();
  drawNear();
  if (!staff.isLong || player.playing) loadSound();
});

const problemsOf = ({ said }) => said.filter(([severity]) => severity !== "note").map(([, message]) => message);

// Asks for one passage of a long score: as the last whole reading has it, or as a later text does.
async function draw(section, text = null) {
  const { reading } = staff;
  const pictures = new Map(section.key ? [[section.key, section.picture]] : []);
  const fields = { reading: reading.key, width: reading.width, bars: section.bars, known: [...pictures.keys()], text };
  const answer = await ask("passage", fields);
  if (answer.isForgotten) engrave();
  // A sketch is of no use once its text has been drawn from a whole reading, and a reading must not undo a sketch.
  const isLate = text === null ? section.isSketch : staff.reading !== reading && goodText === text;
  if (answer.key && !isLate) {
    staff.share(answer);
    staff.fill(section, answer, pictures, reading);
    section.isSketch = text !== null;
    followCursor(false);
  } else if (text === null && !isLate) {
    section.reading = reading;
    staffProblems = [...new Set([...staffProblems, ...problemsOf(answer)])];
    if (pane.showsFaults) showFaults();
  }
}

const drawNear = coalesced(() => 0, async () => {
  while (staff.isLong && link.isUp && staff.wanted) await draw(staff.wanted);
});

const sketch = coalesced(() => 0, async () => {
  const { line } = pane.cursor;
  const section = staff.sectionOf(pane.rows.findLast(({ bar }, index) => index <= line && bar !== null)?.bar ?? null);
  if (section) await draw(section, pane.text);
});

// A long score's sound is made only when it is to be played.
let soundLoaded = Promise.resolve();

function loadSound() {
  return (soundLoaded = soundLoaded.then(async () => {
    const text = goodText;
    const { playback } = text === null || text === playedText ? {} : await ask("playback", { text });
    if (!playback || goodText === null) return;
    playedText = text;
    player.load(playback);
  }));
}

function showFaults() {
  if (!pane.showsFaults) {
    pane.showsFaults = true;
    pane.draw();
  }
  const count = listFaults(checked.text, isMusic && link.isUp ? staffProblems : []);
  const isStale = (!isMusic || staff.isBehind) && staff.sections.length > 0;
  const isWaiting = !isMusic && !staff.sections.length && count > 0;
  staff.tell(isStale ? "The last good picture" : isWaiting ? "The staff appears once the errors are mended" : "", isStale);
}
