const STATUS = { on_target: "on target", unreachable: "cannot be reached", past: "past" };

function statusOf(event) {
  if (event.is_overshot) return "planned, past its targets";
  return event.method === "cover_rule" && event.status === "on_target" ? "planned" : STATUS[event.status];
}

const of = (rows, event) => rows.filter((row) => row.event_id === event.event_id);
const isRough = (event) => of(data.reliable, event)[0]?.share < 0.5;

function outlookOf(event, scenario) {
  const outlook = of(data.outlook, event).find((row) => row.scenario === scenario) ?? {};
  return isRough(event) ? { ...outlook, shop_profit: null } : outlook;
}

function card(title, value, note) {
  const box = element("div", "", "card");
  box.append(element("span", title), element("strong", value), element("span", note));
  return box;
}

function shopClaims(plan, none, model) {
  const share = (value) => `${Math.round(100 * value)}%`;
  const gain = (column) => `${whole(Math.abs(plan[column] - none[column]))} ${plan[column] < none[column] ? "less" : "more"}`;
  const claim = `Over the event the whole shop is expected to make ${gain("shop_profit")} profit than with these products at full price`;
  if (model.diversion_high == null) return [`${claim}, if products take no sales from each other.`];
  return [
    `${claim}, with ${share(model.diversion)} of the extra units taken from the rest of their group.`,
    model.diversion_high > model.diversion && `That share could be ${share(model.diversion_high)}, which would leave ${gain("cautious_shop_profit")}.`,
    model.count_randomised ? `Random trials of ${whole(model.count_randomised)} products or styles give ${share(model.randomised_share)} of what is known of the response to price, and past markdowns the rest.`
      : "The response to price rests on past markdowns alone, until a published event with a holdout has run.",
  ].filter(Boolean);
}

function story(event, plan, none) {
  const groups = distinct(pluck(of(data.groups, event).filter((row) => row.count_products && row.product_group), "product_group")).slice(0, 3);
  const parts = [`From ${day(event.start_date)}, for ${event.weeks} week${event.weeks > 1 ? "s" : ""}, ${whole(event.count_products)} products go on sale`
    + (groups.length > 1 ? `, led by ${groups.join(", ")}.` : ".")];
  if (plan.expected_units != null) parts.push(`They are expected to sell ${whole(plan.expected_units)} units, against ${whole(none.expected_units)} with no markdown.`);
  if (plan.shop_profit != null) parts.push(...shopClaims(plan, none, data.model[0]));
  if (plan.expected_units != null && isRough(event)) parts.push("Most of this stock is at depths whose forecasts are not yet reliable, so the figures on this page are rough and no gain is claimed.");
  if (event.expected_cash != null) parts.push(`By the exit dates, ${percent(event.exit_sell_through)} of the stock to clear is expected to sell, for ${whole(event.expected_cash)} with the salvage.`);
  if (event.is_permanent) parts.push("The prices then stay until the stock is gone.");
  if (!event.keep_stock_depth && event.stock_depth_target != null) parts.push("The optimiser was free to leave the depth target.");
  if (event.detectable_uplift != null) parts.push(`Its holdout can detect an uplift of ${percent(event.detectable_uplift)} or more.`);
  return parts.join(" ");
}

function showHeadline(event) {
  const isPlanned = event.status === "on_target", plan = outlookOf(event, "plan"), none = outlookOf(event, "no_markdown");
  const target = (value, format) => (value == null ? "no target" : `target ${format(value)}`);
  const cards = !isPlanned ? [] : [
    card("Stock on sale", whole(event.stock_value), target(event.stock_value_target, whole)),
    card("Average discount", percent(event.stock_depth), target(event.stock_depth_target, percent)),
  ];
  if (plan.expected_units != null) cards.push(card("Revenue of the sale", whole(plan.expected_revenue), "of the products on sale"));
  if (plan.expected_profit != null) {
    cards.push(card("Profit of the sale", whole(plan.expected_profit), `give or take ${whole(plan.profit_high - plan.expected_profit)}, four times in five`));
  }
  if (plan.shop_profit != null) cards.push(card("Profit of the whole shop", whole(plan.shop_profit), `${whole(none.shop_profit)} with no markdown`));
  byId("verdict").textContent = `${event.event_id}: ${statusOf(event)}`;
  byId("story").textContent = isPlanned ? story(event, plan, none) : event.message;
  byId("cards").replaceChildren(...cards);
  byId("message").textContent = (isPlanned ? event.message : "") + (event.published_at
    ? ` It was published on ${day(event.published_at)}. The exports carry the published prices; this page shows the latest plan.` : "");
}

function showZones(zones) {
  byId("zones").parentElement.hidden = !zones.length;
  showTable("zones", [
    ["Zone", "price_zone", "name"], ["Locations", "locations", whole], ["Products", "products", whole], ["Stock value", "stock_value", whole],
    ["Discount", "stock_depth", percent], ["Units", "expected_units", whole], ["Profit", "expected_profit", whole],
  ], zones, "");
}

function showEvent(event) {
  const products = productsOf(event.event_id);
  showHeadline(event);
  showZones(of(data.zones, event));
  drawTargets(of(data.frontier, event), of(data.season, event));
  drawCover(products);
  drawMix(of(data.mix, event));
  drawSearch(event.method === "cover_rule" ? [] : of(data.iterations, event), event.stock_depth_target);
  drawCurves(of(data.curves, event));
  showPlan(products);
}

byId("demo").hidden = !data.isDemo;
Object.assign(byId("doubt"), { hidden: !data.doubt, textContent: `Do not act on this page. ${data.doubt} Run dbt build.` });
byId("alerts").parentElement.hidden = !data.alerts.length;
showTable("alerts", [["Response", "response", ""], ["Products", "count_products", whole], ["What was found", "message", "prose"]],
  data.alerts.map((alert) => ({ ...alert, response: alert.is_accepted ? "accepted" : alert.severity })), "");
showTable("events", [
  ["Event", "event_id", "name"], ["Starts", "starts", ""], ["Status", "state", ""], ["Objective", "objective", ""], ["Products", "count_products", whole],
  ["Stock value", "stock_value", whole], ["Discount", "stock_depth", percent], ["Sell-through", "sell_through", percent],
  ["Shop's profit", "shop_profit", whole], ["Ithax alone", "ithax", whole], ["No markdown", "none", whole],
], data.events.map((event) => ({
  ...event, ...outlookOf(event, "plan"), starts: day(event.start_date), state: statusOf(event) + (event.published_at ? ", published" : ""),
  ithax: outlookOf(event, "ithax").shop_profit, none: outlookOf(event, "no_markdown").shop_profit,
})), "No events.");
showTable("reading", [["Input", "input", ""], ["About", "topic", ""], ["Understood", "text", "prose"]], data.reading, "No input has been read.");
showTable("problems", [["Severity", "severity", ""], ["Problem", "message", "prose"]], data.problems, "None.");
if (data.problems[0]?.total > data.problems.length) {
  byId("problems").append(element("p", `The table input_problems lists all ${whole(data.problems[0].total)}.`, "note"));
}
drawRegion(data.region);
drawFolds(data.folds, data.online);
showProgramme();
showUplifts();
byId("event").append(...data.events.map((event) => element("option", event.event_id)));
byId("event").onchange = ({ target }) => showEvent(data.events[target.selectedIndex]);
if (data.events.length) showEvent(data.events[0]);
else byId("verdict").textContent = "There is no plan yet.";
