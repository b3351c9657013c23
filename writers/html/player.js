// Plays the score, and lights up what sounds. A position is in seconds at the score's own tempo.

const LOOKAHEAD = 0.3; // seconds of sound that are scheduled in advance
const LEAD = 0.06; // seconds between a click and the first sound

const byId = (id) => document.getElementById(id);
const { notes, bars } = JSON.parse(byId("playback").textContent);
const startOf = ([, landmarks]) => landmarks[0][0];
const total = bars.length ? bars.at(-1)[1].at(-1)[0] : 0;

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

// Shades the bar that plays and lights its sounding notes, on the staff and in both texts.
class Lights {
  constructor() {
    this.bar = null;
    this.views = [];
    this.timed = [];
  }

  show(position) {
    const [bar, landmarks] = bars[lastUpTo(bars, position, startOf)];
    if (bar !== this.bar) this.enter(bar);
    const index = Math.min(lastUpTo(landmarks, position, ([time]) => time), landmarks.length - 2);
    const [[from, fromShare], [to, toShare]] = landmarks.slice(index, index + 2);
    const share = fromShare + (toShare - fromShare) * ((position - from) / (to - from) || 0);
    const struck = [];
    for (const [element, start, end] of this.timed) {
      const sounds = start <= share && share < end;
      if (sounds && !element.classList.contains("lit")) struck.push(element);
      element.classList.toggle("lit", sounds);
    }
    struck.forEach(keepInSight);
  }

  enter(bar) {
    const before = this.views[0]?.closest("section");
    // A reader who has scrolled away is left in peace.
    const watched = !before || isInSight(before);
    this.clear();
    this.bar = bar;
    this.views = [...document.querySelectorAll(`[data-bar="${bar}"]`)];
    this.timed = this.views
      .flatMap((view) => [...view.querySelectorAll("[data-time]")])
      .map((element) => [element, ...element.dataset.time.split(" ").map(Number)]);
    for (const view of this.views) view.classList.add("now");
    const system = this.views[0]?.closest("section");
    if (watched && system && system !== before) {
      system.scrollIntoView({ block: system.offsetHeight < innerHeight - 120 ? "nearest" : "start" });
    }
  }

  clear() {
    for (const view of this.views) view.classList.remove("now");
    for (const [element] of this.timed) element.classList.remove("lit");
    this.bar = null;
    this.views = [];
    this.timed = [];
  }
}

// On a narrow screen, staves and text scroll sideways.
function keepInSight(element) {
  const pane = element.closest("pre, .staff-view");
  if (pane.scrollWidth <= pane.clientWidth) return;
  const box = element.getBoundingClientRect();
  const frame = pane.getBoundingClientRect();
  if (box.left < frame.left || box.right > frame.right - 24) pane.scrollLeft += box.left - frame.left - 48;
}

function isInSight(element) {
  const box = element.getBoundingClientRect();
  return box.bottom > 0 && box.top < innerHeight;
}

class Player {
  constructor() {
    this.lights = new Lights();
    this.synth = null; // browsers allow sound only after a click or a key
    this.playing = false;
    this.rate = 1;
    this.from = 0; // the position at which playing began, or is paused
    this.showState();
  }

  get position() {
    return this.playing ? this.from + Math.max(0, this.synth.context.currentTime - this.began) * this.rate : this.from;
  }

  play(position = this.position) {
    if (!bars.length) return;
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
  playBar(bar) {
    const played = bars.find(([written]) => written === bar);
    if (played) this.play(startOf(played));
  }

  schedule() {
    const now = this.position;
    for (; this.next < notes.length && notes[this.next][0] < now + LOOKAHEAD * this.rate; this.next++) {
      const [start, length, pitch, velocity, program] = notes[this.next];
      // A tone that began earlier sounds for what is left of it.
      const begin = Math.max(start, this.from);
      const left = start + length - begin;
      if (start >= this.from || (left > 0.08 && program !== DRUMS)) {
        this.synth.play(this.began + (begin - this.from) / this.rate, left / this.rate, pitch, velocity, program);
      }
    }
    if (now >= total) {
      // The last notes are left to ring.
      this.halt();
      this.stop();
    }
  }

  draw() {
    if (!this.playing) return;
    this.lights.show(this.position);
    this.showState();
    this.frame = requestAnimationFrame(() => this.draw());
  }

  showState() {
    setText(byId("play"), this.playing ? "Pause" : "Play");
    setText(byId("clock"), `${minutes(this.position / this.rate)} / ${minutes(total / this.rate)}`);
  }
}

function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

function minutes(seconds) {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;
}

const player = new Player();

byId("play").addEventListener("click", () => player.toggle());
byId("stop").addEventListener("click", () => player.stop());
byId("tempo").addEventListener("input", ({ target }) => {
  byId("rate").value = `${target.value}%`;
  player.setRate(target.value / 100);
});
byId("controls").addEventListener("submit", (event) => event.preventDefault());
byId("controls").addEventListener("change", ({ target }) => {
  if (target.name === "pitch") document.body.dataset.pitch = target.value;
});
document.querySelector("main").addEventListener("click", (event) => {
  const view = event.target.closest("[data-bar]");
  // A finger cannot hover, so its tap on a word only asks for the meaning.
  const asks = event.pointerType === "touch" && event.target.closest("[data-meaning]");
  const selects = !event.target.closest("button") && view?.contains(getSelection().anchorNode) && !getSelection().isCollapsed;
  if (view && !asks && !selects) player.playBar(Number(view.dataset.bar));
});
document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.target.closest("button, summary, [type=radio]")) return;
  const view = event.target.closest("[data-bar]");
  if (event.key === " ") player.toggle();
  else if (event.key === "Enter" && view) player.playBar(Number(view.dataset.bar));
  else return;
  event.preventDefault();
});
