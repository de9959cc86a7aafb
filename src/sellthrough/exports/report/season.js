// Where is the season going? A clearance is judged by its whole season, and never by one week.
const SHADES = ["#9cc2ec", "#5b97d8", BLUE, "#0d3564"];
const SEASON_LINES = [["actual", "So far", ORANGE], ["plan", "Plan", BLUE], ["no_further_cut", "No further cut", GREY]];
const SCENARIOS = { plan: "This plan", no_further_cut: "No further cut", first_plan: "The first plan", actual: "So far" };
const FIGURES = [
  ["Cash", "cash", money], ["Margin on sales", "margin", money], ["Markdown cost", "markdown_cost", money],
  ["Sell-through", "sell_through", percent], ["Units left", "leftover_units", whole],
];
const isSeason = (event) => of(data.summary, event).length > 0;

// By scenario, for the whole season or for one department or group.
function totalsOf(event, part = { department: null, product_group: null }) {
  const rows = of(data.summary, event).filter((row) => row.department === part.department && row.product_group === part.product_group);
  return Object.fromEntries(rows.map((row) => [row.scenario, row]));
}

const range = (row, key, format) => (row[`${key}_low`] == null ? "" : `${format(row[`${key}_low`])} to ${format(row[`${key}_high`])}`);

function tellSeason({ plan, no_further_cut: idle, first_plan: first, actual }) {
  const soFar = actual && `So far ${whole(actual.units)} units have sold${first ? `, where the first plan expected ${whole(first.units_so_far)}` : ""}.`;
  if (plan) {
    say("headline", `By ${day(plan.exit_date)} the season should make ${money(plan.cash)} in cash, which is ${moreOrLess(plan.cash - idle.cash)} than with no further cut.`);
    say("story", soFar, first && `The cash is now expected to be ${moreOrLess(plan.cash - first.cash)} than first planned.`,
      "Cash is sales net of tax and returns, and the salvage of what is left, less any cost of changing prices. The ranges are for demand as weak, or as strong, as in one season out of ten.");
  } else if (actual?.is_over) {
    say("headline", `The season ended on ${day(actual.exit_date)}. It made ${money(actual.cash)} in cash, and sold ${percent(actual.sell_through)} of its stock.`);
    say("story", first && `That is ${moreOrLess(actual.cash - first.cash)} than first planned.`, "Cash is sales net of tax and returns, and the salvage of what was left, less any cost of changing prices.");
  } else {
    say("headline", `The season has made ${money(actual?.cash)} so far. There is no plan for the rest of it.`);
    say("story", soFar);
  }
}

// The same figures for each of several rows: the parts of one season, or several seasons.
function seasonColumns(isPlanned) {
  const shown = (row) => row.plan ?? row.actual, over = (other) => (row) => shown(row)?.cash - row[other]?.cash;
  return [
    ["Cash", (row) => shown(row)?.cash, money],
    isPlanned && ["Its range", (row) => row.plan && range(row.plan, "cash", money), "number"],
    isPlanned && ["Over no further cut", over("no_further_cut"), gained],
    ["Over first plan", over("first_plan"), gained],
    ...FIGURES.slice(1).map(([heading, key, format]) => [heading, (row) => shown(row)?.[key], format]),
  ].filter(Boolean);
}

function showSeason(event) {
  const totals = totalsOf(event), { plan, actual } = totals, isOver = !plan && actual?.is_over, shown = plan ?? actual;
  say("question", isOver ? "2. How did the season go?" : "2. Where is the season going?");
  tellSeason(totals);
  byId("cards").replaceChildren(...(shown ? FIGURES : []).map(([title, key, format]) => card(title, format(shown[key]), range(shown, key, format))));
  const names = { ...SCENARIOS, ...(isOver && { actual: "What happened" }) };
  showTable("scenarios", [["", "name", ""], ...FIGURES, ["Units sold", "units", whole]],
    Object.entries(names).filter(([key]) => totals[key]).map(([key, name]) => ({ ...totals[key], name, isMarked: totals[key] === shown })));
  const parts = of(data.summary, event).filter((row) => row.scenario === shown?.scenario && (row.department ?? row.product_group) != null);
  showTable("groups", [["Department or group", "name", "name"], ...seasonColumns(plan)], parts.map((part) => (
    { ...totalsOf(event, part), name: part.product_group ?? part.department, isMarked: part.product_group == null })));
}

function showSeasons(event) {
  const seasons = data.events.filter(isSeason).map((own) => ({ ...totalsOf(own), name: own.event_id, isMarked: own === event }));
  showTable("seasons", [["Event", "name", "name"], ...seasonColumns(true)], data.events.length > 1 ? seasons : [], "",
    "Clearances, up to their exit dates. If they have different products, compare their gains over no further cut.");
}

function showTargets(event) {
  showTable("targets", [
    ["Of", (row) => [row.department, row.product_group, row.price_zone].filter(Boolean).join(", ") || "The whole event", "name"],
    ["Target", "total_sell_through", percent], ["Expected", "expected_sell_through", percent], ["Cost in cash", "cash_cost", money],
  ], of(data.targets, event));
}

function drawSeason(id, rows, key, yaxis) {
  const lines = SEASON_LINES.map(([scenario, name, color]) => {
    const own = rows.filter((row) => row.scenario === scenario);
    return { name, mode: own.length > 1 ? "lines" : "markers", x: pluck(own, "week").map(day), y: pluck(own, key), line: { color } };
  });
  byId(id).closest("details").hidden = !rows.length;
  chart(id, lines, { xaxis: axis("Week"), yaxis });
}

function drawFrontier(event) {
  const isOfSeason = isSeason(event) && event.is_open, key = isOfSeason ? "season_cash" : "shop_profit";
  const known = of(data.frontier, event).filter((row) => row[key] != null), others = known.filter((row) => !row.is_plan);
  const values = distinct(pluck(others, "stock_value"));
  const points = (own) => ({
    x: pluck(own, "stock_depth"), y: pluck(own, key), hovertemplate: "%{text}<extra></extra>",
    text: own.map((row) => `${money(row.stock_value)} at ${percent(row.stock_depth)} off makes ${money(row[key])}`),
  });
  const lines = values.map((value, at) => ({
    ...points(others.filter((row) => row.stock_value === value)), name: money(value), mode: "lines+markers",
    line: { color: SHADES[Math.floor((at * SHADES.length) / values.length)] },
  }));
  const plan = { ...points(known.filter((row) => row.is_plan)), name: "Plan", mode: "markers", marker: { color: ORANGE, size: 15, symbol: "star" } };
  byId("frontier").closest("details").hidden = !others.length;
  say("frontier-note", isOfSeason ? "The season's cash, if this week had to meet other targets." : "The whole shop's profit over the event's weeks.",
    "Each line is an amount of stock on sale, and the star is this plan.");
  chart("frontier", [...lines, plan], { xaxis: depthAxis("Average discount"), yaxis: axis(inMoney(isOfSeason ? "The season's cash" : "The shop's profit")) });
}

function showOutlook(event) {
  (isSeason(event) ? showSeason : showSale)(event);
  showTargets(event);
  showZones(event);
  showSeasons(event);
  showSales(event);
  drawSeason("stock", of(data.season, event), "stock_left", axis("Units", { rangemode: "tozero" }));
  drawSeason("price", of(data.season, event), "average_price", axis(inMoney("Price"), { rangemode: "tozero" }));
  drawFrontier(event);
}
