// The page's lights and controls.

// Shades the bar that plays and lights its sounding notes, on the staff and in both texts.
class Lights {
  constructor() {
    this.bar = null;
    this.views = [];
    this.timed = [];
  }

  show(bar, share, verses) {
    if (bar !== this.bar || verses !== this.verses) this.enter(bar, verses);
    const struck = [];
    for (const [element, start, end] of this.timed) {
      const sounds = start <= share && share < end;
      if (sounds && !element.classList.contains("lit")) struck.push(element);
      element.classList.toggle("lit", sounds);
    }
    struck.forEach(keepInSight);
  }

  enter(bar, verses) {
    const before = this.views[0]?.closest("section");
    // A reader who has scrolled away is left in peace.
    const watched = !before || isInSight(before);
    this.clear();
    Object.assign(this, { bar, verses, views: [...document.querySelectorAll(`[data-bar="${bar}"]`)] });
    this.timed = this.views
      .flatMap((view) => [...view.querySelectorAll("[data-time]")])
      .map((element) => [element, ...element.dataset.time.split(" ").map(Number)]);
    for (const view of this.views) {
      view.classList.add("now");
      markVerses(view, verses);
    }
    if (watched) follow(this.views, before);
  }

  clear() {
    for (const view of this.views) view.classList.remove("now");
    for (const [element] of this.timed) element.classList.remove("lit");
    this.bar = null;
    this.views = [];
    this.timed = [];
  }
}

// Shows the whole system if it fits under the controls, and else the bar's text with as much of the staff as fits.
function follow(views, before) {
  const system = views[0]?.closest("section");
  if (!system) return;
  const room = innerHeight - byId("controls").offsetHeight - 24;
  document.documentElement.style.scrollPaddingTop = `${byId("controls").offsetHeight + 8}px`;
  if (system.offsetHeight < room) return system !== before && system.scrollIntoView({ block: "nearest" });
  const text = views.find((view) => view.matches(`.${document.body.dataset.pitch} > .bar`));
  if (text) text.scrollIntoView({ block: text.offsetHeight < room ? "end" : "start" });
  else system.scrollIntoView({ block: "start" });
}

// On a narrow screen, long lines of text scroll sideways.
function keepInSight(element) {
  const pane = element.closest("pre");
  if (!pane || pane.scrollWidth <= pane.clientWidth) return;
  const box = element.getBoundingClientRect();
  const frame = pane.getBoundingClientRect();
  if (box.left < frame.left || box.right > frame.right - 24) pane.scrollLeft += box.left - frame.left - 48;
}

function isInSight(element) {
  const box = element.getBoundingClientRect();
  return box.bottom > 0 && box.top < innerHeight;
}

const player = new Player(JSON.parse(byId("playback").textContent), new Lights());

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
  if (event.ctrlKey || event.metaKey || event.altKey || event.target.closest("button, summary, select, [type=radio], [type=checkbox]")) return;
  const view = event.target.closest("[data-bar]");
  if (event.key === " ") player.toggle();
  else if (event.key === "Enter" && view) player.playBar(Number(view.dataset.bar));
  else return;
  event.preventDefault();
});
