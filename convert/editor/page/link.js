// Requests to the server.

const link = { isUp: true, onChange: () => {} };

// Never rejects. An answer with `failed` has the reasons in `said`, as [severity, message].
async function ask(name, fields = {}) {
  let answer = null;
  try {
    const response = await fetch(name, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(fields),
    });
    if (response.ok) answer = await response.json();
    // A server that does not know the secret is a later one, so ours has stopped.
    else if (response.status !== 403) answer = { failed: true, said: [["error", await response.text()]] };
  } catch {
    // The server has stopped, which is told below.
  }
  if (link.isUp !== Boolean(answer)) {
    link.isUp = Boolean(answer);
    link.onChange();
  }
  return answer ?? { failed: true, said: [["error", "the editor's server does not answer"]] };
}

const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

// Gives a function that has `work` done, once it has not been called for `pause()` milliseconds.
// The work never runs twice at once, and runs again if it was called for meanwhile.
function coalesced(pause, work) {
  let calledAt = null;
  let isRunning = false;
  return async () => {
    calledAt = performance.now();
    if (isRunning) return;
    isRunning = true;
    try {
      while (calledAt !== null) {
        while (performance.now() - calledAt < pause()) await sleep(50);
        calledAt = null;
        await work();
      }
    } finally {
      isRunning = false;
    }
  };
}
