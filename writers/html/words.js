// Explains the Counternote word under the pointer or in focus. Arrow keys move from word to word.

let explained = null;

function explain(word) {
  explained?.removeAttribute("aria-describedby");
  explained = word;
  tooltip.hidden = !word;
  if (!word) return;
  word.setAttribute("aria-describedby", tooltip.id);
  showMeaning(word.textContent.trim(), word.dataset.meaning, word.getBoundingClientRect());
}

function wordAt(element) {
  return element?.closest("[data-meaning]") ?? null;
}

function wordBeside(word, step) {
  const words = [...document.querySelectorAll(`main .${document.body.dataset.pitch} [data-meaning]`)];
  return words[words.indexOf(word) + step];
}

// The nearest word on the next line up or down of the same block.
function wordAcross(word, step) {
  const from = word.getBoundingClientRect();
  const distance = (other) => {
    const box = other.getBoundingClientRect();
    const down = (box.top - from.top) * step;
    return down > 2 ? 1000 * down + Math.abs(box.left - from.left) : Infinity;
  };
  const others = [...word.closest("pre").querySelectorAll("[data-meaning]")];
  return others.filter((other) => distance(other) < Infinity).sort((one, other) => distance(one) - distance(other))[0];
}

const MOVES = {
  ArrowLeft: (word) => wordBeside(word, -1),
  ArrowRight: (word) => wordBeside(word, 1),
  ArrowUp: (word) => wordAcross(word, -1),
  ArrowDown: (word) => wordAcross(word, 1),
};

// On a move and not on entering, or words that scroll under a resting pointer would interrupt the keyboard.
document.addEventListener("pointermove", ({ target }) => {
  if (wordAt(target) !== explained) explain(wordAt(target));
});
document.addEventListener("focusin", ({ target }) => explain(wordAt(target)));
document.addEventListener("focusout", () => explain(null));
document.addEventListener("scroll", () => explain(explained), { capture: true, passive: true });
document.addEventListener("keydown", (event) => {
  const word = wordAt(event.target);
  if (event.key === "Escape") explain(null);
  if (word && event.key in MOVES && !event.altKey) {
    event.preventDefault();
    MOVES[event.key](word)?.focus();
  }
});
