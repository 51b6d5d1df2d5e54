// What both charts share: their look, and times and labels as Plotly needs them.

export const CONFIG = { displayModeBar: false, responsive: true, showTips: false, doubleClick: false };
export const GRID = { gridcolor: "#edf0f5", zeroline: false };
export const LOOK = {
  font: { family: "system-ui, sans-serif", size: 12, color: "#465266" },
  legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
  hovermode: "closest",
  hoverlabel: { bgcolor: "#fff", font: { color: "#1b2433" }, align: "left" },
};

// Plotly reads tags and entities in any label.
export const asText = (text) =>
  text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

// Without its offset, so that the Eastern clock is drawn whatever the browser's zone.
export const wall = (time) => time.slice(0, 26).replace("T", " ");

// Calls back with the ends of the period that was dragged over, or with none on a double click.
export function onZoom(chart, zoom) {
  const whole = (time) => time.replace(" ", "T") + "T00:00".slice(Math.max(0, time.length - 10));
  chart.on("plotly_relayout", (change) => {
    const ends = [change["xaxis.range[0]"], change["xaxis.range[1]"]];
    if (ends.every((end) => typeof end === "string")) zoom(...ends.map(whole));
  });
  chart.on("plotly_doubleclick", () => zoom());
}

export function withPeriod(address, from, until) {
  const url = new URL(address, location);
  for (const [name, value] of Object.entries({ from, until })) {
    if (value) url.searchParams.set(name, value);
    else url.searchParams.delete(name);
  }
  return url.pathname + url.search.replaceAll("%3A", ":");
}
