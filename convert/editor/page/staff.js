// The staves, as a section for each passage. A section is kept for as long as its picture does not change.
// Those of a long score get their pictures when they come near the screen.

const UNITS_PER_PIXEL = 2.1; // of Verovio's, in which a staff is 72 high
const LEAST_WIDTH = 960;

class StaffPane {
  // `onPick` gets a bar, and if a note was clicked, its timing. `onNear` is told when a section comes near the screen.
  constructor(onPick, onNear) {
    Object.assign(this, { pane: byId("staff"), sections: [], marked: [], reading: null, isLong: false });
    const notice = (entries) => {
      for (const { target, isIntersecting } of entries) target.isNear = isIntersecting;
      onNear();
    };
    this.watcher = new IntersectionObserver(notice, { root: this.pane, rootMargin: "500px" });
    this.pane.addEventListener("click", (event) => {
      const bar = event.target.closest("[data-bar]");
      if (bar) onPick(bar.closest("section").firstBar + Number(bar.dataset.bar), nearestNote(bar, event), event);
    });
  }

  get width() {
    return Math.max(LEAST_WIDTH, 50 * Math.round((byId("systems").clientWidth * UNITS_PER_PIXEL) / 50));
  }

  get inSight() {
    const frame = this.pane.getBoundingClientRect();
    const isInSight = (box) => box.bottom > frame.top && box.top < frame.bottom;
    return this.sections.filter((section) => section.isNear !== false && isInSight(section.getBoundingClientRect()));
  }

  // The first bar in sight and the one after the last.
  get barsInSight() {
    const sections = this.inSight;
    return sections.length ? [sections[0].bars[0], sections.at(-1).bars[1]] : [0, 1];
  }

  // The pictures that the server need not send again, by their keys. They may be gone by the time that it answers.
  get pictures() {
    return new Map(this.sections.filter(({ key }) => key).map(({ key, picture }) => [key, picture]));
  }

  // The section that most needs a picture from the present reading.
  get wanted() {
    const isWanted = (section) => section.reading !== this.reading && !section.isSketch;
    return this.inSight.find(isWanted) ?? this.sections.find((section) => section.isNear && isWanted(section));
  }

  sectionOf(bar) {
    return bar === null ? undefined : this.sections.find(({ bars }) => bars[0] <= bar && bar < bars[1]);
  }

  // Sketches of a later text than the answer's can be kept.
  show(answer, pictures, keepsSketches = false) {
    const { title, composer, passages, isLong } = answer;
    setText(byId("title"), title);
    setText(byId("composer"), composer);
    this.share(answer);
    const [anchor] = this.inSight;
    const [anchorTop, { scrollTop }] = [anchor?.offsetTop, this.pane];
    Object.assign(this, { isLong, reading: { key: answer.reading, width: answer.width } });
    const nameOf = ({ bars, heading = "" }, index) => `${isLong ? bars : index} ${heading}`;
    const before = new Map(this.sections.map((section) => [section.name, section]));
    this.sections = passages.map((passage, index) => {
      const name = nameOf(passage, index);
      const section = before.get(name) ?? this.section(passage, name);
      before.delete(name);
      section.bars = passage.bars;
      section.isSketch &&= keepsSketches;
      if (passage.key && !section.isSketch) this.fill(section, passage, pictures, this.reading);
      return section;
    });
    for (const section of before.values()) {
      this.watcher.unobserve(section);
      section.remove();
    }
    let place = byId("systems").firstChild;
    for (const section of this.sections) {
      if (section === place) place = place.nextSibling;
      else byId("systems").insertBefore(section, place);
    }
    const moved = isLong && anchor && this.sectionOf(anchor.bars[0]);
    this.pane.scrollTop = scrollTop + (moved ? moved.offsetTop - anchorTop : 0);
  }

  share({ glyphs, fonts }) {
    if (fonts.length) setText(byId("fonts"), fonts.join("\n"));
    const missing = Object.entries(glyphs).filter(([id]) => !byId(id));
    byId("glyphs").firstChild.insertAdjacentHTML("beforeend", missing.map(([, outline]) => outline).join(""));
  }

  section({ shape, heading }, name) {
    const picture = make("div", { className: "picture" });
    picture.style.aspectRatio = shape ?? "";
    const section = make("section", { name, picture }, ...(heading ? [make("h2", {}, heading)] : []), picture);
    this.watcher.observe(section);
    return section;
  }

  fill(section, { key, svg, firstBar }, pictures, reading) {
    Object.assign(section, { firstBar, reading });
    if (section.key === key) return;
    const picture = svg === undefined ? pictures.get(key).cloneNode(true) : make("div", { className: "picture", innerHTML: svg });
    for (const element of picture.querySelectorAll(".now, .lit")) element.classList.remove("now", "lit");
    section.picture.replaceWith(picture);
    Object.assign(section, { key, picture });
  }

  // Shades a bar, or none for null, and lights those of its notes that `isLit` picks. Only the sung `verses` light.
  light(bar, isLit, scrolls, verses) {
    const section = this.sectionOf(bar);
    const view = section?.querySelector(`[data-bar="${bar - section.firstBar}"]`);
    if (view) markVerses(view, verses);
    else if (section && scrolls) section.scrollIntoView({ block: "nearest" });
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

// A click between the lines is meant for the nearest thing.
function nearestNote(bar, { target, clientX, clientY }) {
  const distance = (note) => {
    const box = (note.querySelector(".notehead") ?? note).getBoundingClientRect();
    return Math.hypot(box.x + box.width / 2 - clientX, (box.y + box.height / 2 - clientY) / 2);
  };
  const nearest = () => [...bar.querySelectorAll("[data-time]")].sort((a, b) => distance(a) - distance(b))[0];
  const note = target.closest("[data-time]") ?? nearest();
  return note && timingOf(note);
}
