// Plays a score, for the page and the editor. A position is in seconds at the score's own tempo.

const LOOKAHEAD = 0.3; // seconds of sound that are scheduled in advance
const LEAD = 0.06; // seconds between a click and the first sound
const SHORTEST_LOOP = 0.05; // seconds

const byId = (id) => document.getElementById(id);

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const startOf = ([, landmarks]) => landmarks[0][0];
const endOf = ([, landmarks]) => landmarks.at(-1)[0];

// The index of the last item whose key is at most `value`, or 0.
function lastUpTo(items, value, key) {
  let low = 0;
  for (let high = items.length; high - low > 1; ) {
    const middle = (low + high) >> 1;
    if (key(items[middle]) <= value) low = middle;
    else high = middle;
  }
  return low;
}

// Between rising pairs of numbers, the second that goes with a first.
function interpolate(pairs, value) {
  const index = Math.min(lastUpTo(pairs, value, ([first]) => first), pairs.length - 2);
  const [[from, low], [to, high]] = pairs.slice(index, index + 2);
  return low + (high - low) * ((value - from) / (to - from) || 0);
}

class Player {
  // `lights` has show(bar, share, verses) and clear().
  constructor(playback, lights) {
    this.lights = lights;
    this.synth = null; // browsers allow sound only after a click or a key
    this.playing = false;
    this.rate = 1;
    this.from = 0; // the position at which playing began, or is paused
    this.heard = null; // for each voice, whether it sounds; null for all
    this.loop = null; // the positions at which it starts and ends
    this.onLoopEnd = () => {};
    this.load(playback);
  }

  // Playing goes on in the new music, from the same second.
  load({ notes, bars }) {
    this.change({ notes, bars, total: bars.length ? endOf(bars.at(-1)) : 0 });
  }

  change(settings) {
    const wasPlaying = this.playing;
    this.pause();
    Object.assign(this, settings);
    if (wasPlaying) this.play();
    else this.showState();
  }

  // The position, if a loop did not go back.
  get reached() {
    return this.playing ? this.from + Math.max(0, this.synth.context.currentTime - this.began) * this.rate : this.from;
  }

  get position() {
    const { reached } = this;
    if (!this.loop || reached < this.loop[1]) return reached;
    const [start, end] = this.loop;
    return start + ((reached - start) % (end - start));
  }

  play(position = this.position) {
    if (!this.bars.length) return;
    this.pause();
    this.synth ??= new Synth();
    this.synth.context.resume();
    this.from = this.entry = this.loop && !this.isInLoop(position) ? this.loop[0] : position;
    this.lap = 0; // the seconds that the loop has gone back, as far as notes are scheduled
    this.began = this.synth.context.currentTime + LEAD;
    this.next = 0;
    this.playing = true;
    this.timer = setInterval(() => this.schedule(), 50);
    this.schedule();
    this.draw();
  }

  pause() {
    if (!this.playing) return;
    this.from = this.position;
    this.synth.silence();
    this.halt();
  }

  stop() {
    this.pause();
    this.from = 0;
    this.lights.clear();
    this.showState();
  }

  halt() {
    this.playing = false;
    clearInterval(this.timer);
    cancelAnimationFrame(this.frame);
    this.showState();
  }

  toggle() {
    if (this.playing) this.pause();
    else this.play();
  }

  setRate(rate) {
    this.change({ rate });
  }

  setHeard(heard) {
    this.change({ heard });
  }

  // `written` has the first and last bar, or is null. The loop is the shortest way that play takes between them.
  setLoop(written) {
    let loop = null;
    let start = null;
    let shortest = Infinity;
    this.bars.forEach(([bar], index) => {
      if (bar === written?.[0]) start = index;
      if (bar === written?.[1] && start !== null && index - start < shortest) {
        shortest = index - start;
        loop = [startOf(this.bars[start]), endOf(this.bars[index])];
      }
    });
    const usable = loop && loop[1] - loop[0] > SHORTEST_LOOP;
    this.change({ loop: usable ? loop : null });
    if (written && !usable) this.onLoopEnd();
  }

  isInLoop(position) {
    return this.loop[0] <= position && position < this.loop[1];
  }

  // From the time that the written bar is played in the loop, or else from the first time.
  playBar(bar, share = 0) {
    const times = this.bars.filter(([written]) => written === bar);
    if (!times.length) return;
    const looped = this.loop && times.find((played) => this.isInLoop(startOf(played)));
    if (this.loop && !looped) this.onLoopEnd();
    const [, landmarks] = looped || times[0];
    this.play(interpolate(landmarks.map((pair) => [pair[1], pair[0]]), share));
  }

  schedule() {
    const horizon = this.reached + LOOKAHEAD * this.rate;
    const end = this.loop?.[1] ?? Infinity;
    this.scheduleUpTo(horizon, end);
    // The next time round is scheduled in advance too, so the beat does not stumble.
    while (horizon - this.lap >= end) {
      this.lap += end - this.loop[0];
      this.entry = this.loop[0];
      this.next = 0;
      this.scheduleUpTo(horizon, end);
    }
    if (!this.loop && this.reached >= this.total) {
      // The last notes are left to ring.
      this.halt();
      this.stop();
    }
  }

  scheduleUpTo(horizon, end) {
    const { notes, entry, lap } = this;
    for (; this.next < notes.length && notes[this.next][0] < Math.min(end, horizon - lap); this.next++) {
      const [start, length, pitch, velocity, program, voices] = notes[this.next];
      if (this.heard && !voices.some((voice) => this.heard[voice])) continue;
      // A tone that began earlier sounds for what is left of it.
      const begin = Math.max(start, entry);
      const left = Math.min(start + length, end) - begin;
      if (start >= entry || (left > 0.08 && program !== DRUMS)) {
        this.synth.play(this.began + (lap + begin - this.from) / this.rate, left / this.rate, pitch, velocity, program);
      }
    }
  }

  draw() {
    if (!this.playing) return;
    const { position } = this;
    const [bar, landmarks, verses] = this.bars[lastUpTo(this.bars, position, startOf)];
    this.lights.show(bar, interpolate(landmarks, position), verses);
    this.showState();
    this.frame = requestAnimationFrame(() => this.draw());
  }

  showState() {
    setText(byId("play"), this.playing ? "Pause" : "Play");
    setText(byId("clock"), `${minutes(this.position / this.rate)} / ${minutes(this.total / this.rate)}`);
  }
}

// Keeps the light off the verses of a bar on the staff that are not being sung.
function markVerses(view, verses) {
  for (const verse of view.querySelectorAll(".verse")) {
    verse.classList.toggle("unsung", Boolean(verses) && !verses.includes(Number(verse.dataset.n)));
  }
}

function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

function minutes(seconds) {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;
}
