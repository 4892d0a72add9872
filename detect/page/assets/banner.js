// What the banner says: the one thing that matters most.

const STALE = 3; // seconds without new samples after which the panels are old
const STALE_ALARM = 8; // and after which the page gives up waiting for the server's alarm
const RESULT_SECONDS = 20; // for which the result of a calibration stays in the banner

const LOSSES = {
  stalled: "The source has stopped sending, or sends too little.",
  lost: "Samples are not arriving from the device.",
  "no contact": "The electrodes are off the skin.",
};

// OUTAGE is the alarm that the page raises by itself.
const OUTAGE = { key: "outage", signal: "lost", old: true };

// situation returns what the banner says of the last frame, if any. One with a key is an
// alarm, which sounds until it is acknowledged or its key changes.
function situation(frame) {
  const quiet = (performance.now() - link.heardAt) / 1000;
  if (frame?.ended) return ending(frame);
  if (link.full) {
    const detail = "It has all the viewers that it can take, so alarms cannot reach you. Close another tab; this one keeps trying.";
    return { ...OUTAGE, state: "full", icon: "offline", headline: "The server is full", detail };
  }
  if (!frame && quiet < SILENCE / 1000) return { state: "connecting", icon: "wait", headline: "Connecting", detail: "" };
  if (!link.up) {
    const remedy = link.refused ? "Open the new address that the monitor printed." : `Reconnecting (${clock(quiet)})`;
    const detail = `The monitor has stopped or is out of reach, so alarms cannot reach you. ${remedy}`;
    return { ...OUTAGE, state: "offline", icon: "offline", headline: "Connection lost", detail };
  }

  const age = frame.age + link.lag + quiet;
  const old = age > STALE;
  if (old && frame.alarm.kind !== "signal-lost" && (age > STALE_ALARM || frame.alarm.kind === "clear")) {
    const detail = `The last signal is ${Math.floor(age)} s old.`;
    return { ...(age > STALE_ALARM ? OUTAGE : { old }), state: "stale", icon: "wait", headline: "No fresh data", detail };
  }
  if (frame.alarm.kind !== "clear") return { ...alarm(frame), old };
  if (frame.cue) return calibrating(frame);
  if (frame.time < frame.calibration?.time + RESULT_SECONDS) return calibrationResult(frame.calibration);
  if (frame.eyes === "unknown") {
    return { state: "checking", icon: "wait", headline: "Checking signal", detail: "The eyes cannot be judged yet." };
  }
  if (frame.perclos >= frame.advisory) {
    return { state: "checking", icon: "wait", headline: "Checking the eyes", detail: "They were closed, but there is too little signal to judge by." };
  }
  if (frame.doubtful) return { state: "doubtful", icon: "unknown", headline: "No alarm", detail: frame.note };
  if (frame.capabilities?.closure === "poor") return { state: "doubtful", icon: "unknown", headline: "No alarm", detail: frame.abilities };
  const advice = frame.capabilities?.needsCalibration ? " Calibrate before relying on it." : "";
  return { state: "clear", icon: "clear", headline: "No alarm", detail: "Watching for signs of drowsiness." + advice };
}

function ending({ replay, outcome, cause, time }) {
  const detail = `${cause ? sentence(cause) + " " : ""}Nothing has been monitored since ${clock(time)}.`;
  const common = { icon: "ended", detail, old: true };
  if (!replay) return { ...OUTAGE, ...common, state: "stopped", headline: outcome === "failed" ? "Monitor failed" : "Monitor stopped" };
  if (outcome === "complete") return { ...common, state: "ended", headline: "Replay ended", detail: "The whole recording was judged." };
  const headline = { stopped: "Replay stopped", "cut-short": "Recording cut short", failed: "Replay failed" }[outcome];
  return { ...common, state: "doubtful", icon: "advisory", headline };
}

function alarm({ run, alarm: { kind, reason, id, acknowledged }, perclos, advisory, warning, window, level, eyes }) {
  const common = { state: kind, key: `${run} ${id}`, request: { run, alarm: id }, acknowledged };
  if (kind === "signal-lost") {
    const detail = LOSSES[reason] ?? `Check the electrodes${reason ? `: ${fault(reason)}` : ""}.`;
    return { ...common, icon: "lost", signal: "lost", headline: "Signal lost", detail };
  }
  let cause = `Eyes closed for ${percent(perclos)} of ${lately(window)}.`;
  if (isAsleep(level)) cause = words(level) + ".";
  else if (eyes === "unknown") cause = "It stands while the signal is checked.";
  else if (perclos < (kind === "warning" ? warning : advisory)) cause = `Eye closure has eased to ${percent(perclos)}, which is not yet enough.`;
  const advice = kind === "warning" ? "Stop and rest." : "Take a break soon.";
  return { ...common, icon: kind, signal: kind, headline: words(kind), detail: `${advice} ${cause}` };
}

function calibrating({ cue: { step, eyes, left }, steps, leads, replay }) {
  const common = { state: "calibrating", icon: eyes, action: armed() ? null : "sound" };
  const seconds = Math.ceil(left);
  if (step > 0) {
    const headline = eyes === "closed" ? "Close your eyes" : step > 1 ? "Open your eyes" : "Keep eyes open";
    const next = step === steps ? "Done" : eyes === "closed" ? "Open at the rising tone," : "Close at the falling tone,";
    const detail = armed() ? `${next} in ${seconds} s.` : `For ${seconds} s. Sound is off, so no tone will tell you when to change.`;
    return { ...common, headline, detail, progress: step / steps };
  }
  if (!armed()) {
    const detail = `With your eyes closed, only a tone can tell you when to open them. Calibration starts in ${seconds} s.`;
    return { ...common, icon: "mute", headline: "Turn on sound first", detail };
  }
  const detail = leads.some((lead) => lead.fault)
    ? "Waiting for good signal. Check the electrodes."
    : "Sit still and look ahead. Close your eyes at a falling tone, and open them at a rising one.";
  return { ...common, icon: "wait", headline: `Calibration in ${seconds} s`, detail, action: !replay && left > 6 ? "start" : null };
}

function calibrationResult({ good, saved, problem }) {
  const trouble = { state: "doubtful", icon: "advisory", chime: "failed" };
  if (!good) {
    const detail = "Nothing was saved, and monitoring goes on without it. Check the electrodes, then calibrate again.";
    return { ...trouble, headline: "Calibration too poor", detail };
  }
  if (problem) {
    const detail = `${sentence(problem)} The result is good and is in use until this run ends. To keep one, calibrate again with a file that can be written.`;
    return { ...trouble, headline: "Calibrated, but not saved", detail };
  }
  const detail = saved
    ? `The result is good, and is saved in ${saved}. Load that model next time.`
    : "The result is good. It was not saved, since no file was named, and lasts until this run ends.";
  return { state: "clear", icon: "clear", chime: "done", headline: "Calibrated", detail: detail + " Monitoring has begun." };
}
