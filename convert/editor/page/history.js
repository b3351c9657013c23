// Undo and redo. The browser's own forgets everything when a script replaces the text, as realigning does.

const ONE_STEP = 700; // milliseconds within which typing is undone together

// How many items two texts or lists share at their start, and then at their end.
function sharedEnds(one, other, same = (a, b) => a === b) {
  const most = Math.min(one.length, other.length);
  let head = 0;
  let tail = 0;
  while (head < most && same(one[head], other[head])) head++;
  while (tail < most - head && same(one[one.length - 1 - tail], other[other.length - 1 - tail])) tail++;
  return [head, tail];
}

class UndoHistory {
  constructor() {
    // A step is a list of changes, each [start, removed, inserted].
    this.done = [];
    this.undone = [];
    this.typedAt = -Infinity;
  }

  // A step that `keepsCursor` leaves the cursor on its word when it is undone, as when it was done.
  record(before, after, isTyped, keepsCursor) {
    const [head, tail] = sharedEnds(before, after);
    // A slice would keep its whole text alive.
    const middle = (text) => structuredClone(text.slice(head, text.length - tail));
    const change = [head, middle(before), middle(after)];
    if (isTyped && performance.now() - this.typedAt < ONE_STEP) this.done.at(-1).push(change);
    else this.done.push(Object.assign([change], { keepsCursor }));
    this.typedAt = isTyped && !change[2].includes("\n") ? performance.now() : -Infinity;
    this.undone = [];
  }

  // Each gives [text, cursor], or null if there is no such step. The cursor is null if it is to be kept.
  undo(text) {
    return this.replay(text, this.done, this.undone);
  }

  redo(text) {
    return this.replay(text, this.undone, this.done);
  }

  replay(text, from, to) {
    if (!from.length) return null;
    const { keepsCursor } = from.at(-1);
    const step = from.pop().reverse().map(([start, removed, inserted]) => [start, inserted, removed]);
    for (const [start, removed, inserted] of step) {
      text = text.slice(0, start) + inserted + text.slice(start + removed.length);
    }
    to.push(Object.assign(step, { keepsCursor }));
    this.typedAt = -Infinity;
    const [start, , inserted] = step.at(-1);
    return [text, keepsCursor ? null : start + inserted.length];
  }
}
