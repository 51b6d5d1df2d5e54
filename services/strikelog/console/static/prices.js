// Draws a series' prices and prints, and a cursor at the event that is shown.

import { CONFIG, GRID, LOOK, asText, wall } from "./charts.js";

const LINES = {
  nbb: ["National best bid", { color: "rgba(15,118,110,.25)", width: 6 }],
  nbo: ["National best offer", { color: "rgba(194,65,12,.25)", width: 6 }],
  bid: ["Our bid", { color: "#0f766e", width: 1.5 }],
  ask: ["Our offer", { color: "#c2410c", width: 1.5 }],
};
const PRINTS = {
  elsewhere: ["Sale elsewhere", { color: "#5f6b7d", symbol: "diamond-open", size: 7 }],
  trade: ["Trade", { color: "#1b2433", size: 7, line: { color: "#fff", width: 1 } }],
  changed: ["Busted or adjusted", { color: "#b91c1c", symbol: "x", size: 10 }],
};

// A price holds until the next point, even if there is then none: Plotly would end it early.
function stepped(times, prices) {
  const x = [], y = [];
  prices.forEach((price, i) => {
    if (price === null && i && prices[i - 1] !== null) {
      x.push(times[i]);
      y.push(prices[i - 1]);
    }
    x.push(times[i]);
    y.push(price);
  });
  return { x, y };
}

function traces({ times, lines, prints }) {
  const x = times.map(wall);
  const drawn = Object.entries(LINES).filter(([key]) => key in lines).map(([key, [name, line]]) => ({
    name, ...stepped(x, lines[key]), mode: "lines", line: { ...line, shape: "hv" },
    // A print at the same place has more to tell.
    hoverinfo: key.startsWith("n") ? "skip" : "all",
    hovertemplate: key.startsWith("n") ? "" : `%{x|%H:%M:%S.%L}  ${name} %{y:.2f}<extra></extra>`,
  }));
  for (const [kind, [name, marker]] of Object.entries(PRINTS)) {
    const own = prints.filter((print) => print.kind === kind);
    drawn.push({
      name, mode: "markers", marker, hoverinfo: "text", cliponaxis: false,
      x: own.map((print) => wall(print.time)),
      y: own.map((print) => print.price),
      customdata: own.map((print) => print.time),
      hovertext: own.map((print) => [print.time.slice(11, 29), ...print.text].map(asText).join("<br>")),
    });
  }
  return drawn;
}

const cursor = (time) => (time ? [{
  type: "line", x0: wall(time), x1: wall(time), yref: "paper", y0: 0, y1: 1, layer: "below",
  line: { color: "#1757b8", width: 1.5, dash: "dot" },
}] : []);

// A whole day starts at its first price, which may be hours after the series was listed.
function timeRange({ times, lines, prints }, zoomed) {
  const priced = times.find((_, i) => Object.values(lines).some((line) => line[i] !== null));
  const first = zoomed ? times[0] : [priced, prints[0]?.time].filter(Boolean).sort()[0];
  return first < times.at(-1) ? [wall(first), wall(times.at(-1))] : undefined;
}

// Ticks closer than a cent would repeat their labels.
function priceTicks({ lines, prints }) {
  const prices = [...Object.values(lines).flat(), ...prints.map((print) => print.price)].filter(Boolean);
  const [low, high] = [Math.min(...prices), Math.max(...prices)];
  return prices.length && high - low < 0.06 ? { dtick: 0.01, range: [low - 0.02, high + 0.02] } : {};
}

export function drawPrices(chart, points, time, zoomed) {
  return Plotly.react(chart, traces(points), {
    ...LOOK,
    margin: { l: 56, r: 20, t: 30, b: 38 },
    xaxis: { ...GRID, type: "date", range: timeRange(points, zoomed) },
    yaxis: { ...GRID, ...priceTicks(points), type: "linear", fixedrange: true, tickformat: ".2f" },
    shapes: cursor(time),
  }, CONFIG);
}

export const moveCursor = (chart, time) => Plotly.relayout(chart, { shapes: cursor(time) });
