// The charts for choosing targets, and those of a season.
const SHADES = ["#9cc2ec", "#5b97d8", BLUE, "#0d3564"];
const SEASON_LINES = [["actual", "Sold so far", ORANGE], ["plan", "Plan", BLUE], ["no_further_cut", "Doing nothing", GREY]];

function drawFrontier(id, rows, key, yaxis) {
  const known = rows.filter((row) => row[key] != null), others = known.filter((row) => !row.is_plan);
  const values = distinct(pluck(others, "stock_value"));
  const points = (own) => ({
    x: pluck(own, "stock_depth"), y: pluck(own, key), hovertemplate: "%{text}<extra></extra>",
    text: own.map((row) => `${whole(row.stock_value)} at ${percent(row.stock_depth)} off<br>Revenue ${whole(row.expected_revenue)}`
      + `<br>Profit ${whole(row.expected_profit)}<br>Sell-through ${percent(row.sell_through)}`),
  });
  const lines = values.map((value, at) => ({
    ...points(others.filter((row) => row.stock_value === value)), name: whole(value), mode: "lines+markers",
    line: { color: SHADES[Math.floor((at * SHADES.length) / values.length)] },
  }));
  const plan = { ...points(known.filter((row) => row.is_plan)), name: "Plan", mode: "markers", marker: { color: ORANGE, size: 15, symbol: "star" } };
  chart(id, others.length ? [...lines, plan] : [], { xaxis: depthAxis("Stock depth"), yaxis }, "This needs a demand model, and for profit, costs.");
}

function drawSeason(id, rows, key, yaxis) {
  const lines = SEASON_LINES.map(([scenario, name, color]) => {
    const own = rows.filter((row) => row.scenario === scenario);
    return { name, mode: own.length > 1 ? "lines" : "markers", x: pluck(own, "week").map(day), y: pluck(own, key), line: { color } };
  });
  byId(id).parentElement.hidden = !rows.length;
  chart(id, lines, { xaxis: axis("Week"), yaxis });
}

function drawTargets(frontier, season) {
  drawFrontier("frontier", frontier, "shop_profit", axis("The shop's profit"));
  drawFrontier("clearance", frontier, "sell_through", axis("Sell-through", { tickformat: ".0%" }));
  drawSeason("stock", season, "stock_left", axis("Units", { rangemode: "tozero" }));
  drawSeason("price", season, "average_price", axis("Price", { rangemode: "tozero" }));
}
