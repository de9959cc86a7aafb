const [BLUE, ORANGE, GREY] = ["#1f63b5", "#d9730d", "#7b8594"];
// Plotly reads a few HTML tags in labels.
const label = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll("%{", "%&#123;");
const axis = (title, more) => ({ title: { text: title }, automargin: true, fixedrange: true, ...more });
const depthAxis = (title) => axis(title, { tickformat: ".0%" });
const inMoney = (title, currency = data.currency) => (currency ? `${title} (${label(currency)})` : title);

// Charts, and Plotly itself, wait until they come into view or the page is printed, so that the page opens quickly.
const waiting = new Map();
const watcher = new IntersectionObserver((seen) => seen.forEach((entry) => entry.isIntersecting && drawNow(entry.target)));
const drawAllShown = () => [...waiting.keys()].filter((target) => !target.closest("[hidden]")).forEach(drawNow);

function drawNow(target) {
  if (!window.Plotly) document.body.append(element("script", byId("plotly").textContent));
  waiting.get(target)?.();
  forget(target);
}

function forget(target) {
  waiting.delete(target);
  watcher.unobserve(target);
  target.style.minHeight = "";
}

function chart(id, traces, layout, whenEmpty = "Nothing to show for this event.") {
  const target = byId(id);
  forget(target);
  window.Plotly?.purge(target);
  target.replaceChildren();
  if (!traces.some((trace) => trace.x.length)) return target.append(element("p", whenEmpty, "note"));
  const shared = { height: 310, margin: { l: 10, r: 10, t: 36, b: 10 }, legend: { orientation: "h", y: 1, yanchor: "bottom" } };
  waiting.set(target, () => Plotly.newPlot(target, traces, { ...shared, ...layout }, { responsive: true, displayModeBar: false }));
  target.style.minHeight = `${layout.height ?? shared.height}px`;
  watcher.observe(target);
}
