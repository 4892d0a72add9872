// The link to the server: one request after another, each for the next frame.

const SILENCE = 4000; // ms without a frame after which the link counts as lost
const RETRY = 1000;

const link = {
  up: false,
  refused: false, // the server is there, but will not talk to this page
  full: false, // it has as many viewers as it can take
  heardAt: performance.now(),
  lag: 0, // seconds that the last frame spent on its way, beyond the least seen
};

// address returns a route of the server, with the page's token if it has one.
function address(route, values = {}) {
  const url = new URL(route + location.search, location.href);
  for (const [name, value] of Object.entries(values)) url.searchParams.set(name, value);
  return url;
}

// ask sends a request, and gives it up after a silence.
function ask(method, route, values) {
  return fetch(address(route, values), { method, signal: AbortSignal.timeout(SILENCE) });
}

function pause(ms) {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

// insist posts until the server answers or the request is no longer needed. It returns
// whether the server did as it was asked.
async function insist(route, values, needed) {
  for (; needed(); await pause(RETRY)) {
    const response = await ask("POST", route, values).catch(() => null);
    if (response?.ok || response?.status === 409) return response.ok;
  }
  return false;
}

// follow calls receive with each frame, and dropped after each failure. It never returns.
async function follow(receive, dropped) {
  const viewer = crypto.getRandomValues(new Uint32Array(3)).join("-");
  let quickest = Infinity;
  for (;;) {
    const response = await ask("GET", "next", link.up ? { viewer } : { viewer, afresh: "" }).catch(() => null);
    const frame = response?.ok ? await response.json().catch(() => null) : null;
    link.refused = response?.status === 403;
    link.full = response?.status === 503 && (await response.text().catch(() => "")).includes("viewers");
    link.up = frame !== null;
    if (link.up) {
      link.heardAt = performance.now();
      // The allowance lets the two clocks drift apart without that seeming a lag.
      const transit = link.heardAt - frame.sent;
      quickest = frame.first ? transit : Math.min(quickest + 0.1, transit);
      link.lag = (transit - quickest) / 1000;
    }
    try {
      if (link.up) receive(frame);
      else dropped();
    } catch (error) {
      reportError(error); // A fault in drawing must not end the alarms.
    }
    if (!link.up || frame.ended) await pause(RETRY);
  }
}
