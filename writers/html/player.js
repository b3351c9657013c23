// Plays a score, for the page and the editor. A position is in seconds at the score's own tempo.

const LOOKAHEAD = 0.3; // seconds of sound that are scheduled in advance
const LEAD = 0.06; // seconds between a click and the first sound

const byId = (id) => document.getElementById(id);

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const startOf = ([, landmarks]) => landmarks[0][0];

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
  // `lights` has show(bar, share) and clear().
  constructor(playback, lights) {
    this.lights = lights;
    this.synth = null; // browsers allow sound only after a click or a key
    this.playing = false;
    this.rate = 1;
    this.from = 0; // the position at which playing began, or is paused
    this.load(playback);
  }

  // Playing goes on in the new music, from the same second.
  load({ notes, bars }) {
    const wasPlaying = this.playing;
    this.pause();
    Object.assign(this, { notes, bars, total: bars.length ? bars.at(-1)[1].at(-1)[0] : 0 });
    if (wasPlaying) this.play();
    else this.showState();
  }

  get position() {
    return this.playing ? this.from + Math.max(0, this.synth.context.currentTime - this.began) * this.rate : this.from;
  }

  play(position = this.position) {
    if (!this.bars.length) return;
    this.pause();
    this.synth ??= new Synth();
    this.synth.context.resume();
    this.from = position;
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
    const wasPlaying = this.playing;
    this.pause();
    this.rate = rate;
    if (wasPlaying) this.play();
    else this.showState();
  }

  // From the first time that the written bar is played.
  playBar(bar, share = 0) {
    const [, landmarks] = this.bars.find(([written]) => written === bar) ?? [];
    if (landmarks) this.play(interpolate(landmarks.map((pair) => [pair[1], pair[0]]), share));
  }

  schedule() {
    const { notes, position: now } = this;
    for (; this.next < notes.length && notes[this.next][0] < now + LOOKAHEAD * this.rate; this.next++) {
      const [start, length, pitch, velocity, program] = notes[this.next];
      // A tone that began earlier sounds for what is left of it.
      const begin = Math.max(start, this.from);
      const left = start + length - begin;
      if (start >= this.from || (left > 0.08 && program !== DRUMS)) {
        this.synth.play(this.began + (begin - this.from) / this.rate, left / this.rate, pitch, velocity, program);
      }
    }
    if (now >= this.total) {
      // The last notes are left to ring.
      this.halt();
      this.stop();
    }
  }

  draw() {
    if (!this.playing) return;
    const { position } = this;
    const [bar, landmarks] = this.bars[lastUpTo(this.bars, position, startOf)];
    this.lights.show(bar, interpolate(landmarks, position));
    this.showState();
    this.frame = requestAnimationFrame(() => this.draw());
  }

  showState() {
    setText(byId("play"), this.playing ? "Pause" : "Play");
    setText(byId("clock"), `${minutes(this.position / this.rate)} / ${minutes(this.total / this.rate)}`);
  }
}

function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

function minutes(seconds) {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;
}
