// On a narrow screen, shows the staves that were engraved for one, each with the text of its own bars.

const narrowScreen = matchMedia("screen and (max-width: 40rem)");
const movements = [...document.querySelectorAll(".systems")];
// For each movement, its systems as [svg, first bar, bar after the last].
const wideSystems = movements.map((movement) =>
  [...movement.children].map((system) => [system.querySelector("svg"), ...system.dataset.bars.split(" ").map(Number)]),
);
let narrowSystems = null;
let shownSystems = wideSystems;

async function unpackNarrowSystems() {
  const bytes = Uint8Array.from(atob(byId("narrow").textContent), (char) => char.charCodeAt(0));
  const packed = await new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"))).json();
  const parsed = (svg) => make("template", { innerHTML: svg }).content.firstChild;
  return packed.map((systems) => systems.map(([svg, first, stop]) => [parsed(svg), first, stop]));
}

function arrange(systems) {
  if (systems === shownSystems) return;
  shownSystems = systems;
  player.lights.clear();
  const texts = ["spans", "tones"].map((naming) => {
    const blocks = [];
    for (const block of document.querySelectorAll(`.${naming} > .bar`)) blocks[block.dataset.bar] = block;
    return [naming, blocks];
  });
  const section = ([svg, first, stop]) => {
    const text = ([naming, blocks]) => make("div", { className: `bars ${naming}` }, ...blocks.slice(first, stop).flat());
    return make("section", {}, make("div", { className: "staff-view" }, svg), ...texts.map(text));
  };
  movements.forEach((movement, index) => movement.replaceChildren(...systems[index].map(section)));
  chooseLoop();
}

async function fitScreen() {
  if (narrowScreen.matches) narrowSystems ??= await unpackNarrowSystems();
  arrange((narrowScreen.matches && narrowSystems) || wideSystems);
}

narrowScreen.addEventListener("change", fitScreen);
fitScreen();
