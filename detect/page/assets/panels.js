// The panels of text. All of it goes in as text, never as markup, since labels come
// from files and devices.

const LEVELS = ["awake", "slightly-drowsy", "moderately-drowsy", "extremely-drowsy", "sleep", "deep-sleep"];
const KEPT_EVENTS = 30;

const EVENT_NAMES = { open: "Eyes open", closed: "Eyes closed", unknown: "Eyes unknown", clear: "Alarm cleared" };
const FAULTS = {
  lost: "no samples", stalled: "source silent", "no contact": "off the skin", flat: "flat line", railed: "amplifier saturated",
  "too large": "far too large", "no EEG": "no EEG in it", noise: "only noise", heartbeat: "a heartbeat, not EEG",
  frozen: "repeats itself", skewed: "channels out of step",
};
const EVENT_TONES = {
  clear: "calm", advisory: "advisory", microsleep: "advisory", warning: "warning", "sleep-onset": "warning", "signal-lost": "lost",
};

let amplitudes = [0, 0, 0, 0];
let bandTop = 0;
const filledWith = new Map();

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

// fill gives a list an item for each value, unless it has them already.
function fill(list, values, item) {
  const key = JSON.stringify(values);
  if (filledWith.get(list) !== key) list.replaceChildren(...values.map(item));
  filledWith.set(list, key);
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

function sentence(text) {
  return text[0].toUpperCase() + text.slice(1) + (text.endsWith(".") ? "" : ".");
}

function fault(reason) {
  return FAULTS[reason] ?? reason;
}

// lately names the window of PERCLOS.
function lately(seconds) {
  return seconds === 60 ? "the last minute" : `the last ${seconds % 60 ? seconds + " s" : seconds / 60 + " minutes"}`;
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

  const doubt = f.reason ? words(fault(f.reason)) : f.cue ? "Calibrating" : "Starting";
  const tone = { open: "calm", closed: "advisory", unknown: "muted" }[f.eyes];
  setTile("#eyes", tone, words(f.eyes), f.confidence === null ? doubt : "Confidence " + percent(Math.min(f.confidence, 0.99)));
  setIcon($("#eyes"), f.eyes);

  const length = f.blinkDuration === null ? "" : Math.round(100 * f.blinkDuration) * 10 + " ms each";
  const seen = f.capabilities?.blinks;
  if (f.blinkRate === null) setTile("#blinks", "muted", "Unknown", f.cue || f.eyes === "unknown" ? "" : seen ? "None seen lately" : "No lead shows the lids");
  else setTile("#blinks", "calm", f.blinkRate.toFixed(0), length);

  showPERCLOS(f);
  showLevel(f);
  showBands(f);
  showLeads(f.leads);
  showNotices(f);
  if (f.first) $("#events ol").replaceChildren();
  showEvents(f.events ?? []);
}

// showPERCLOS takes its colour from the alarm, and says why wherever the number alone
// would suggest another.
function showPERCLOS({ perclos, advisory, warning, window, alarm: { kind }, eyes, level }) {
  const place = (share) => 100 * Math.min(1, (0.6 * share) / warning) + "%";
  const [raised, reached] = [["clear", "advisory", "warning"].indexOf(kind), (perclos >= advisory) + (perclos >= warning)];
  const meaning = `Eyes closed, in ${lately(window)}`;
  if (perclos === null || eyes === "unknown" || raised < 0) {
    setTile("#perclos", "muted", "Unknown", meaning);
    perclos = 0;
  } else if (reached > raised) {
    setTile("#perclos", "muted", "Unsure", "Too little signal so far");
    perclos = 0;
  } else {
    const held = isAsleep(level) ? "The warning is for sleep" : `The ${kind} holds until this is well down`;
    setTile("#perclos", raised ? kind : "calm", percent(perclos), reached < raised ? held : meaning);
  }
  const [bar, ...limits] = $(".gauge").children;
  bar.style.width = place(perclos);
  [advisory, warning].forEach((share, i) => {
    limits[i].style.left = place(share);
    write(limits[i], percent(share));
  });
}

function isAsleep(level) {
  return LEVELS.indexOf(level) >= LEVELS.indexOf("extremely-drowsy");
}

function showLevel({ level, cue }) {
  const rank = LEVELS.indexOf(level);
  setTile("#level", ["calm", "calm", "advisory"][rank] ?? (rank < 0 ? "muted" : "warning"), level ? words(level) : cue ? "Unknown" : "Not measured");
  $("#level .sub").hidden = Boolean(level || cue);
  $(".steps").hidden = !(level || cue);
  [...$(".steps").children].forEach((step, i) => step.classList.toggle("on", i <= rank));
}

// showBands shows the RMS amplitudes, steadied over about half a second.
function showBands({ bands: powers, leads }) {
  const lead = powers[0] !== null && leads.find(({ fault }) => !fault);
  write($("#bands small"), lead ? `${lead.label}, µV` : "no good lead");
  amplitudes = powers.map((p, i) => (p === null ? 0 : amplitudes[i] ? 0.8 * amplitudes[i] + 0.2 * Math.sqrt(p) : Math.sqrt(p)));
  bandTop = Math.max(5, 0.99 * bandTop, ...amplitudes);
  document.querySelectorAll("#bands div").forEach(({ children: [value, column] }, i) => {
    write(value, powers[i] === null ? "–" : amplitudes[i].toFixed(0));
    column.style.height = (78 * amplitudes[i]) / bandTop + "%";
  });
}

function showLeads(leads) {
  fill($("#leads"), leads, ({ label, role, fault: reason, notice }) => {
    const name = notice ? `${label} (stand-in)` : label;
    const item = element("li", $("#banner svg").cloneNode(true), reason ? `${name}: ${fault(reason)}` : name);
    setIcon(item, reason ? "advisory" : "clear");
    item.dataset.tone = reason ? "advisory" : "calm";
    item.title = `${role}: ${reason ?? "good"}`;
    return item;
  });
}

function showNotices({ notices = [], leads, calibration, abilities }) {
  const all = [abilities, ...leads.map(({ notice }) => notice), ...notices].filter(Boolean).map(sentence);
  if (calibration) all.unshift(calibrationResult(calibration).headline + ". " + calibrationResult(calibration).detail);
  $("#notices").hidden = all.length === 0;
  fill($("#notices ul"), all, (text) => element("li", text));
}

function eventItem({ time, event, reason }, ending = "") {
  const text = (EVENT_NAMES[event] ?? words(event)) + (reason ? `: ${fault(reason)}` : "") + ending;
  const item = element("li", element("time", clock(time)), element("span", text));
  if (EVENT_TONES[event]) item.dataset.tone = EVENT_TONES[event];
  return item;
}

function showEvents(events) {
  const list = $("#events ol");
  for (const event of events) list.prepend(eventItem(event));
  while (list.children.length > KEPT_EVENTS) list.lastChild.remove();
}
