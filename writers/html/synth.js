// A small synthesiser: a decaying or a sustained tone by General MIDI program, and drums from noise and sines.

const DRUMS = -1;
const RELEASE = 0.06; // seconds, as a time constant

// The strength of each harmonic, the seconds of attack, and whether the sound dies away.
const TIMBRES = {
  struck: { harmonics: [1, 0.5, 0.28, 0.16, 0.1, 0.05, 0.03], attack: 0.004, decays: true },
  bell: { harmonics: [1, 0, 0.08, 0.25], attack: 0.002, decays: true },
  plucked: { harmonics: [1, 0.7, 0.45, 0.3, 0.2, 0.14, 0.08, 0.05], attack: 0.003, decays: true },
  bowed: { harmonics: [0.7, 0.4, 0.28, 0.2, 0.14, 0.1, 0.06, 0.04], attack: 0.04, decays: false },
  blown: { harmonics: [0.8, 0.25, 0.22, 0.06, 0.05], attack: 0.025, decays: false },
};
// By family of eight programs.
const FAMILIES =
  "struck bell blown plucked plucked bowed blown bowed blown blown bowed blown blown plucked bell struck".split(" ");
const PLUCKED_PROGRAMS = [6, 45, 46, 47]; // harpsichord, pizzicato, harp, timpani

// A drum is a sine that falls to `pitch` Hz, noise above `hiss` Hz, or both.
const DRUM_KIT = [
  [[35, 36], { pitch: 52, seconds: 0.28, gain: 2.6 }],
  [[38, 40], { pitch: 185, hiss: 1200, seconds: 0.18, gain: 1 }],
  [[37, 39], { hiss: 1000, seconds: 0.08, gain: 1 }],
  [[42, 44, 54, 69, 70], { hiss: 7000, seconds: 0.06, gain: 0.6 }],
  [[46], { hiss: 6500, seconds: 0.4, gain: 0.6 }],
  [[49, 52, 55, 57], { hiss: 4000, seconds: 1.4, gain: 0.7 }],
  [[51, 53, 59], { hiss: 8000, seconds: 0.8, gain: 0.5 }],
];

function drumFor(key) {
  const listed = DRUM_KIT.find(([keys]) => keys.includes(key));
  if (listed) return listed[1];
  const isTom = key >= 41 && key <= 50;
  return isTom ? { pitch: hertz(key), seconds: 0.35, gain: 1.8 } : { pitch: hertz(key + 4), seconds: 0.12, gain: 1.2 };
}

function hertz(pitch) {
  return 440 * 2 ** ((pitch - 69) / 12);
}

class Synth {
  constructor() {
    this.context = new AudioContext();
    this.limiter = new DynamicsCompressorNode(this.context, { threshold: -14, ratio: 8 });
    this.limiter.connect(this.context.destination);
    this.waves = new Map();
    this.noise = new AudioBuffer({ length: this.context.sampleRate, sampleRate: this.context.sampleRate });
    this.noise.copyToChannel(new Float32Array(this.noise.length).map(() => Math.random() * 2 - 1), 0);
    this.silence();
  }

  // Fades out all that sounds or is scheduled.
  silence() {
    const old = this.output;
    if (old) {
      old.gain.setTargetAtTime(0, this.context.currentTime, 0.015);
      setTimeout(() => old.disconnect(), 150);
    }
    this.output = new GainNode(this.context, { gain: 0.3 });
    this.output.connect(this.limiter);
  }

  play(start, seconds, pitch, velocity, program) {
    const gain = (velocity / 127) ** 1.5;
    if (program === DRUMS) this.strike(start, drumFor(Math.round(pitch)), gain);
    else this.tone(start, seconds, pitch, gain, program);
  }

  tone(start, seconds, pitch, gain, program) {
    const timbre = TIMBRES[PLUCKED_PROGRAMS.includes(program) ? "plucked" : (FAMILIES[program >> 3] ?? "struck")];
    if (!this.waves.has(timbre)) this.waves.set(timbre, new PeriodicWave(this.context, { imag: [0, ...timbre.harmonics] }));
    const frequency = Math.min(hertz(pitch), this.context.sampleRate / 2);
    const source = new OscillatorNode(this.context, { periodicWave: this.waves.get(timbre), frequency });
    const envelope = new GainNode(this.context, { gain: 0 });
    const peak = start + Math.min(timbre.attack, seconds);
    envelope.gain.setValueAtTime(0, start);
    envelope.gain.linearRampToValueAtTime(timbre.decays ? gain : gain * 0.6, peak);
    // Low strings ring longer than high ones.
    if (timbre.decays) envelope.gain.setTargetAtTime(0, peak, 2 ** ((58 - pitch) / 24));
    envelope.gain.setTargetAtTime(0, start + seconds, RELEASE);
    this.run(source, envelope, start, start + seconds + 6 * RELEASE);
  }

  strike(start, drum, gain) {
    const sound = (source, shaped = source) => {
      const envelope = new GainNode(this.context, { gain: 0 });
      envelope.gain.setValueAtTime(gain * drum.gain, start);
      envelope.gain.setTargetAtTime(0, start, drum.seconds / 4);
      this.run(source, envelope, start, start + 2 * drum.seconds, shaped);
    };
    if (drum.pitch) {
      const pitch = Math.min(drum.pitch, this.context.sampleRate / 4);
      const skin = new OscillatorNode(this.context);
      skin.frequency.setValueAtTime(pitch * 1.8, start);
      skin.frequency.exponentialRampToValueAtTime(pitch, start + 0.04);
      sound(skin);
    }
    if (drum.hiss) {
      const noise = new AudioBufferSourceNode(this.context, { buffer: this.noise, loop: true });
      const frequency = Math.min(drum.hiss, this.context.sampleRate / 2);
      sound(noise, noise.connect(new BiquadFilterNode(this.context, { type: "highpass", frequency })));
    }
  }

  // `shaped` is the source after any filter.
  run(source, envelope, start, end, shaped = source) {
    shaped.connect(envelope).connect(this.output);
    source.onended = () => envelope.disconnect();
    source.start(start);
    source.stop(end);
  }
}
