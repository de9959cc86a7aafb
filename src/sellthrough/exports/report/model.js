// The second page: how the inputs were read, and how good the model is.
const MAX_POINTS = 1500;

function drawCover(products) {
  const step = Math.ceil(products.length / MAX_POINTS);
  const rows = products.filter((row, at) => at % step === 0 && row.cover != null && row.change);
  const points = (name, key, marker) =>
    ({ name, mode: "markers", x: pluck(rows, "cover"), y: pluck(rows, key), text: pluck(rows, "style").map(label), marker });
  chart("cover", [points("Ithax", "ithax_depth", { color: GREY, size: 11, opacity: 0.35 }), points("Plan", "depth", { color: BLUE, size: 4 })],
    { xaxis: axis("Cover in weeks", { type: "log", tickvals: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 10000] }), yaxis: depthAxis("Discount") });
}

function drawMix(rows) {
  const rung = (depth) => Math.round(100 * depth);
  const rungs = distinct(rows.flatMap((row) => [rung(row.depth), rung(row.ithax_depth)])).sort((a, b) => a - b);
  const bars = (name, key, color) => ({
    name, type: "bar", marker: { color }, x: rungs.map((found) => `${found}%`),
    y: rungs.map((found) => rows.reduce((sum, row) => sum + (rung(row[key]) === found) * row.products, 0)),
  });
  chart("mix", [bars("Ithax", "ithax_depth", GREY), bars("Plan", "depth", BLUE)], { xaxis: axis("Discount", { type: "category" }), yaxis: axis("Products") });
}

function drawSearch(rows, target) {
  const steps = (name, own, style) => ({ name, x: pluck(own, "iteration"), y: pluck(own, "stock_depth"), ...style });
  chart("search", [
    steps("Published search", rows.filter((row) => row.method === "published"), { mode: "lines+markers", line: { color: BLUE } }),
    steps("Finish", rows.filter((row) => row.method !== "published"), { mode: "markers", marker: { color: ORANGE, size: 11 } }),
    steps("Target", rows.map((row) => ({ ...row, stock_depth: target })), { mode: "lines", line: { color: GREY, dash: "dash" } }),
  ], { xaxis: axis("Step"), yaxis: axis("Average discount", { tickformat: ".1%" }) });
}

function drawCurves(rows) {
  const traces = distinct(pluck(rows, "product_id")).map((id) => {
    const own = rows.filter((row) => row.product_id === id);
    const size = own.map((row) => (row.depth === row.chosen ? 10 : 0));
    return { name: label(id), mode: "lines+markers", x: pluck(own, "depth"), y: pluck(own, "expected_units"), marker: { size, opacity: 1 } };
  });
  chart("curves", traces, { showlegend: false, xaxis: depthAxis("Discount"), yaxis: axis("Units in the first week", { rangemode: "tozero" }) },
    "There is no demand model for this event.");
}

function drawRegion(rows) {
  const groups = distinct(pluck(rows, "product_group"));
  const grid = (value) => groups.map((group) => rows.filter((row) => row.product_group === group).map(value));
  chart("region", [{
    type: "heatmap", x: distinct(pluck(rows, "depth")).map(percent), y: groups.map(label), z: grid((row) => row.wape ?? 1),
    text: grid((row) => (row.is_feasible ? row.wape.toFixed(2) : "✕")), texttemplate: "%{text}",
    customdata: grid((row) => `WAPE ${percent(row.wape)} on ${whole(row.observations)} product-weeks`), hovertemplate: "%{customdata}<extra></extra>",
    colorscale: [[0, "#8fbbea"], [0.55, "#f4f4f0"], [1, "#f0b987"]], zmin: 0, zmax: 1, showscale: false, xgap: 2, ygap: 2,
  }], { height: Math.max(310, 22 * groups.length + 90), xaxis: axis("Discount", { type: "category", showgrid: false }), yaxis: axis("", { type: "category", autorange: "reversed", showgrid: false }) });
}

function drawFolds(folds, online) {
  const line = (name, key, color) => ({ name, mode: "lines+markers", x: pluck(folds, "train_end"), y: pluck(folds, key), line: { color } });
  const live = { name: "Live events", mode: "markers", x: pluck(online, "start_date"), y: pluck(online, "wape"), text: pluck(online, "event_id").map(label), marker: { color: ORANGE, size: 11 } };
  chart("folds", [line("Model", "wape", BLUE), line("Last week's sales", "naive_wape", GREY), live],
    { xaxis: axis("Trained up to"), yaxis: axis("WAPE", { rangemode: "tozero", tickformat: ".0%" }) }, "There is too little history to score.");
}

function showSearch(event, styles) {
  drawCover(styles);
  drawMix(of(data.mix, event));
  drawSearch(event.method === "cover_rule" ? [] : of(data.iterations, event), event.stock_depth_target);
  drawCurves(of(data.curves, event));
}

function showModel() {
  showTable("reading", [["Input", "input", ""], ["About", "topic", ""], ["Understood", "text", "prose"]], data.reading, "No input has been read.");
  showTable("problems", [["Severity", "severity", ""], ["Problem", "message", "prose"]], data.problems, "None.");
  if (data.problems[0]?.total > data.problems.length) {
    byId("problems").append(element("p", `The table input_problems lists all ${whole(data.problems[0].total)}.`, "note"));
  }
  showTable("responses", [
    ["Group", "product_group", "name"], ["Discount", "depth", percent], ["Sales", "lift", times], ["At least", "lift_low", times],
    ["At most", "lift_high", times], ["Past changes of price", "count_changes", whole], ["Share assumed", "prior_share", roughly],
  ], data.responses, "There is no demand model yet.");
  showTable("checks", [
    ["Group", "product_group", "name"], ["Change of discount", "depth_change", change], ["Changes", "count_changes", whole],
    ["Forecast", "forecast_lift", times], ["Actual", "actual_lift", times], ["Verdict", (row) => (row.is_wrong ? "forecast wrongly" : ""), ""],
  ], data.checks, "No change of price has been checked yet.");
  drawRegion(data.region);
  drawFolds(data.folds, data.online);
}
