// Mutes and solos voices, and loops bars.

const pressed = (button) => button.getAttribute("aria-pressed") === "true";
const voiceButtons = (kind) => [...document.querySelectorAll(`#voices .${kind}`)];

// A solo outweighs a mute, as on a mixing desk.
function chooseVoices() {
  const [mutes, solos] = [voiceButtons("mute").map(pressed), voiceButtons("solo").map(pressed)];
  const heard = solos.includes(true) ? solos : mutes.map((muted) => !muted);
  [...byId("voices").children].forEach((row, voice) => row.classList.toggle("silent", !heard[voice]));
  player.setHeard(heard);
}

function chooseLoop() {
  const [first, last] = ["loop-first", "loop-last"].map((id) => byId(id).selectedIndex).sort((a, b) => a - b);
  const loops = byId("loop").checked;
  for (const view of document.querySelectorAll("[data-bar]")) {
    view.classList.toggle("looped", loops && first <= view.dataset.bar && view.dataset.bar <= last);
  }
  player.setLoop(loops ? [first, last] : null);
}

byId("loop-last").selectedIndex = byId("loop-last").length - 1;
byId("voices").addEventListener("click", ({ target }) => {
  if (!target.matches("button")) return;
  target.setAttribute("aria-pressed", !pressed(target));
  chooseVoices();
});
byId("looping").addEventListener("change", ({ target }) => {
  if (target.matches("select")) byId("loop").checked = true;
  chooseLoop();
});
// A click on a bar outside the loop has ended it.
player.onLoopEnd = () => {
  byId("loop").checked = false;
  chooseLoop();
};
