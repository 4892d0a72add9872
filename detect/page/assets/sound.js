// Sound and vibration, which a browser allows only after a tap.

// A signal is notes as [Hz, seconds], with 0 Hz for a rest. The phone vibrates to
// the same rhythm, and an alarm's signal repeats every so many seconds.
const SIGNALS = {
  warning: { notes: [[988, 0.2], [1319, 0.2], [0, 0.06], [988, 0.2], [1319, 0.2]], wave: "square", gain: 0.5, every: 1.2 },
  advisory: { notes: [[784, 0.22], [0, 0.1], [784, 0.22]], wave: "triangle", gain: 0.8, every: 4 },
  lost: { notes: [[659, 0.2], [523, 0.2], [392, 0.4]], wave: "triangle", gain: 0.8, every: 3 },
  closed: { notes: [[660, 0.14], [440, 0.26]], wave: "sine", gain: 0.6 },
  open: { notes: [[660, 0.14], [990, 0.26]], wave: "sine", gain: 0.6 },
  done: { notes: [[523, 0.12], [659, 0.12], [784, 0.24]], wave: "sine", gain: 0.5 },
  failed: { notes: [[311, 0.25], [0, 0.08], [233, 0.5]], wave: "sawtooth", gain: 0.3 },
};

let wanted = false; // whether the switch is on
let audio = null;
let voices = [];
let ringing = { key: null, next: 0 };

function armed() {
  return wanted && audio?.state === "running";
}

// arm must be called from a tap or a key.
async function arm(changed) {
  // This lets an iPhone sound with its ringer off.
  if (navigator.audioSession) navigator.audioSession.type = "playback";
  audio ??= new AudioContext();
  audio.onstatechange = changed;
  navigator.wakeLock?.request("screen").catch(() => {});
  wanted = true;
  await audio.resume();
}

function disarm() {
  hush();
  wanted = false;
}

function hush() {
  if (!wanted) return;
  for (const voice of voices) voice.disconnect();
  navigator.vibrate?.(0);
}

function play(name) {
  const { notes, wave, gain } = SIGNALS[name];
  if (wanted) navigator.vibrate?.(rhythm(notes));
  if (!armed()) return;
  let start = audio.currentTime;
  voices = [];
  for (const [frequency, seconds] of notes) {
    if (frequency > 0) {
      const voice = new OscillatorNode(audio, { type: wave, frequency });
      const envelope = new GainNode(audio, { gain: 0 });
      envelope.gain.setTargetAtTime(gain, start, 0.004).setTargetAtTime(0, start + seconds - 0.04, 0.008);
      voice.connect(envelope).connect(audio.destination);
      voice.start(start);
      voice.stop(start + seconds);
      voices.push(voice);
    }
    start += seconds;
  }
}

// rhythm returns the milliseconds for which to vibrate and to rest, by turns.
function rhythm(notes) {
  return notes.flatMap(([frequency, seconds]) => (frequency > 0 ? [1000 * seconds - 40, 40] : [0, 1000 * seconds]));
}

// ring keeps an alarm sounding for as long as it is called often with that alarm's
// key. A key of null silences it.
function ring(key, name) {
  if (key !== ringing.key) {
    if (ringing.key !== null) hush();
    ringing = { key, next: 0 };
  }
  if (key !== null && wanted && performance.now() >= ringing.next) {
    ringing.next = performance.now() + 1000 * SIGNALS[name].every;
    play(name);
  }
}

