// The document in this tab, and its file. A version stands for the file's bytes, and "" for no file.
// A document is {name, origin, version, text, base}. Its base needs no draft: the file's text, or the one to start on.

const WATCH = 1500; // milliseconds between looks at the file
const TAB_KEY = "cnconvert document";

class OwnFile {
  // `onShow` is told when the tab turns to another document, and `onDrafts` when one may be left waiting.
  constructor(pane, drafts, onShow, onDrafts) {
    Object.assign(this, { pane, drafts, onShow, onDrafts, turn: Promise.resolve(), draft: null, version: "" });
    this.watch();
    addEventListener("focus", () => this.inTurn(() => this.look()));
    addEventListener("beforeunload", (event) => drafts.isAtRisk && event.preventDefault());
  }

  // Saving, looking and opening take turns, or a look could take our own save for someone else's.
  inTurn(work) {
    return (this.turn = this.turn.then(work, work));
  }

  // Turns to a document. Resolves to the one that was here, whose unsaved text stays as a draft.
  // `draft` is the one that the text comes from, which this tab's own then replaces.
  show({ name, origin = "", version = "", text, base = text, history, draft }) {
    return this.inTurn(async () => {
      const found = version === "" ? null : await ask("disk", { name, version: "" });
      const claim = this.drafts.claim();
      await claim.granted;
      const left = this.setAside(claim);
      ["disk", "save", "open"].forEach(dismiss);
      Object.assign(this, { name, origin, version, base, seenVersion: version });
      this.pane.begin(text, history);
      if (base === text) this.base = this.pane.text;
      if (found?.failed) Object.assign(this, { base: null, version: "" });
      else if (found?.version === version) this.base = found.text;
      else if (found) this.notice(found);
      this.changed();
      this.onShow();
      if (draft && (await this.drafts.send())) await this.drafts.forget(draft);
      this.onDrafts();
      return left;
    });
  }

  setAside(claim = this.drafts.claim()) {
    const { name, origin, version, base, draft, pane } = this;
    this.claim?.release();
    Object.assign(this, { claim, draft: null });
    return { name, origin, version, base, draft, text: pane.text, history: pane.history };
  }

  changed() {
    const { name, origin, version, drafts, claim } = this;
    const { text } = this.pane;
    if (text !== this.base) {
      this.time = Math.max(Date.now(), (this.time ?? 0) + 1);
      this.draft = { id: claim.id, text, version, time: this.time, name, folder: drafts.folder, origin };
      drafts.keep(this.draft);
    } else if (this.draft) {
      drafts.forget(this.draft);
      this.draft = null;
    }
    this.remember();
    this.showState();
  }

  // What a reload needs to come back to this document.
  remember() {
    const { name, origin, version } = this;
    const mark = JSON.stringify([name, version, this.claim.id]);
    if (mark === this.remembered) return;
    this.remembered = mark;
    const base = version === "" ? this.base : null;
    const own = { address: location.pathname, name, origin, version, id: this.claim.id };
    if (!store(() => sessionStorage, TAB_KEY, { ...own, base })) store(() => sessionStorage, TAB_KEY, own);
  }

  showState() {
    const isSaved = this.version !== "" && this.pane.text === this.base;
    setText(byId("name"), this.name);
    byId("name").title = `In ${this.drafts.folder}`;
    setText(byId("state"), isSaved ? "saved" : this.version === "" ? "not saved yet" : "unsaved changes");
    byId("state").className = isSaved ? "" : "unsaved";
    const title = `${isSaved ? "" : "• "}${this.name} – cnconvert`;
    if (document.title !== title) document.title = title;
  }

  // With no name, under its own. `over` is the version of a file that the user has agreed to replace.
  save(wanted = null, over = null) {
    return this.inTurn(async () => {
      const { text } = this.pane;
      const name = wanted ?? this.name;
      const known = over ?? (name === this.name ? this.version : "");
      let answer = await ask("save", { name, text, version: known });
      if (answer.version === null && name === this.name && this.version !== "") {
        this.seenVersion = known;
        answer = await this.look();
        // The file's bytes changed, but not its text.
        if (this.version !== known && this.pane.text !== this.base) this.save();
      } else if (answer.version === null) {
        const buttons = { "Choose another name": () => askName(name), "Replace it": () => this.save(name, answer.found) };
        notify("save", `There is a file ${name} already.`, { buttons: { ...buttons, Cancel: () => {} } });
      } else if (!answer.failed) {
        const isNew = name !== this.name || this.version === "";
        ["save", "disk", "open", "saved"].forEach(dismiss);
        Object.assign(this, { name, origin: "" });
        this.settle({ version: answer.version, text });
        if (isNew) notify("save", `Saved as ${name}, in ${this.drafts.folder}.`);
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

  // A document that has no file has nothing to do with one that takes its name, until it is saved.
  async look() {
    if (this.version === "") return ask("ping");
    const found = await ask("disk", { name: this.name, version: this.seenVersion });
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
    } else if (this.pane.text === this.base) {
      this.load(found);
      notify("disk", `${this.name} changed on disk, and this is its new text. Undo brings back the old.`);
    } else {
      this.askWhichHolds(found);
    }
  }

  load(found) {
    this.setAside();
    this.pane.replace(found.text);
    this.settle({ version: found.version, text: this.pane.text });
    this.onDrafts();
  }

  askWhichHolds(found) {
    const buttons = {
      "Load the file": () => this.load(found),
      "Save mine as…": () => askName(this.name),
      "Save mine over it": () => this.save(this.name, found.version),
    };
    const message = `${this.name} changed on disk, and you have unsaved text here.`;
    notify("disk", `${message} If you load the file, yours is kept as a draft.`, { buttons });
  }

  download() {
    offer(this.name, new Blob([this.pane.text], { type: "text/plain" }));
  }
}

function offer(name, blob) {
  const href = URL.createObjectURL(blob);
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
