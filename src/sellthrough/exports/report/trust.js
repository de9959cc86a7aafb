// Can I trust this week?
const RESPONSES = { stop: "Stops the week", hold: "Holds products", warn: "Warns" };
const isRough = (event) => !isSeason(event) && of(data.reliable, event)[0]?.share < 0.5;

function verdictOf(event, alerts) {
  const count = (severity) => alerts.filter((alert) => alert.severity === severity && !alert.is_accepted).length;
  if (count("stop")) return ["No. An alert has stopped this week, so nothing new can be uploaded or published.", true];
  if (data.doubt) return ["No. This plan is not the result of a finished, tested build.", true];
  if (!event) return ["There is no plan yet.", true];
  if (event.status === "unreachable") return ["There is no plan, as the targets cannot be reached.", true];
  if (event.status === "past") return ["This event starts within the recorded sales, so there is no new plan.", false];
  if (count("hold")) return ["Mostly. Alerts doubt the data of some products, and those get no new cut.", true];
  if (count("warn")) return [`The checks passed, with ${counted(count("warn"), "alert")} to read first.`, true];
  return ["The data and the plan have passed every check.", false];
}

function evidenceFor(styles) {
  const value = new Map();
  for (const row of styles) if (row.ithax_depth != null) value.set(row.product_group, (value.get(row.product_group) ?? 0) + row.stock_value);
  const groups = data.responses.filter((row) => value.has(row.product_group) && row.prior_share != null);
  if (!groups.length) return [];
  const weight = sum(groups.map((row) => value.get(row.product_group)));
  const assumed = sum(groups.map((row) => row.prior_share * value.get(row.product_group))) / weight;
  const wrong = distinct(pluck(data.checks.filter((row) => row.is_wrong && value.has(row.product_group)), "product_group"));
  return [
    `What a cut will sell is learnt from ${counted(sum(pluck(groups, "count_changes")), "past price change")} in these groups,`,
    assumed < 0.005 ? "and almost none of it is assumed." : `and ${roughly(assumed)} of it is still assumed.`,
    wrong.length && `The model forecast some past changes wrongly in ${wrong.join(", ")}.`,
  ];
}

function showTrust(event, styles) {
  const alerts = data.alerts.filter((alert) => alert.severity === "stop" || [null, event?.event_id].includes(alert.event_id));
  const [verdict, isBad] = verdictOf(event, alerts);
  say("verdict", verdict);
  byId("verdict").classList.toggle("is-bad", isBad);
  showTable("alerts", [
    ["Alert", (alert) => (alert.is_accepted ? "Accepted" : RESPONSES[alert.severity]), ""], ["Products", "count_products", whole], ["What was found", "message", "prose"],
  ], alerts);
  say("assumes", ...evidenceFor(styles),
    event && isRough(event) && "Most of this stock is at discounts whose forecasts are not yet reliable, so the figures are rough and no gain is claimed.");
  if (data.problems.length) {
    byId("assumes").append(" ", Object.assign(element("a", `Read ${counted(data.problems[0].total, "note")} on the inputs.`), { href: "#model" }));
  }
  say("message", event?.message,
    event?.published_at && `This run was published on ${day(event.published_at)}. The upload files have the published prices, and this page has the latest plan.`);
}
