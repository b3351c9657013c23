// Strips of words and buttons under the toolbar. There is one at most on each topic.

const notices = new Map();

// `buttons` maps labels to what they do; each also closes the notice. `said` is as the server gives it.
function notify(topic, message, { said = [], buttons = { Close: () => {} } } = {}) {
  dismiss(topic);
  const items = said.map(([severity, text]) => make("li", {}, `${severity}: `, ...withCode(text)));
  const words = make("div", { className: "words" }, ...withCode(message), ...(items.length ? [make("ul", {}, ...items)] : []));
  const button = ([label, action]) => make("button", { onclick: () => (dismiss(topic), action()) }, label);
  notices.set(topic, byId("notices").appendChild(make("div", {}, words, ...Object.entries(buttons).map(button))));
}

function dismiss(topic) {
  notices.get(topic)?.remove();
  notices.delete(topic);
}

// A dialog of choices, each [name, description, action].
function choose(heading, choices) {
  setText(byId("choosing").querySelector("h2"), heading);
  const button = ([value, description, onclick]) => make("button", { value, onclick }, code(value), description);
  byId("choices").replaceChildren(...choices.map(button));
  byId("choosing").showModal();
}
