// The two canvases: the scrolling traces and the trend of PERCLOS.

const TRACE_RATE = 100; // points a second, as trace.go sends them
const TRACE_POINTS = 12 * TRACE_RATE;
const TREND_SECONDS = 300;

const $ = (selector) => document.querySelector(selector);
const theme = getComputedStyle(document.documentElement);
const colour = (name) => theme.getPropertyValue("--" + name);

let traces = [];
let trend = [];
let edge = 0; // the point at the right edge, which glides towards the newest
let drawnAt = 0;
let drawing = false;

function extendCharts(frame, afresh) {
  if (frame.first) trend = [];
  if (afresh) traces = frame.traces.map(({ label, slow }) => ({ label, slow, points: [], range: 0 }));
  frame.traces.forEach(({ end, points }, i) => {
    traces[i].end = end;
    traces[i].points = traces[i].points.concat(points).slice(-TRACE_POINTS);
  });
  trend = trend.concat(frame.trend ?? []).slice(-TREND_SECONDS);
  if (frame.trend || afresh) drawTrend(frame);
  if (!drawing) requestAnimationFrame(scroll);
  drawing = true;
}

// surface clears a canvas, and returns it ready for drawing in CSS pixels.
function surface(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const size = [Math.round(width * devicePixelRatio), Math.round(height * devicePixelRatio)];
  if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
  const pen = canvas.getContext("2d");
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
  const em = Math.min(0.7 * parseFloat(theme.fontSize), width / 16); // the size of the labels
  pen.font = `${em}px ${getComputedStyle(canvas).fontFamily}`;
  pen.lineJoin = "round";
  return { pen, width, height, em };
}

// stroke draws a line through values, and leaves a gap at each null.
function stroke(pen, values, x, y, name, width) {
  pen.beginPath();
  values.forEach((v, i) => {
    if (v !== null) pen[values[i - 1] == null ? "moveTo" : "lineTo"](x(i), y(v));
  });
  pen.strokeStyle = colour(name);
  pen.lineWidth = width;
  pen.stroke();
}

// shade marks each stretch of nulls, so that a gap does not pass for a flat line.
function shade(pen, values, x, top, height) {
  pen.fillStyle = colour("gap-fill");
  for (let from = values.indexOf(null); from >= 0; ) {
    let to = from;
    while (values[to] === null) to++;
    pen.fillRect(x(from), top, x(to) - x(from), height);
    from = values.indexOf(null, to);
  }
}

function scroll(now) {
  const newest = Math.max(0, ...traces.map((t) => t.end));
  // Thirty pictures a second are smooth enough, and spare a phone's battery.
  if (now - drawnAt >= 30) {
    const behind = newest - edge;
    edge = behind < 1 || behind > 2 * TRACE_RATE ? newest : edge + behind * (1 - Math.exp((drawnAt - now) / 200));
    drawnAt = now;
    drawTraces();
  }
  drawing = edge !== newest;
  if (drawing) requestAnimationFrame(scroll);
}

function drawTraces() {
  const { pen, width, height, em } = surface($("#signal canvas"));
  if (width === 0) return; // It is hidden.
  const seconds = width > 600 ? 10 : 5;
  const left = em * (width > 600 ? 5.8 : 4.6);
  const step = (width - left) / (seconds * TRACE_RATE);
  const row = height / traces.length;
  write($("#span"), seconds + " s");

  pen.fillStyle = colour("line");
  for (let x = width - (edge % TRACE_RATE) * step; x > left; x -= TRACE_RATE * step) pen.fillRect(x, 0, 0.5, height);
  traces.forEach((t, i) => {
    const first = t.end - t.points.length;
    const from = Math.max(0, Math.ceil(edge - seconds * TRACE_RATE - first));
    const points = t.points.slice(from);
    const centre = fit(t, points.filter((v) => v !== null));
    const middle = (i + 0.5) * row;
    const x = (j) => width + (first + from + j - edge) * step;
    const y = (v) => middle - 0.48 * row * Math.max(-1, Math.min(1, (v - centre) / t.range));
    shade(pen, points, x, i * row + 2, row - 4);
    stroke(pen, points, x, y, "calm", 1.1);
    pen.fillStyle = colour("text");
    pen.fillText(t.label.replace(/^EEG /, "").slice(0, 9), 0, middle - 2, left - 6);
    pen.fillStyle = colour("muted");
    if (!t.slow) pen.fillText(`±${t.range} µV`, 0, middle + em, left - 4);
  });
}

// fit sets the range of a trace and returns its centre. The range is round, and it
// shrinks only after a while, so that the trace does not jump with every blink.
function fit(t, values) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  if (t.slow) {
    t.range = 0.6 * (high - low) || 1;
    return (low + high) / 2;
  }
  const needed = [25, 50, 100, 200, 500].find((range) => 1.2 * range >= Math.max(-low, high)) ?? 1000;
  if (needed >= t.range || t.end - t.fittedAt > 15 * TRACE_RATE) [t.range, t.fittedAt] = [needed, t.end];
  return 0;
}

function drawTrend({ advisory, warning }) {
  const { pen, width, height, em } = surface($("#trend canvas"));
  const wide = width > 27 * em;
  const top = Math.max((warning * 5) / 3, Math.ceil(10 * Math.max(...trend)) / 10);
  const left = em * (wide ? 7.6 : 2.6);
  const x = (i) => width - 3 - ((trend.length - 1 - i) / TREND_SECONDS) * (width - left - 3);
  const y = (v) => (height - 6) * (1 - v / top) + 1;
  shade(pen, trend, x, 0, y(0));
  let room = Infinity; // the height above which the next label must stay
  for (const [name, share] of [["", 0], ["advisory", advisory], ["warning", warning]]) {
    pen.setLineDash(name ? [3, 4] : []);
    stroke(pen, [share, share], (i) => (i ? width : left), y, name || "line", 1);
    room = Math.min(y(share) + 4, room - em - 1);
    pen.fillStyle = colour("muted");
    pen.fillText(percent(share) + (wide ? " " + name : ""), 0, room);
  }
  if (room > 2.3 * em) pen.fillText(percent(top), 0, 0.85 * em);
  pen.setLineDash([]);
  stroke(pen, trend, x, y, "text", 1.75);
}

