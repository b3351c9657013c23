// The text area, its coloured copy, and its cursor. Only the lines in sight are drawn.

const LINE = 22; // pixels, as in the style sheet
const SPARE_LINES = 4;

class TextPane {
  constructor(onChange, onCursor) {
    Object.assign(this, { onChange, onCursor, text: "", rows: carriedOver([], ""), lit: [], showsFaults: true });
    this.area = byId("text");
    this.history = new UndoHistory();
    this.area.addEventListener("input", () => this.take(true));
    this.area.addEventListener("scroll", () => this.draw(), { passive: true });
    this.area.addEventListener("keydown", (event) => this.press(event));
    this.area.addEventListener("beforeinput", (event) => {
      if (event.inputType.startsWith("history")) this.travel(event, event.inputType === "historyUndo");
    });
    this.area.addEventListener("pointermove", (event) => this.explainAt(event));
    for (const type of ["pointerleave", "keydown", "scroll"]) {
      this.area.addEventListener(type, () => (tooltip.hidden = true));
    }
    document.addEventListener("selectionchange", () => document.activeElement === this.area && onCursor());
    new ResizeObserver(() => this.resized()).observe(this.area);
  }

  // A list of errors that opens under the text must not hide the line that is being typed.
  resized() {
    const hidden = (this.cursor.line + 2) * LINE - this.area.scrollTop - this.area.clientHeight;
    if (hidden > 0 && hidden <= this.height - this.area.clientHeight + LINE) this.area.scrollTop += hidden;
    this.height = this.area.clientHeight;
    this.draw();
  }

  begin(text, history = new UndoHistory()) {
    this.history = history;
    this.rows = carriedOver([], "");
    this.area.value = text;
    this.area.readOnly = false;
    this.area.setSelectionRange(0, 0);
    this.area.scrollTo(0, 0);
    this.adopt();
  }

  // As one step that can be undone.
  replace(text) {
    this.keepingCursor(() => this.take(false, text, true));
  }

  // The same, with the cursor at the change.
  edit(text, line, column) {
    this.keepingCursor(() => this.take(false, text));
    this.moveTo(line, column, false);
  }

  // The cursor stays on its line, after as many letters and signs as before, and before a word if it was.
  keepingCursor(change) {
    const { line, column } = this.cursor;
    const { text } = this.rows[line];
    const signs = text.slice(0, column).replace(/\s/g, "").length;
    const { scrollTop, scrollLeft } = this.area;
    change();
    const row = Math.min(line, this.rows.length - 1);
    const starts = [...this.rows[row].text.matchAll(/\S/g)].map(({ index }) => index);
    const isBeforeSign = /\S/.test(text[column] ?? "") && signs < starts.length;
    this.place(row, isBeforeSign ? starts[signs] : (starts[Math.min(signs, starts.length) - 1] ?? -1) + 1);
    this.area.scrollTo(scrollLeft, scrollTop);
  }

  take(isTyped, text = null, keepsCursor = false) {
    const before = this.text;
    if (text !== null) this.area.value = text;
    if (this.area.value === before) return;
    this.adopt();
    this.history.record(before, this.text, isTyped, keepsCursor);
    this.onChange(isTyped);
  }

  adopt() {
    this.text = this.area.value;
    this.setRows(this.rows);
  }

  // `rows` may be of an earlier text.
  setRows(rows) {
    this.rows = carriedOver(rows, this.text);
    this.draw();
  }

  press(event) {
    const key = event.key.toLowerCase();
    if ((event.ctrlKey || event.metaKey) && !event.altKey && (key === "z" || key === "y")) {
      this.travel(event, key === "z" && !event.shiftKey);
    } else if (key === "enter" && !event.ctrlKey && !event.metaKey && !event.isComposing) {
      const { line, column } = this.cursor;
      event.preventDefault();
      // Unlike setting the value, this scrolls to the cursor.
      document.execCommand("insertText", false, "\n" + this.rows[line].text.slice(0, column).match(/^\s*/)[0]);
    }
  }

  travel(event, isUndo) {
    event?.preventDefault();
    const [text, cursor] = (isUndo ? this.history.undo(this.text) : this.history.redo(this.text)) ?? [];
    if (text === undefined) return;
    this.keepingCursor(() => {
      this.area.value = text;
      this.adopt();
    });
    if (cursor !== null) this.area.setSelectionRange(cursor, cursor);
    this.reveal(this.cursor.line);
    this.onChange(false);
  }

  get cursor() {
    let column = this.area.selectionStart;
    let line = 0;
    while (line < this.rows.length - 1 && column > this.rows[line].text.length) column -= this.rows[line++].text.length + 1;
    return { line, column };
  }

