// The box that explains a word.

const tooltip = byId("meaning");

// Text whose parts in backquotes are code, as nodes.
function withCode(text) {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? code(part) : part));
}

const code = (text) => make("code", {}, text);

// Shows it under `box`, or above if there is no room.
function showMeaning(word, meaning, box) {
  tooltip.replaceChildren(...(word ? [code(word), ": "] : []), ...withCode(meaning));
  tooltip.hidden = false;
  tooltip.style.left = "0";
  const room = document.documentElement.clientWidth - tooltip.offsetWidth - 8;
  const below = box.bottom + 6;
  tooltip.style.left = `${Math.max(8, Math.min(box.left, room))}px`;
  tooltip.style.top = `${below + tooltip.offsetHeight < innerHeight ? below : box.top - tooltip.offsetHeight - 6}px`;
}
