// The banner, which says the one thing that matters most, and the start of it all.

const STALE = 2.5; // seconds without new samples after which the panels are old
const STALE_ALARM = 8; // and after which the page gives up waiting for the server's alarm

const LOSSES = {
  stalled: "The source has stopped sending.",
  lost: "No samples are arriving from the device.",
  "no contact": "The electrodes are off the skin.",
};

let frame = null;
let silenced = null; // the key of the alarm that was acknowledged here, while it lasts
let shown = null;

// situation returns what the banner says. One with a key is an alarm, which sounds
// until it is acknowledged or its key changes.
function situation() {
  const quiet = (performance.now() - link.heardAt) / 1000;
  const age = frame ? frame.age + link.lag + quiet : 0;
  const own = { key: "outage", signal: "lost", old: true };
  if (frame?.ended && frame.replay) {
    return { state: "ended", icon: "ended", headline: "Replay ended", detail: "Nothing is being monitored.", old: true };
  }
  if (frame?.ended) {
    return { ...own, state: "stopped", icon: "ended", headline: "Monitor stopped", detail: "Nothing is being monitored." };
  }
  if (!frame && quiet < SILENCE / 1000) return { state: "connecting", icon: "wait", headline: "Connecting", detail: "" };
  if (!link.up) {
    const remedy = link.refused ? "Open the new address that the monitor printed." : `Reconnecting (${clock(quiet)})`;
    return { ...own, state: "offline", icon: "offline", headline: "Connection lost", detail: `Alarms cannot reach you. ${remedy}` };
  }

  const old = age > STALE;
  if (old && frame.alarm.kind !== "signal-lost" && (age > STALE_ALARM || frame.alarm.kind === "clear")) {
    const detail = `The last signal is ${Math.floor(age)} s old.`;
    return { ...(age > STALE_ALARM ? own : { old }), state: "stale", icon: "wait", headline: "No fresh data", detail };
  }
  if (frame.alarm.kind !== "clear") return { ...alarm(frame), old };
  if (frame.cue) return calibration(frame);
  if (frame.eyes === "unknown") {
    return { state: "checking", icon: "wait", headline: "Checking signal", detail: "The eyes cannot be judged yet." };
  }
  if (frame.doubtful) return { state: "doubtful", icon: "unknown", headline: "No alarm", detail: frame.note };
  return { state: "clear", icon: "clear", headline: "No alarm", detail: "Watching for signs of drowsiness." };
}

function alarm({ run, alarm: { kind, reason, id, acknowledged }, perclos, level }) {
  const common = { state: kind, key: `${run} ${id}`, id, acknowledged };
  if (kind === "signal-lost") {
    const detail = LOSSES[reason] ?? `Check the electrodes${reason ? ` (${reason})` : ""}.`;
    return { ...common, icon: "lost", signal: "lost", headline: "Signal lost", detail };
  }
  const asleep = LEVELS.indexOf(level) >= LEVELS.indexOf("extremely-drowsy");
  const cause = asleep ? words(level) + "." : perclos ? `Eyes closed ${percent(perclos)} of the last minute.` : "";
  const advice = kind === "warning" ? "Stop and rest." : "Take a break soon.";
  return { ...common, icon: kind, signal: kind, headline: words(kind), detail: `${advice} ${cause}` };
}

function calibration({ cue: { step, eyes, left }, steps, leads, replay }) {
  const common = { state: "calibrating", icon: eyes };
  if (step > 0) {
    const headline = eyes === "closed" ? "Close your eyes" : step > 1 ? "Open your eyes" : "Keep eyes open";
    const next = step === steps ? "Done" : eyes === "closed" ? "Open at the rising tone," : "Close at the falling tone,";
    return { ...common, headline, detail: `${next} in ${Math.ceil(left)} s.`, progress: step / steps };
  }
  const detail = leads.some((lead) => lead.fault)
    ? "Waiting for good signal. Check the electrodes."
    : "Sit still and look ahead. Close your eyes at a falling tone, and open them at a rising one.";
  return { ...common, icon: "wait", headline: `Calibration in ${Math.ceil(left)} s`, detail, start: !replay && left > 6 };
}

function showBanner() {
  shown = situation();
  if (shown.key !== silenced) silenced = null;
  const rings = Boolean(shown.key) && !shown.acknowledged && shown.key !== silenced;
  mark(document.body, "data-state", shown.state);
  mark(document.body, "data-ringing", rings);
  mark(document.body, "data-old", Boolean(shown.old));
  write($("title"), shown.headline + " – vigil");
  setIcon($("#banner"), shown.icon);
  write($("#headline"), shown.headline);
  write($("#detail"), shown.detail + (shown.key && !rings ? " Acknowledged." : ""));
  write($("#action"), rings ? "Acknowledge" : "Start now");
  $("#action").hidden = !rings && !shown.start;
  $("#progress").hidden = !shown.progress;
  $("#progress").value = shown.progress ?? 0;

  mark($("#sound"), "data-armed", armed());
  setIcon($("#sound"), armed() ? "sound" : "mute");
  write($("#sound span"), armed() ? "Sound armed" : "Sound off:\ntap to arm");
  ring(rings ? shown.key : null, shown.signal);
}

function receive(next, first) {
  if (first) {
    trend = [];
    $("#events ol").replaceChildren();
  }
  if (!first && frame.cue && next.cue?.step !== frame.cue.step) {
    if (!next.cue) play("done");
    else if (next.cue.step > 1) play(next.cue.eyes);
  }
  extendCharts(next, first || next.layout !== frame.layout);
  frame = next;
  showPanels(frame);
  showBanner();
}

$("#action").addEventListener("click", () => {
  if (shown.start) post("start");
  if (shown.id) post("acknowledge", { alarm: shown.id });
  silenced = shown.key;
  showBanner();
});

// Any tap arms the sound. One on its button also plays a sample, to set the volume by.
document.addEventListener("click", async (event) => {
  const sample = $("#sound").contains(event.target);
  await arm(showBanner);
  showBanner();
  if (sample && ringing.key === null) play("done");
});

// A browser takes back the wake lock, and may suspend the sound, while the page is hidden.
document.addEventListener("visibilitychange", () => {
  if (audio && !document.hidden) arm(showBanner);
});

addEventListener("resize", () => {
  drawTraces();
  if (frame) drawTrend(frame);
});

setInterval(showBanner, 200);
follow(receive, showBanner);
