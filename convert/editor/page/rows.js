// The text's lines, with what the server has said of them. All knowledge of the language is the server's.
// A row is {text, bar, keyboard, words, faults}. Words and faults have `start` and `stop`; a word that sounds has `from` and `to`.

function rowsOf(text, { lines, meanings, faults, keyboards, keyboardOfLine }) {
  const word = ([start, stop, kind, meaning, from, to, voice, grace]) => {
    return { start, stop, kind, meaning: meanings[meaning], from, to, voice, grace };
  };
  const rows = text.split("\n").map((line, index) => {
    const [bar = null, ...words] = lines[index] ?? [];
    return { text: line, bar, keyboard: keyboards[keyboardOfLine[index]], words: words.map(word), faults: [] };
  });
  for (const [line, start, stop, severity, message, mends] of faults) {
    rows[line].faults.push({ start, stop, severity, message, mends });
  }
  return rows;
}

// Rows for a later text, which keep their colours where it is unchanged, until the server has seen it.
function carriedOver(rows, text) {
  const lines = text.split("\n");
  const [head, tail] = sharedEnds(rows, lines, (row, line) => row.text === line);
  const old = rows.slice(head, rows.length - tail);
  const changed = lines.slice(head, lines.length - tail).map((line, index) => edited(old[index], line));
  return [...rows.slice(0, head), ...changed, ...rows.slice(rows.length - tail)];
}

function edited(row, text) {
  if (!row) return { text, bar: null, words: [], faults: [] };
  if (row.text === text) return row;
  const [head, tail] = sharedEnds(row.text, text);
  const shift = text.length - row.text.length;
  const moved = (spans) => [
    ...spans.filter(({ stop }) => stop <= head),
    ...spans
      .filter(({ start, stop }) => stop > head && start >= row.text.length - tail)
      .map((span) => ({ ...span, start: span.start + shift, stop: span.stop + shift })),
  ];
  return { ...row, text, words: moved(row.words), faults: moved(row.faults) };
}

const SEVERITIES = ["error", "warning", "note"];
const worstOf = (faults) => SEVERITIES.find((severity) => faults.some((fault) => fault.severity === severity)) ?? "";

// The row as stretches that look alike: each [text, class, start].
function stretchesOf(row, litWords, faults) {
  const edges = [0, row.text.length, ...[...row.words, ...faults].flatMap(({ start, stop }) => [start, stop])];
  const cuts = [...new Set(edges)].sort((a, b) => a - b);
  let next = 0;
  return cuts.slice(0, -1).map((at, index) => {
    while (row.words[next]?.stop <= at) next++;
    const word = row.words[next]?.start <= at ? row.words[next] : null;
    const classes = [word?.kind, worstOf(faults.filter(covers(at))), litWords.includes(word) && "lit"];
    return [row.text.slice(at, cuts[index + 1]), classes.filter(Boolean).join(" "), at];
  });
}

const covers = (at) => ({ start, stop }) => start <= at && at < stop;

// Gives `parent` a line for each list of stretches, and leaves alone those that are right already.
function drawLines(parent, lines) {
  while (parent.childElementCount > lines.length) parent.lastChild.remove();
  lines.forEach((stretches, index) => {
    const element = parent.children[index] ?? parent.appendChild(document.createElement("div"));
    const look = JSON.stringify(stretches);
    if (element.look === look) return;
    element.look = look;
    const span = ([textContent, className, start]) => make("span", { textContent, className, start });
    element.replaceChildren(...stretches.map((stretch) => (stretch[1] ? span(stretch) : stretch[0])));
  });
}
