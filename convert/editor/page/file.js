// The file on disk, and drafts of what is not in it yet. A version stands for the file's bytes, and "" for no file.

const WATCH = 1500; // milliseconds between looks at the file
const DRAFT_PAUSE = 300; // before the server gets a draft; the browser keeps it at once

class OwnFile {
  constructor(pane, start) {
    Object.assign(this, { pane, name: start.name, path: start.path, version: start.version, seenVersion: start.version });
    this.key = `cnconvert ${start.key}`;
    this.hasDraft = false;
    this.isKept = true;
    this.turn = Promise.resolve();
    this.sendDraft = coalesced(() => DRAFT_PAUSE, async () => {
      const { failed } = await ask("draft", { draft: this.draft });
      this.isKept ||= !failed;
    });
    pane.begin(start.text);
    this.base = pane.text; // needs no draft: the file's text, or the one to start on
    this.restore(start.draft);
    this.showState();
    this.watch();
    addEventListener("focus", () => this.inTurn(() => this.look()));
    addEventListener("beforeunload", (event) => this.isKept || event.preventDefault());
  }

  get draft() {
    return this.pane.text === this.base ? null : { text: this.pane.text, version: this.version, time: Date.now() };
  }

  // This tab's own draft, or else the latest that the browser or the server has.
  restore(servers) {
    const isDraft = (draft) => typeof draft?.text === "string" && typeof draft.version === "string";
    const latest = [stored(() => localStorage, this.key), servers].filter(isDraft).sort((a, b) => b.time - a.time)[0];
    const draft = [stored(() => sessionStorage, this.key), latest].find(isDraft);
    if (!draft) return;
    this.hasDraft = true;
    if (draft.text === this.base) return this.keepDraft();
    const onDisk = { version: this.version, text: this.base };
    const isBehind = this.version !== "" && draft.version !== this.version;
    if (isBehind) this.version = draft.version;
    this.pane.replace(draft.text);
    this.keepDraft();
    if (isBehind) return this.askWhichHolds(onDisk);
    const buttons = { "Discard it": () => this.pane.replace(this.base), Close: () => {} };
    notify("disk", "Your unsaved text is back.", { buttons });
  }

  changed() {
    this.keepDraft();
    this.showState();
  }

  keepDraft() {
    const { draft } = this;
    // A tab with nothing of its own leaves another's draft alone.
    if (!draft && !this.hasDraft) return;
    this.hasDraft = Boolean(draft);
    const json = draft && JSON.stringify(draft);
    store(() => sessionStorage, this.key, json);
    this.isKept = store(() => localStorage, this.key, json) || !draft;
    if (link.isUp) this.sendDraft();
  }

  showState() {
    const isSaved = this.version !== "" && this.pane.text === this.base;
    setText(byId("state"), isSaved ? "saved" : this.version === "" ? "not saved yet" : "unsaved changes");
    byId("state").className = isSaved ? "" : "unsaved";
    const title = `${isSaved ? "" : "• "}${this.name} – cnconvert`;
    if (document.title !== title) document.title = title;
  }

  // Saving and looking take turns, or a look could take our own save for someone else's.
  inTurn(work) {
    return (this.turn = this.turn.then(work, work));
  }

  save() {
    return this.inTurn(async () => {
      const { text } = this.pane;
      const known = this.version;
      let answer = await ask("save", { text, version: known });
      if (answer.version === null) {
        this.seenVersion = known;
        answer = await this.look();
        // The file's bytes changed, but not its text.
        if (this.version !== known && this.pane.text !== this.base) this.save();
      } else if (!answer.failed) {
        ["save", "disk", "open"].forEach(dismiss);
        this.settle({ version: answer.version, text });
        if (known === "") notify("save", `Saved as ${this.path}.`);
      }
      const buttons = { "Download the text": () => this.download(), Close: () => {} };
      if (answer.failed) notify("save", "Not saved.", { said: answer.said, buttons });
    });
  }

  settle({ version, text }) {
    this.version = this.seenVersion = version;
    this.base = text;
    this.changed();
  }

  async watch() {
    for (;;) {
      await sleep(WATCH);
      if (!document.hidden) await this.inTurn(() => this.look());
    }
  }

  async look() {
    const found = await ask("disk", { version: this.seenVersion });
    if (!found.failed && found.version !== this.seenVersion) this.notice(found);
    return found;
  }

  notice(found) {
    this.seenVersion = found.version;
    if (found.version === "") {
      this.settle({ version: "", text: null });
      notify("disk", `${this.name} is gone from the disk. Saving writes it again.`);
    } else if (found.text === this.pane.text || found.text === this.base) {
      dismiss("disk");
      this.settle(found);
    } else if (this.version !== "" && this.pane.text === this.base) {
      this.load(found);
      notify("disk", `${this.name} changed on disk, and this is its new text. Undo brings back the old.`);
    } else {
      this.askWhichHolds(found);
    }
  }

  load(found) {
    this.pane.replace(found.text);
    this.settle({ version: found.version, text: this.pane.text });
  }

  askWhichHolds(found) {
    const overwrite = () => {
      this.settle(found);
      this.save();
    };
    const buttons = { "Load the file": () => this.load(found), "Save mine over it": overwrite };
    const message = `${this.name} changed on disk, and you have unsaved text here.`;
    notify("disk", `${message} If you load the file, undo brings yours back.`, { buttons });
  }

  download() {
    offer(this.name, new Blob([this.pane.text], { type: "text/plain" }));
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

// Returns whether it worked. An older text is never left in place of one that does not fit.
function store(storage, key, json) {
  try {
    storage().removeItem(key);
    if (json) storage().setItem(key, json);
    return true;
  } catch {
    return false;
  }
}

function offer(name, blob) {
  const href = URL.createObjectURL(blob);
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
