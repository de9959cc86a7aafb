// What published prices have earned: over all sales, and sale by sale.
const signed = formatter({ ...inCurrency(data.currency), maximumSignificantDigits: 3, signDisplay: "exceptZero" });
const ARMS = { optimized: "optimised prices", holdout: "prices by cover", manual: "the team's own prices" };
const events = (count) => counted(count, "event");

function programmeTitle(row) {
  if (row.gain == null) return "What optimised prices have earned: too early to tell";
  const amount = `${signed(Math.abs(row.gain)).replace("+", "")} ${row.gain < 0 ? "less" : "more"}`;
  if (row.verdict === "better" || row.verdict === "worse") return `Optimised prices have earned ${amount} than ${ARMS[row.versus]}`;
  if (row.verdict === "no difference") return `Optimised prices have earned about the same as ${ARMS[row.versus]}`;
  return `Not yet proven: optimised prices may have earned ${amount} than ${ARMS[row.versus]}`;
}

function programmeStory(row, needs) {
  const parts = [];
  if (row.gain != null) {
    const uplift = row.uplift_of_means == null ? "" : `, or ${change(row.uplift_of_means)}`;
    parts.push(`Over ${events(row.events)}, the gain in ${row.metric} is estimated at ${signed(row.gain)}${uplift}.`,
      `With 95% confidence it is between ${signed(row.gain_low)} and ${signed(row.gain_high)}.`);
  } else parts.push("Too few products have finished for a comparison.");
  if (row.events_left_out) parts.push(`That leaves out ${events(row.events_left_out)}, with nothing held out, no final figure yet, or only revenue to judge.`);
  const atHalf = needs.find((need) => need.uplift === 0.05 && need.holdout_share === 0.5)?.more_events;
  if (row.verdict === "too few products to tell" && row.more_events) {
    parts.push(`An uplift of 5% would take ${events(row.more_events)} more to show${atHalf < row.more_events ? `, or ${whole(atHalf)} with half held out` : ""}.`);
  }
  return parts.join(" ");
}

function showProgramme() {
  const pairs = data.programme.filter((pair) => pair.arm === "optimized");
  const row = pairs.find((pair) => pair.gain != null) ?? pairs[0];
  byId("programme").hidden = !row;
  if (!row) return;
  const needs = data.needs.filter((need) => need.arm === row.arm && need.versus === row.versus);
  byId("earned").textContent = programmeTitle(row);
  byId("evidence").textContent = programmeStory(row, needs);
  const shares = distinct(pluck(needs, "holdout_share"));
  const byUplift = distinct(pluck(needs, "uplift")).map((uplift) => Object.fromEntries([
    ["uplift", uplift], ...needs.filter((need) => need.uplift === uplift).map((need) => [need.holdout_share, need.more_events]),
  ]));
  showTable("needs", [["Uplift", "uplift", percent], ...shares.map((share) => [`${percent(share)} held out`, share, whole])], byUplift, "");
}

function showUplifts() {
  const rows = data.uplift.filter((row) => row.uplift_of_means != null);
  chart("uplift", [{
    mode: "markers", marker: { color: rows.map((row) => (row.is_provisional ? GREY : BLUE)), size: 11 }, x: pluck(rows, "uplift_of_means"),
    y: rows.map((row) => `${label(row.event_id)}, ${day(row.start_date)}${row.is_provisional ? " (provisional)" : ""}<br>${ARMS[row.arm]} over ${ARMS[row.versus]}`),
    error_x: { array: rows.map((row) => (row.means_high ?? row.uplift_of_means) - row.uplift_of_means), arrayminus: rows.map((row) => row.uplift_of_means - row.means_low), color: BLUE },
  }], { height: 100 + 50 * rows.length, xaxis: axis("Uplift", { tickformat: "+.0%", rangemode: "tozero" }), yaxis: axis("", { type: "category" }) }, "");
  showTable("verdicts", [
    ["Event", "event_id", "name"], ["From", "from", ""], ["Prices", (row) => ARMS[row.arm], ""], ["Against", (row) => ARMS[row.versus], ""], ["Verdict", "verdict", ""], ["Of", "metric", ""],
    ["Gain", "gain", signed], ["Uplift", "uplift_of_means", change], ["Low", "means_low", change], ["High", "means_high", change], ["Medians", "uplift_of_medians", change],
    ["Products", "arm_items", whole], ["Against", "versus_items", whole],
  ], data.uplift.map((row) => ({ ...row, from: day(row.start_date) })), "No published event has finished yet.");
}
