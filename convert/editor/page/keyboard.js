// The keys under the text, and any MIDI keyboard. Each key shows its word, sounds, and has the server type that word.

const [LOWEST_KEY, HIGHEST_KEY] = [33, 96]; // of those that are drawn: A1 to C7
const NOTE_NAMES = ["C", "C♯", "D", "E♭", "E", "F", "F♯", "G", "A♭", "A", "B♭", "B"];
const HALF_OF = { "=": "-", "-": ".", ".": ",", ",": ":", ":": ";" };
// Keys are one chord if they went down within this many milliseconds, or were both down for the longer time.
// A legato melody overlaps for less.
const [STRUCK_TOGETHER, HELD_TOGETHER] = [50, 150];
const KEY_SECONDS = 0.5;

class Keyboard {
  // `onEntry` gets {sound, holds, playing}, where a sound is pitches, or the word for a rest or a tie.
  constructor(onEntry) {
    Object.assign(this, { onEntry, layout: { playing: "notes", words: [] }, down: new Map(), gathered: [] });
    this.keys = new Map();
    for (let pitch = LOWEST_KEY; pitch <= HIGHEST_KEY; pitch++) this.keys.set(pitch, this.key(pitch));
    byId("keys").append(...this.keys.values());
    // The cursor stays in the text.
    byId("keyboard").addEventListener("mousedown", (event) => event.preventDefault());
    for (const button of byId("holds").querySelectorAll("[data-hold]")) button.onclick = () => this.choose(button);
    for (const button of byId("holds").querySelectorAll("[data-word]")) button.onclick = () => this.enter(button.dataset.word);
    byId("dot").onclick = () => setPressed(byId("dot"), !isPressed(byId("dot")));
    byId("lower").onclick = () => byId("keys").scrollBy(-7 * this.keys.get(60).offsetWidth, 0);
    byId("higher").onclick = () => byId("keys").scrollBy(7 * this.keys.get(60).offsetWidth, 0);
    byId("midi").onclick = () => this.connect();
    addEventListener("keyup", ({ key }) => key === "Shift" && this.enterGathered());
    addEventListener("blur", () => this.enterGathered());
    navigator.permissions?.query({ name: "midi" }).then(({ state }) => state === "granted" && this.connect(true), () => {});
  }

  key(pitch) {
    const name = NOTE_NAMES[pitch % 12] + (Math.floor(pitch / 12) - 1);
    const key = make("button", { className: name.length > 2 ? "black" : "white", title: name, tabIndex: pitch === 60 ? 0 : -1 });
    key.dataset.pitch = pitch;
    key.append(code(""), make("small", {}, name));
    key.onpointerdown = ({ button, pointerId, shiftKey, timeStamp }) => {
      if (button) return;
      key.setPointerCapture(pointerId);
      if (shiftKey) this.gather(pitch);
      else this.press(pitch, timeStamp);
    };
    key.onpointerup = ({ timeStamp }) => this.release(pitch, timeStamp);
    key.onpointercancel = () => (this.down.delete(pitch), key.classList.remove("down"));
    // Enter or the space bar, on a key that has the focus
    key.onclick = ({ detail }) => detail === 0 && (this.sound(pitch), this.enter([pitch]));
    key.onkeydown = ({ key: name }) => this.keys.get(pitch + { ArrowLeft: -1, ArrowRight: 1 }[name])?.focus();
    return key;
  }

  // `layout` is {playing, words, drums}, with a word for each pitch, and the names of any drums by their words.
  show(layout) {
    if (!layout || layout === this.layout) return;
    const isOtherKind = layout.playing !== this.layout.playing || !this.layout.words.length;
    this.layout = layout;
    for (const [pitch, key] of this.keys) {
      setText(key.firstChild, layout.words[pitch] ?? "");
      key.title = layout.drums[layout.words[pitch]] ?? key.lastChild.textContent;
    }
    if (isOtherKind) this.scrollHome();
  }

  scrollHome() {
    byId("keys").scrollLeft = this.keys.get(this.layout.playing === "drums" ? 35 : 55).offsetLeft;
  }

  choose(chosen) {
    for (const button of byId("holds").querySelectorAll("[data-hold]")) setPressed(button, button === chosen);
    setPressed(byId("dot"), false);
  }

  enter(sound) {
    const { hold } = byId("holds").querySelector("[data-hold][aria-pressed=true]").dataset;
    this.onEntry({ sound, holds: hold + (isPressed(byId("dot")) ? HALF_OF[hold] : ""), playing: this.layout.playing });
  }

  sound(pitch, velocity = 90) {
    this.synth ??= new Synth();
    this.synth.context.resume();
    this.synth.play(this.synth.context.currentTime, KEY_SECONDS, pitch, velocity, this.layout.playing === "drums" ? DRUMS : 0);
  }

  press(pitch, time, velocity) {
    this.sound(pitch, velocity);
    this.down.set(pitch, time);
    this.keys.get(pitch)?.classList.add("down");
  }

  // The first key to come up enters those that were held with it.
  release(pitch, time) {
    if (!this.gathered.includes(pitch)) this.keys.get(pitch)?.classList.remove("down");
    const struck = this.down.get(pitch);
    if (struck === undefined) return;
    const isWith = ([, other]) => other - struck < STRUCK_TOGETHER || time - other > HELD_TOGETHER;
    const pitches = [...this.down].filter(isWith).map(([other]) => other);
    for (const other of pitches) this.down.delete(other);
    this.enter(pitches);
  }

  // A mouse holds one key at a time, so Shift holds them for it.
  gather(pitch) {
    this.sound(pitch);
    this.gathered.push(pitch);
    this.keys.get(pitch).classList.add("down");
  }

  enterGathered() {
    const pitches = this.gathered.splice(0);
    for (const pitch of pitches) this.keys.get(pitch).classList.remove("down");
    if (pitches.length) this.enter(pitches);
  }

  async connect(isQuiet = false) {
    const access = await navigator.requestMIDIAccess?.().catch(() => null);
    if (!access) return isQuiet || notify("midi", "This browser gives the page no MIDI keyboard. It has to allow Web MIDI.");
    access.onstatechange = () => {
      const inputs = [...access.inputs.values()].filter(({ state }) => state === "connected");
      for (const input of inputs) input.onmidimessage = (message) => this.hear(message);
      setPressed(byId("midi"), inputs.length > 0);
      if (inputs.length) dismiss("midi");
    };
    access.onstatechange();
    if (!isQuiet && !isPressed(byId("midi"))) notify("midi", "No MIDI keyboard is connected. One that you plug in now is heard.");
  }

  // Every tab hears the keyboard, and only the one in use may type.
  hear({ data: [status, pitch, velocity], timeStamp }) {
    const [isOn, isOff] = [0x90, 0x80].map((kind) => (status & 0xf0) === kind);
    if (isOn && velocity > 0) document.hasFocus() && this.press(pitch, timeStamp, velocity);
    else if (isOn || isOff) this.release(pitch, timeStamp);
  }
}

const isPressed = (button) => button.getAttribute("aria-pressed") === "true";
const setPressed = (button, isOn) => button.setAttribute("aria-pressed", isOn);
