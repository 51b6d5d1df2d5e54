// The day's chart: volume, message rate and alerts on one time axis, with halts shaded.

import { CONFIG, GRID, LOOK, asText, onZoom, wall, withPeriod } from "./charts.js";

const chart = document.getElementById("chart");
const day = JSON.parse(document.getElementById("points").textContent);
const x = day.minutes.map(wall);
const rows = day.alerts.length + (day.halts.length ? 1 : 0);
const height = 400 + 20 * rows;
const marks = rows ? (20 * rows + 10) / height : 0;
const middle = (1 + marks) / 2;

const rate = (name, y, color) => ({
  name, x, y, yaxis: "y2", mode: "lines", line: { color, width: 1.3 },
  hovertemplate: `%{x|%H:%M}  %{y:,} ${name.toLowerCase()}<extra></extra>`,
});
const marked = (label, times, text, customdata, marker) => ({
  x: times.map(wall), y: times.map(() => asText(label)), yaxis: "y3", mode: "markers", marker,
  hovertext: text.map(asText), hoverinfo: "text", customdata, showlegend: false,
});
const traces = [
  {
    name: "Volume", type: "bar", x, y: day.volume, marker: { color: "#3b73c9" }, offset: 0,
    width: 60000, hovertemplate: "%{x|%H:%M}  %{y:,} contracts<extra></extra>",
  },
  rate("Outputs", day.outputs, "#8b5cf6"),
  rate("Inputs", day.inputs, "#0f766e"),
  marked("halts", ...["from", "text", "href"].map((key) => day.halts.map((halt) => halt[key])),
    { color: "#b91c1c", symbol: "square", size: 9 }),
  ...day.alerts.map(({ kind, minutes, counts, hrefs }) =>
    marked(kind, minutes, minutes.map((minute, i) => `${minute.slice(11)}  ${kind}: ${counts[i]}`),
      hrefs, { color: "#d97706", opacity: 0.8, size: counts.map((n) => Math.min(14, 7 + Math.log2(n))) })),
];

function draw(from, until) {
  const range = from || until ? [wall(from ?? x[0]), wall(until ?? x.at(-1))] : undefined;
  const axis = (text, domain) => ({ ...GRID, title: { text }, domain, fixedrange: true, rangemode: "tozero" });
  return Plotly.react(chart, traces, {
    ...LOOK,
    height,
    margin: { l: 140, r: 20, t: 30, b: 40 },
    xaxis: { ...GRID, type: "date", anchor: "free", position: 0, range },
    yaxis: axis("Contracts a minute", [middle + 0.03, 1]),
    yaxis2: axis("Messages a minute", [marks + 0.03, middle - 0.02]),
    yaxis3: { ...GRID, type: "category", domain: [0, marks || 0.01], range: [rows - 0.5, -0.5], dtick: 1, fixedrange: true, visible: rows > 0 },
    shapes: day.halts.map((halt) => ({
      type: "rect", x0: wall(halt.from), x1: wall(halt.until), yref: "paper", y0: 0, y1: 1,
      fillcolor: "#b91c1c", opacity: 0.13, line: { width: 0 }, layer: "below",
    })),
  }, CONFIG);
}

await draw(...day.period);
onZoom(chart, (from, until) => {
  history.replaceState(null, "", withPeriod("/", from, until));
  draw(from, until);
});
chart.on("plotly_click", ({ points: [point] }) => point.customdata && location.assign(point.customdata));
chart.dataset.drawn = "";
