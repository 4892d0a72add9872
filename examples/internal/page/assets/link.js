// The link to the server: a stream of frames, opened anew whenever it fails.

const SILENCE = 4000; // ms without a frame after which the link counts as lost
const RETRY = 1000;

const link = {
  up: false,
  refused: false, // the server is there, but will not talk to this page
  heardAt: performance.now(),
  lag: 0, // seconds that the last frame spent on its way, beyond the least seen
};

// address returns a route of the server, with the page's token if it has one.
function address(route, values = {}) {
  const url = new URL(route + location.search, location.href);
  for (const [name, value] of Object.entries(values)) url.searchParams.set(name, value);
  return url;
}

// post asks something of the server. A failure shows as a lost link.
function post(route, values) {
  fetch(address(route, values), { method: "POST" }).catch(() => {});
}

// follow calls receive with each frame and whether it is the first of a connection,
// and dropped after each connection. It never returns.
async function follow(receive, dropped) {
  for (;;) {
    const abort = new AbortController();
    let timer;
    const feed = () => {
      clearTimeout(timer);
      timer = setTimeout(() => abort.abort(), SILENCE);
    };
    feed();
    try {
      const response = await fetch(address("events"), { signal: abort.signal });
      link.refused = response.status === 403;
      if (response.ok) await readFrames(response.body, feed, receive);
    } catch (error) {
      console.warn(error);
    }
    clearTimeout(timer);
    abort.abort();
    link.up = false;
    dropped();
    await new Promise((resolve) => setTimeout(resolve, RETRY));
  }
}

async function readFrames(body, feed, receive) {
  const reader = body.getReader();
  const decoder = new TextDecoder();
  let text = "";
  let quickest = Infinity;
  for (let read; !(read = await reader.read()).done; ) {
    feed();
    const messages = (text + decoder.decode(read.value, { stream: true })).split("\n\n");
    text = messages.pop();
    for (const message of messages) {
      const frame = JSON.parse(message.slice("data: ".length));
      const first = !link.up;
      link.up = true;
      link.heardAt = performance.now();
      // The allowance lets the two clocks drift apart without that seeming a lag.
      const transit = link.heardAt - frame.sent;
      quickest = Math.min(quickest + 0.1, transit);
      link.lag = (transit - quickest) / 1000;
      receive(frame, first);
    }
  }
}

