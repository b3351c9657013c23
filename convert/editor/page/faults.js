// The list of errors and warnings under the text, with a button for each mend.

const MOST_FAULTS_LISTED = 50;

// `checkedText` is the text that the faults were found in. `problems` are the engraver's.
function listFaults(checkedText, problems) {
  const faults = pane.rows.flatMap((row, line) => row.faults.map((fault) => ({ ...fault, line })));
  faults.sort((one, other) => SEVERITIES.indexOf(one.severity) - SEVERITIES.indexOf(other.severity));
  const ofFault = ({ severity, line, start, message, mends }) => {
    const button = ([title, edits]) =>
      make("button", { className: "mend", onclick: () => mend(checkedText, edits, line, start) }, ...withCode(title));
    return faultItem(severity, `Line ${line + 1}`, message, () => pane.moveTo(line, start), mends.map(button));
  };
  const ofProblem = (message) => faultItem("warning", "Staff", message);
  // A list that is made anew between a button's press and its release would swallow the click.
  const look = JSON.stringify([faults, problems]);
  if (look === listed.look && checkedText === listed.text) return faults.length;
  listed = { look, text: checkedText };
  byId("faults").replaceChildren(...faults.slice(0, MOST_FAULTS_LISTED).map(ofFault), ...problems.map(ofProblem));
  return faults.length;
}

let listed = {};

function faultItem(className, where, message, onclick = null, buttons = []) {
  const words = make("button", { className: "message", onclick }, make("b", {}, where), ...withCode(message));
  return make("li", { className }, words, ...buttons);
}

// Its edits fit only the text that was checked.
async function mend(text, edits, line, column) {
  const answer = pane.text === text ? await ask("mend", { text, edits }) : {};
  if (answer.failed) return notify("mend", "Not mended.", answer);
  if (pane.text !== text || answer.text === undefined) return;
  const lines = answer.text.split("\n");
  const row = Math.min(line, lines.length - 1);
  pane.edit(answer.text, row, Math.min(column, lines[row].length));
  pane.area.focus({ preventScroll: true });
}
