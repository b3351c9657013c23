// Unsaved text. A draft is {id, text, version, time, name, folder, origin}, and only the tab that made its id writes it.
// The browser keeps it at once, and until the server has it.

const DRAFT_PAUSE = 300; // milliseconds before the server gets a draft
const DRAFT_KEY = "cnconvert draft ";

class Drafts {
  // `former` is the {id, name} under which release 0.2 kept a draft at this port.
  constructor({ folder, former }) {
    this.folder = folder;
    this.unsent = new Map(); // by id: this tab's drafts that the server lacks
    this.turn = Promise.resolve();
    this.sendSoon = coalesced(() => DRAFT_PAUSE, () => this.send());
    const old = stored(() => localStorage, `cnconvert ${former.id}`);
    if (old && store(() => localStorage, DRAFT_KEY + former.id, { ...old, ...former, folder, origin: "" })) {
      store(() => localStorage, `cnconvert ${former.id}`, null);
    }
  }

  // An id for this tab. Other tabs can see that it is in use until `release` is called or the tab is gone.
  claim() {
    const id = crypto.randomUUID().replaceAll("-", "");
    let letGo, ended;
    const held = new Promise((resolve) => (letGo = resolve));
    const granted = new Promise((resolve) => (ended = navigator.locks.request(lockName(id), () => (resolve(), held))));
    return { id, granted, release: () => (letGo(), (this.released = ended)) };
  }

  keep(draft) {
    this.unsent.set(draft.id, draft);
    store(() => localStorage, DRAFT_KEY + draft.id, draft);
    this.sendSoon();
  }

  // Whether closing the tab now could lose text, or leave it in this browser alone.
  get isAtRisk() {
    const isStored = ({ id, time }) => stored(() => localStorage, DRAFT_KEY + id)?.time === time;
    return [...this.unsent.values()].some((draft) => !link.isUp || !isStored(draft));
  }

  // Only as it was at `time`: nobody has asked to lose what was typed since.
  forget({ id, time }) {
    this.forgetHere(id, time);
    return this.inTurn(() => ask("forget", { id, time }));
  }

  forgetHere(id, time) {
    if (this.unsent.get(id)?.time <= time) this.unsent.delete(id);
    if (stored(() => localStorage, DRAFT_KEY + id)?.time <= time) store(() => localStorage, DRAFT_KEY + id, null);
  }

  // Resolves to whether the server has them all.
  send(drafts = null) {
    return this.inTurn(async () => {
      for (const draft of drafts ?? [...this.unsent.values()]) {
        if ((await ask("draft", { draft })).failed) return false;
        this.forgetHere(draft.id, draft.time);
      }
      return true;
    });
  }

  inTurn(work) {
    return (this.turn = this.turn.then(work, work));
  }

  // The latest state of each draft, the newest first. One that a tab is typing in has `isInUse`.
  async all() {
    await this.released;
    const { held } = await navigator.locks.query();
    const isInUse = ({ id }) => held.some(({ name }) => name === lockName(id));
    const here = [...this.unsent.values(), ...inBrowser().filter(({ folder }) => folder === this.folder)];
    await this.send(here.filter((draft) => !isInUse(draft)));
    const { drafts = [] } = await ask("drafts");
    const byTime = [...here, ...drafts].sort((one, other) => one.time - other.time);
    const latest = new Map(byTime.map((draft) => [draft.id, { ...draft, isInUse: isInUse(draft) }]));
    return [...latest.values()].sort((one, other) => other.time - one.time);
  }
}

// The address holds the server's secret, so a tab that has outlived its server holds nothing back from the next.
const lockName = (id) => location.pathname + id;

function inBrowser() {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(DRAFT_KEY));
    return keys.map((key) => stored(() => localStorage, key)).filter((draft) => typeof draft?.text === "string");
  } catch {
    return [];
  }
}

// A browser may refuse even to name a storage, so each comes as a function.
function stored(storage, key) {
  try {
    return JSON.parse(storage().getItem(key));
  } catch {
    return null;
  }
}

// Returns whether it worked. Null removes what was there.
function store(storage, key, value) {
  try {
    if (value) storage().setItem(key, JSON.stringify(value));
    else storage().removeItem(key);
    return true;
  } catch {
    return false;
  }
}
