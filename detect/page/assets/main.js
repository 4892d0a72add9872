// The banner's controls, and the start of it all.

const ACTIONS = { acknowledge: "Acknowledge", sound: "Turn on sound", start: "Start now" };

let frame = null;
let shown = null;
let silenced = null; // the key of the alarm that has been silenced, while it lasts
let asking = null; // the key of the one that the server has yet to confirm

function showBanner() {
  shown = situation(frame);
  if (shown.key !== silenced) silenced = null;
  const rings = Boolean(shown.key) && !shown.acknowledged && shown.key !== silenced;
  if (rings) shown.action = "acknowledge";
  let answer = "";
  if (rings && asking === shown.key) answer = " The monitor has not confirmed your tap; trying again.";
  if (shown.key && !rings) answer = shown.request ? " Acknowledged." : " Silenced on this screen.";

  mark(document.body, "data-state", shown.state);
  mark(document.body, "data-ringing", rings);
  mark(document.body, "data-old", Boolean(shown.old));
  write($("title"), shown.headline + " – vigil");
  setIcon($("#banner"), shown.icon);
  write($("#headline"), shown.headline);
  write($("#detail"), shown.detail + answer);
  write($("#action"), ACTIONS[shown.action] ?? "");
  $("#action").hidden = !shown.action;
  $("#progress").hidden = !shown.progress;
  $("#progress").value = shown.progress ?? 0;
  $("#open").hidden = !link.up;

  mark($("#sound"), "data-armed", armed());
  mark($("#sound"), "aria-checked", armed());
  setIcon($("#sound"), armed() ? "sound" : "mute");
  write($("#sound span"), armed() ? "Sound on" : "Sound off");
  ring(rings ? shown.key : null, shown.signal);
}

function receive(next) {
  if (frame?.cue && next.run === frame.run && next.cue?.step !== frame.cue.step) {
    if (!next.cue) play(next.calibration ? calibrationResult(next.calibration).chime : "failed");
    else if (next.cue.step > 1) play(next.cue.eyes);
  }
  const afresh = next.first || next.layout !== frame.layout;
  frame = next;
  showBanner();
  showAccount(frame);
  extendCharts(frame, afresh);
  showPanels(frame);
}

// acknowledge silences an alarm of the server's only once the server has confirmed it.
async function acknowledge({ key, request }) {
  if (request) {
    if (asking === key) return;
    asking = key;
    const present = () => `${frame.run} ${frame.alarm.id}` === key && !frame.alarm.acknowledged && !frame.ended;
    const confirmed = await insist("acknowledge", request, present);
    if (asking === key) asking = null;
    if (!confirmed) return;
  }
  silenced = key;
}

// switchSound also plays a sample, to set the volume by.
async function switchSound() {
  if (armed()) return disarm();
  await arm(showBanner);
  if (ringing.key === null) play("done");
}

function onClick(selector, act) {
  $(selector).addEventListener("click", async () => {
    await act();
    showBanner();
  });
}

onClick("#sound", switchSound);
onClick("#action", () => {
  if (shown.action === "sound") return switchSound();
  if (shown.action === "start") return insist("start", {}, () => frame.cue?.step === 0);
  return acknowledge(shown);
});

// A browser takes back the wake lock, and may suspend the sound, while the page is hidden.
document.addEventListener("visibilitychange", () => {
  if (wanted && !document.hidden) arm(showBanner);
});

addEventListener("resize", () => {
  drawTraces();
  if (frame) drawTrend(frame);
});

setInterval(showBanner, 200);
follow(receive, showBanner);
