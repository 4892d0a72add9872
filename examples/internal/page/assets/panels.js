// The panels of text. All of it goes in as text, never as markup, since labels come
// from files and devices.

const LEVELS = ["awake", "slightly-drowsy", "moderately-drowsy", "extremely-drowsy", "sleep", "deep-sleep"];
const KEPT_EVENTS = 30;

const EVENT_NAMES = { open: "Eyes open", closed: "Eyes closed", unknown: "Eyes unknown", clear: "Alarm cleared" };
const EVENT_TONES = {
  clear: "calm", advisory: "advisory", microsleep: "advisory", warning: "warning", "sleep-onset": "warning", "signal-lost": "lost",
};

let amplitudes = [0, 0, 0, 0];
let bandTop = 0;
let shownLeads = "";

function write(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

function mark(node, name, value) {
  if (node.getAttribute(name) !== String(value)) node.setAttribute(name, value);
}

function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

function setIcon(node, name) {
  mark(node.querySelector("use"), "href", "#i-" + name);
}

function percent(share) {
  return Math.round(100 * share) + "%";
}

// words turns "slightly-drowsy" into "Slightly drowsy".
function words(kind) {
  return kind[0].toUpperCase() + kind.slice(1).replaceAll("-", " ");
}

function clock(seconds) {
  const [h, m, s] = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map(Math.floor);
  const two = (n) => String(n).padStart(2, "0");
  return h > 0 ? `${h}:${two(m)}:${two(s)}` : `${m}:${two(s)}`;
}

function setTile(id, tone, value, sub) {
  mark($(id), "data-tone", tone);
  write($(id + " .value span"), value);
  if (sub !== undefined) write($(id + " .sub"), sub);
}

function showPanels(f) {
  write($("#source"), f.source);
  write($("#clock"), (f.replay ? "replay " : "live ") + clock(f.time));
  write($("#note"), f.note ?? "");
  write($("#microsleeps"), `${f.microsleeps} microsleep${f.microsleeps === 1 ? "" : "s"}`);

  const doubt = f.reason ? words(f.reason) : f.cue ? "Calibrating" : "Starting";
  const tone = { open: "calm", closed: "advisory", unknown: "muted" }[f.eyes];
  setTile("#eyes", tone, words(f.eyes), f.confidence === null ? doubt : "Confidence " + percent(Math.min(f.confidence, 0.99)));
  setIcon($("#eyes"), f.eyes);

  const length = f.blinkDuration === null ? "" : Math.round(100 * f.blinkDuration) * 10 + " ms each";
  const frontal = f.leads.some((lead) => lead.role.startsWith("frontal"));
  if (f.blinkRate === null) setTile("#blinks", "muted", "–", frontal || f.leads.length === 0 ? "Not known yet" : "No frontal lead");
  else setTile("#blinks", "calm", f.blinkRate.toFixed(0), length);

  showPERCLOS(f);
  showLevel(f);
  showBands(f.bands);
  showLeads(f.leads);
  showEvents(f.events ?? []);
}

function showPERCLOS({ perclos, advisory, warning }) {
  const place = (share) => 100 * Math.min(1, (0.6 * share) / warning) + "%";
  if (perclos === null) setTile("#perclos", "muted", "–");
  else setTile("#perclos", perclos >= warning ? "warning" : perclos >= advisory ? "advisory" : "calm", percent(perclos));
  const [bar, ...limits] = $(".gauge").children;
  bar.style.width = place(perclos);
  [advisory, warning].forEach((share, i) => {
    limits[i].style.left = place(share);
    write(limits[i], percent(share));
  });
}

function showLevel({ level, cue }) {
  const rank = LEVELS.indexOf(level);
  setTile("#level", ["calm", "calm", "advisory"][rank] ?? (rank < 0 ? "muted" : "warning"), level ? words(level) : "–");
  $("#level .sub").hidden = Boolean(level || cue);
  $(".steps").hidden = !(level || cue);
  [...$(".steps").children].forEach((step, i) => step.classList.toggle("on", i <= rank));
}

// showBands shows the RMS amplitudes, steadied over about half a second.
function showBands(powers) {
  amplitudes = powers.map((p, i) => (p === null ? 0 : amplitudes[i] ? 0.8 * amplitudes[i] + 0.2 * Math.sqrt(p) : Math.sqrt(p)));
  bandTop = Math.max(5, 0.99 * bandTop, ...amplitudes);
  document.querySelectorAll("#bands div").forEach(({ children: [value, column] }, i) => {
    write(value, powers[i] === null ? "–" : amplitudes[i].toFixed(0));
    column.style.height = (78 * amplitudes[i]) / bandTop + "%";
  });
}

function showLeads(leads) {
  if (JSON.stringify(leads) === shownLeads) return;
  shownLeads = JSON.stringify(leads);
  $("#leads").replaceChildren(...leads.map(({ label, role, fault }) => {
    const item = element("li", $("#banner svg").cloneNode(true), fault ? `${label}: ${fault}` : label);
    setIcon(item, fault ? "advisory" : "clear");
    item.dataset.tone = fault ? "advisory" : "calm";
    item.title = `${role}: ${fault ?? "good"}`;
    return item;
  }));
}

function showEvents(events) {
  const list = $("#events ol");
  for (const { time, event, reason } of events) {
    const item = element("li", element("time", clock(time)), (EVENT_NAMES[event] ?? words(event)) + (reason ? ` (${reason})` : ""));
    if (EVENT_TONES[event]) item.dataset.tone = EVENT_TONES[event];
    list.prepend(item);
  }
  while (list.children.length > KEPT_EVENTS) list.lastChild.remove();
}

