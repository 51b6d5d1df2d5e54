// Steps through a series. The server makes each frame; the address bar follows.

import { onZoom, withPeriod } from "./charts.js";
import { drawPrices, moveCursor } from "./prices.js";

const [chart, scrubber, note, trouble] =
  ["chart", "scrubber", "note", "trouble"].map((id) => document.getElementById(id));
const frame = () => document.getElementById("frame");
const asked = new URL(frame().dataset.here, location).searchParams;
const series = `/series?${new URLSearchParams({ name: asked.get("name") })}`;
// Browsers ignore a page that rewrites its address too often.
const ADDRESS_DELAY_MS = 120;

let period = [asked.get("from"), asked.get("until")];
let times = [];
let work = Promise.resolve();
let waiting = 0;
let scrubbedTo = null;
let charts = 0;
let addressTimer;

async function fetched(address, part) {
  const response = await fetch(withPeriod(address.replace("/series", `/series/${part}`), ...period));
  if (response.ok) return response;
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  throw new Error(page.getElementById("problem")?.textContent ?? response.statusText);
}

function report(error) {
  trouble.textContent = error instanceof TypeError ? "The console does not answer." : error.message;
  trouble.hidden = false;
}

// One at a time and in order, so that five quick presses are five steps.
function queue(job) {
  waiting += 1;
  work = work.then(job).catch(report).finally(() => { waiting -= 1; });
}

function follow() {
  const { here, time } = frame().dataset;
  const address = withPeriod(here, ...period);
  document.getElementById("permalink").href = address;
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => history.replaceState(null, "", address), ADDRESS_DELAY_MS);
  if (scrubbedTo === null) scrubber.value = times.findLastIndex((each) => each <= time);
}

async function show(address) {
  const text = await (await fetched(address, "frame")).text();
  const focused = document.activeElement.dataset.step;
  frame().replaceWith(new DOMParser().parseFromString(text, "text/html").getElementById("frame"));
  if (focused) frame().querySelector(`[data-step=${focused}]`).focus();
  trouble.hidden = true;
  follow();
  if ("drawn" in chart.dataset) await moveCursor(chart, frame().dataset.time);
}

// A step that leaves the chart's period takes the period along.
const step = (name) => queue(async () => {
  const address = frame().querySelector(`[data-step=${name}]`).getAttribute("href");
  if (!address) return;
  await show(address);
  const { time } = frame().dataset;
  if (time && period.some(Boolean) && (time < times[0] || time > times.at(-1))) {
    await around(Math.max(1, (milliseconds(times.at(-1)) - milliseconds(times[0])) / 2));
  }
});

// A drag asks only for where it has got to.
function goTo(time) {
  const queued = scrubbedTo !== null;
  scrubbedTo = time;
  if (queued) return;
  queue(() => {
    const at = scrubbedTo;
    scrubbedTo = null;
    return show(`${series}&${new URLSearchParams({ at })}`);
  });
}

async function zoom(from, until) {
  period = [from, until];
  const mine = ++charts;
  follow();
  const points = await (await fetched(series, "prices")).json();
  if (mine !== charts) return;
  await drawPrices(chart, points, frame().dataset.time, period.some(Boolean));
  if (!("drawn" in chart.dataset)) listen();
  times = points.times;
  scrubber.max = Math.max(0, times.length - 1);
  scrubber.disabled = times.length < 2;
  note.textContent = (points.thinned ? "Thinned to fit: zoom in for every point. " : "")
    + "Drag on the chart to zoom, and click a point to go there. Times are Eastern.";
  follow();
  chart.dataset.drawn = period.filter(Boolean).join(" ");
}

// The clock's reading taken as UTC, which is only ever turned back into a reading.
const milliseconds = (time) => Date.parse(`${time.slice(0, 23)}Z`);

function around(spanMs) {
  const { time } = frame().dataset;
  if (!spanMs || !time) return zoom();
  const end = (by) => new Date(milliseconds(time) + by).toISOString().slice(0, 23);
  return zoom(end(-spanMs), end(spanMs));
}

function listen() {
  onZoom(chart, (from, until) => zoom(from, until).catch(report));
  chart.on("plotly_click", ({ points: [point] }) => {
    const clicked = point.data.x[point.pointIndex].replace(" ", "T");
    goTo(point.customdata ?? times.findLast((time) => time.startsWith(clicked)));
  });
}

scrubber.addEventListener("input", () => goTo(times[scrubber.value]));
document.addEventListener("click", (event) => {
  const { step: name, around: seconds } = event.target.closest("[data-step], [data-around]")?.dataset ?? {};
  if (seconds !== undefined) queue(() => around(1000 * seconds));
  if (name && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
    event.preventDefault();
    step(name);
  }
});
document.addEventListener("keydown", (event) => {
  const names = { ArrowLeft: ["previous", "back"], ArrowRight: ["next", "forward"] }[event.key];
  const typing = event.target.matches("input:not([type=range])");
  if (!names || typing || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  if (!(event.repeat && waiting)) step(names[Number(event.shiftKey)]);
});

zoom(...period).catch(report);
