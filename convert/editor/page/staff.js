// The staves. A system is drawn when it first comes near the screen, and kept for as long as it does not change.

const UNITS_PER_PIXEL = 2.1; // of Verovio's, in which a staff is 72 high
const LEAST_WIDTH = 960;

class StaffPane {
  // `onPick` gets a bar, and if a note was clicked, its {from, to, voice}.
  constructor(onPick) {
    this.pane = byId("staff");
    this.sections = new Map(); // by key
    this.marked = [];
    this.watcher = new IntersectionObserver(
      (entries) => entries.forEach(({ target, isIntersecting }) => isIntersecting && this.fill(target)),
      { root: this.pane, rootMargin: "600px" },
    );
    this.pane.addEventListener("click", (event) => {
      const bar = event.target.closest("[data-bar]");
      if (bar) onPick(Number(bar.dataset.bar), nearestNote(bar, event), event);
    });
  }

  get width() {
    return Math.max(LEAST_WIDTH, 50 * Math.round((byId("systems").clientWidth * UNITS_PER_PIXEL) / 50));
  }

  show({ title, composer, systems, glyphs, fonts }) {
    setText(byId("title"), title);
    setText(byId("composer"), composer);
    if (fonts.length) setText(byId("fonts"), fonts.join("\n"));
    const missing = Object.entries(glyphs).filter(([id]) => !byId(id));
    byId("glyphs").firstChild.insertAdjacentHTML("beforeend", missing.map(([, outline]) => outline).join(""));
    const before = this.sections;
    this.sections = new Map(systems.map((system) => [system.key, before.get(system.key) ?? this.section(system)]));
    const { scrollTop } = this.pane;
    for (const [key, section] of before) {
      if (this.sections.has(key)) continue;
      this.watcher.unobserve(section);
      section.remove();
    }
    let place = byId("systems").firstChild;
    for (const section of this.sections.values()) {
      if (section === place) place = place.nextSibling;
      else byId("systems").insertBefore(section, place);
    }
    this.pane.scrollTop = scrollTop;
    // The watcher would fill these a frame late, which flickers.
    const frame = this.pane.getBoundingClientRect();
    const isInSight = (box) => box.bottom > frame.top && box.top < frame.bottom;
    const inSight = [...this.sections.values()].filter((section) => isInSight(section.getBoundingClientRect()));
    for (const section of inSight) this.fill(section);
  }

  section({ svg, bars, heading }) {
    const section = make("section", { svg, bars });
    const [, width, height] = svg.match(/viewBox="\S+ \S+ ([\d.]+) ([\d.]+)"/) ?? [];
    if (heading) section.append(make("h2", { textContent: heading }));
    else section.style.aspectRatio = `${width} / ${height}`;
    section.style.contentVisibility = heading ? "visible" : "";
    if (heading) this.fill(section);
    else this.watcher.observe(section);
    return section;
  }

  fill(section) {
    if (!section.svg) return;
    section.insertAdjacentHTML("beforeend", section.svg);
    section.svg = null;
    this.watcher.unobserve(section);
  }

  // Shades a bar, or none for null, and lights those of its notes that `isLit` picks.
  light(bar, isLit, scrolls) {
    const section = bar === null ? null : [...this.sections.values()].find(({ bars }) => bars[0] <= bar && bar < bars[1]);
    if (section) this.fill(section);
    const view = section?.querySelector(`[data-bar="${bar}"]`);
    const notes = [...(view?.querySelectorAll("[data-time]") ?? [])].filter((note) => isLit(timingOf(note)));
    const marked = view ? [view, ...notes] : [];
    if (marked.length === this.marked.length && marked.every((element, index) => element === this.marked[index])) return;
    for (const element of this.marked) element.classList.remove("now", "lit");
    for (const element of marked) element.classList.add(element === view ? "now" : "lit");
    if (view && scrolls && (view !== this.marked[0] || !player.playing)) this.reveal(section, notes[0]);
    this.marked = marked;
  }

  reveal(section, note) {
    const fits = section.offsetHeight < this.pane.clientHeight;
    (fits || !note || player.playing ? section : note).scrollIntoView({ block: "nearest" });
  }

  // A line of words over the staff, or none. A `broken` picture is dimmed.
  tell(message, isBroken = false) {
    byId("stale").replaceChildren(...(message ? [make("span", { textContent: message })] : []));
    this.pane.classList.toggle("broken", isBroken);
  }
}

function timingOf({ dataset, classList }) {
  const [from, to] = dataset.time.split(" ").map(Number);
  const voice = dataset.voice === undefined ? undefined : Number(dataset.voice);
  const isRest = classList.contains("rest") || classList.contains("mRest");
  return { from, to, voice, grace: Number(dataset.grace ?? 0), isRest, isChordSymbol: classList.contains("harm") };
}

function nearestNote(bar, { target, clientX, clientY }) {
  const distance = (note) => {
    const box = (note.querySelector(".notehead") ?? note).getBoundingClientRect();
    return Math.hypot(box.x + box.width / 2 - clientX, (box.y + box.height / 2 - clientY) / 2);
  };
  const nearest = () => [...bar.querySelectorAll("[data-time]")].sort((a, b) => distance(a) - distance(b))[0];
  const note = target.closest("[data-time]") ?? nearest();
  return note && timingOf(note);
}