  place(line, column) {
    const index = this.rows.slice(0, line).reduce((sum, row) => sum + row.text.length + 1, column);
    this.area.setSelectionRange(index, index);
  }

  moveTo(line, column, focuses = true) {
    this.place(line, column);
    if (focuses) this.area.focus({ preventScroll: true });
    this.reveal(line, column);
    this.onCursor();
  }

  widthOf(text) {
    this.ruler ??= document.createElement("canvas").getContext("2d");
    const { fontSize, fontFamily } = getComputedStyle(this.area);
    this.ruler.font = `${fontSize} ${fontFamily}`;
    return this.ruler.measureText(text).width;
  }

  isInSight(line) {
    const top = line * LINE - this.area.scrollTop;
    return top >= 0 && top + 2 * LINE <= this.area.clientHeight;
  }

  reveal(line, column = null) {
    if (!this.isInSight(line)) this.area.scrollTop = line * LINE - this.area.clientHeight / 3;
    if (column === null) return;
    const x = this.widthOf(this.rows[line].text.slice(0, column));
    const { scrollLeft, clientWidth } = this.area;
    if (x < scrollLeft || x > scrollLeft + clientWidth - 60) this.area.scrollLeft = x - clientWidth / 3;
  }

  // That of the voice in which a key would type: the one at the cursor, or away from every bar, the last bar's first.
  get keyboard() {
    const { line } = this.cursor;
    const { bar } = this.rows[line];
    const above = this.rows.findLast((row, index) => row.keyboard && index <= line);
    if (bar !== null && above?.bar === bar) return above.keyboard;
    const wanted = bar ?? this.rows.findLast((row) => row.keyboard)?.bar;
    return (this.rows.find((row) => row.keyboard && row.bar === wanted) ?? above)?.keyboard;
  }

  // What the cursor is at: its bar, the word that it touches, and the last sound that starts before it on its line.
  get spot() {
    const { line, column } = this.cursor;
    const row = this.rows[line];
    const touched = row.words.findLast(({ start, stop, meaning }) => meaning && start <= column && column <= stop);
    const sounds = row.words.filter(({ from }) => from !== undefined);
    // Signs before a sound, such as a slur or a tweak, go with it.
    const groupStart = row.text.slice(0, column).search(/\S*$/);
    const before = sounds.findLast(({ start }) => start <= column);
    const isAmongSigns = before?.stop <= groupStart && /\S/.test(row.text[column] ?? "");
    const sound = (isAmongSigns && sounds.find(({ start }) => start > column)) || before || sounds[0];
    return { row, line, touched, sound, bar: row.bar };
  }

  // Every word of a bar that sounds, as [line, word].
  soundsOf(bar) {
    const found = [];
    this.rows.forEach((row, line) => {
      if (row.bar === bar) found.push(...row.words.filter(({ from }) => from !== undefined).map((word) => [line, word]));
    });
    return found;
  }

  light(words) {
    if (words.length === this.lit.length && words.every((word, index) => word === this.lit[index])) return;
    this.lit = words;
    this.draw();
  }

  draw() {
    const { scrollTop, scrollLeft, clientHeight } = this.area;
    const first = Math.max(0, Math.floor(scrollTop / LINE) - SPARE_LINES);
    const rows = this.rows.slice(first, first + Math.ceil(clientHeight / LINE) + 2 * SPARE_LINES);
    this.firstDrawn = first;
    drawLines(byId("colours"), rows.map((row) => stretchesOf(row, this.lit, this.faultsOf(row))));
    drawLines(byId("numbers"), rows.map((row, index) => [[String(first + index + 1), worstOf(this.faultsOf(row))]]));
    byId("colours").style.translate = `${-scrollLeft}px ${first * LINE - scrollTop}px`;
    byId("numbers").style.translate = `0 ${first * LINE - scrollTop}px`;
  }

  faultsOf(row) {
    return this.showsFaults ? row.faults : [];
  }

  explainAt({ clientX, clientY, buttons }) {
    tooltip.hidden = true;
    const span = document.elementsFromPoint(clientX, clientY).find((element) => element.matches("#colours span"));
    if (!span || buttons) return;
    const row = this.rows[this.firstDrawn + [...byId("colours").children].indexOf(span.parentNode)];
    const faults = this.faultsOf(row).filter(covers(span.start));
    const word = row.words.find(covers(span.start));
    if (faults.length) showMeaning("", faults.map(({ message }) => message).join("\n"), span.getBoundingClientRect());
    else if (word?.meaning) showMeaning(textOf(word, row), word.meaning, span.getBoundingClientRect());
  }
}

const textOf = (word, row) => row.text.slice(word.start, word.stop);
