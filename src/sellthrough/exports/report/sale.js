// The second question for an event that is no clearance, which is judged by its own weeks.
const STATUS = { on_target: "planned", unreachable: "cannot be reached", past: "past" };
const statusOf = (event) => (event.is_overshot ? "past its targets" : STATUS[event.status]) + (event.published_at ? ", published" : "");

function outlookOf(event, scenario) {
  const outlook = of(data.outlook, event).find((row) => row.scenario === scenario) ?? {};
  return isRough(event) || event.objective === "recovery" ? { ...outlook, shop_profit: null } : outlook;
}

function shopClaims(plan, none, model) {
  const gain = (column) => moreOrLess(plan[column] - none[column]);
  const claim = `The whole shop is expected to make ${gain("shop_profit")} profit in that time than with no sale`;
  if (model.diversion_high == null) return [`${claim}, if products take no sales from each other.`];
  return [
    `${claim}, if ${model.diversion < 0.005 ? "none" : roughly(model.diversion)} of the extra sales come from other products.`,
    model.diversion_high > model.diversion && `If ${roughly(model.diversion_high)} of them do, it makes ${gain("cautious_shop_profit")} than with no sale.`,
  ];
}

function showSale(event) {
  const isPlanned = event.status === "on_target", plan = outlookOf(event, "plan"), none = outlookOf(event, "no_markdown");
  const target = (value, format) => (value == null ? "no target" : `target ${format(value)}`);
  say("question", "2. What will the sale do?");
  say("headline", isPlanned ? `From ${day(event.start_date)}, for ${counted(event.weeks, "week")}, ${money(event.stock_value ?? 0)} of stock goes on sale.` : "There is no plan.");
  say("story",
    plan.expected_units != null && `It is expected to sell ${whole(plan.expected_units)} units, against ${whole(none.expected_units)} with no markdown.`,
    ...(plan.shop_profit == null ? [] : shopClaims(plan, none, data.model[0])),
    isPlanned && event.is_permanent && "The prices then stay until the stock is gone.",
    event.detectable_uplift != null && `The products that are held out at random can show a gain of ${percent(event.detectable_uplift)} or more.`);
  byId("cards").replaceChildren(...[
    isPlanned && card("Stock on sale", money(event.stock_value), target(event.stock_value_target, money)),
    isPlanned && card("Average discount", percent(event.stock_depth), target(event.stock_depth_target, percent)),
    plan.expected_units != null && card("Revenue of the sale", money(plan.expected_revenue), "of the products on sale"),
    plan.expected_profit != null && card("Profit of the sale", money(plan.expected_profit), `${money(plan.profit_low)} to ${money(plan.profit_high)}, four times in five`),
    plan.shop_profit != null && card("Profit of the whole shop", money(plan.shop_profit), `${money(none.shop_profit)} with no markdown`),
  ].filter(Boolean));
  showTable("scenarios", [], []);
  showTable("groups", [
    ["Group", (row) => row.product_group ?? row.department ?? row.price_zone, "name"], ["Products", "count_products", whole],
    ["Stock on sale", "stock_value", money], ["Average discount", "stock_depth", percent],
  ], of(data.groups, event).filter((row) => row.count_products));
}

function showZones(event) {
  const ofWeeks = isSeason(event) ? [] : [["Units", "expected_units", whole], ["Profit", "expected_profit", money]];
  showTable("zones", [
    ["Zone", "price_zone", "name"], ["Locations", "locations", whole], ["Products on sale", "products", whole], ["Stock on sale", "stock_value", money],
    ["Average discount", "stock_depth", percent], ...ofWeeks,
  ], of(data.zones, event));
}

function showSales(event) {
  const sales = data.events.filter((own) => !isSeason(own)).map((own) => ({ ...own, isMarked: own === event }));
  const profit = (scenario) => (own) => outlookOf(own, scenario).shop_profit;
  showTable("sales", [
    ["Event", "event_id", "name"], ["Starts", (own) => day(own.start_date), ""], ["Weeks", "weeks", whole], ["Status", statusOf, ""],
    ["Stock on sale", "stock_value", money], ["Average discount", "stock_depth", percent], ["Shop's profit", profit("plan"), money],
    ["Priced by cover", profit("ithax"), money], ["With no sale", profit("no_markdown"), money],
  ], data.events.length > 1 ? sales : [], "", "Sales, over their own weeks.");
}
