// What changes this week, and what deserves a second look?
const hasChanged = (row) => row.change != null && row.change !== "unchanged";
const isSooner = (row) => hasChanged(row) && row.price < row.foreseen_price - 1e-6;
const rulesOf = (row) => row.held_by?.split(", ") ?? [];
const soldSoFar = (row) => `It has sold ${whole(row.units_so_far)} units, where the first plan expected ${whole(row.first_units_so_far)}.`;
const foreseen = (row) => `This is sooner than foreseen: the last plan had ${price(row.foreseen_price, row)} for this week.`;
// By name: whether a style is one, and what to say of it.
const EXCEPTIONS = {
  "Well behind the plan": [(row) => row.pace < 0, soldSoFar],
  "Well ahead of the plan": [(row) => row.pace > 0, soldSoFar],
  "Cut sooner than foreseen": [isSooner, foreseen],
  "Below cost": [(row) => row.is_below_cost > 0, () => "The price is below cost."],
  "Held by a rule": [(row) => row.held_by != null, (row) => `It is held by ${rulesOf(row).map((rule) => data.ruleWords[rule]).join(" and ")}.`],
  "Decided in a review": [(row) => row.review != null, (row) => `${row.review}.`],
};
const exceptionsOf = (row) => Object.entries(EXCEPTIONS).filter(([, [applies]]) => applies(row));

function whyNow(row) {
  const timing = isSooner(row) ? foreseen(row) : hasChanged(row) && row.foreseen_price === row.price && "The last plan foresaw this cut.";
  return [row.review && `${row.review}.`, timing, row.reason].filter(Boolean).join(" ");
}

const STYLE_COLUMNS = [
  [NOUN === "style" ? "Style" : "Product", (row) => Object.assign(element("button", row.title), { onclick: () => openStyle(row) }), "name"],
  ["Group", "product_group", ""],
  ...(NOUN === "style" ? [["Sizes", "count_sizes", whole]] : []),
  ["Stock", "stock_units", whole], ["From", "previous_price", price], ["To", "price", price], ["Off", (row) => 1 - row.price / row.full_price, roughly],
];
const moves = new StyleList("moves", [
  ...STYLE_COLUMNS, ["Money off stock", "change_value", money], ["Change", (row) => data.changeWords[row.change], ""], ["Why now", whyNow, "prose"],
], "No price changes here.");
const exceptions = new StyleList("exceptions", [
  ...STYLE_COLUMNS, ["Stock value", "stock_value", money], ["Exception", (row) => exceptionsOf(row).map(([name]) => name).join("; "), "name"],
  ["What stands out", (row) => exceptionsOf(row).map(([, [, words]]) => words(row)).join(" "), "prose"],
], "There are none here.");
let eventStyles = [];

function offer(id, first, options) {
  byId(id).replaceChildren(new Option(first, ""), ...options.map(([value, text]) => new Option(text, value)));
  byId(id).parentElement.hidden = !options.length;
}

function filterStyles() {
  const [department, group, kind, rule, exception] = ["department", "group", "kind", "rule", "exception"].map((id) => byId(id).value);
  const words = wordsIn("find");
  const rows = eventStyles.filter((row) => (!department || row.department === department) && (!group || row.product_group === group)
    && (!rule || rulesOf(row).includes(rule)) && (!words.length || row.has(words)));
  const tests = (exception ? [EXCEPTIONS[exception]] : Object.values(EXCEPTIONS)).map(([applies]) => applies);
  moves.show(rows.filter((row) => (kind ? row.change === kind : hasChanged(row))));
  const odd = rows.filter((row) => (!kind || row.change === kind) && tests.some((applies) => applies(row)));
  exceptions.show(odd.sort((a, b) => b.stock_value - a.stock_value));
}

function showChanges(styles) {
  eventStyles = styles;
  const kinds = Object.entries(data.changeWords).map(([kind, words]) => [kind, words, styles.filter((row) => row.change === kind)]).filter(([, , rows]) => rows.length);
  say("counts", ...kinds.map(([, words, rows]) => `${words}: ${countOf(rows)}.`), !kinds.length && "Nothing is on sale.");
  const named = (key) => distinct(pluck(styles, key)).filter((name) => name != null).sort().map((name) => [name, name]);
  offer("department", "All", named("department"));
  offer("group", "All", named("product_group"));
  offer("kind", "All changes", kinds);
  offer("rule", "Any or none", distinct(distinct(pluck(styles, "held_by")).flatMap((held_by) => rulesOf({ held_by }))).sort().map((rule) => [rule, data.ruleWords[rule]]));
  const found = Object.entries(EXCEPTIONS).map(([name, [applies]]) => [name, styles.filter(applies).length]).filter(([, count]) => count);
  offer("exception", "All exceptions", found.map(([name, count]) => [name, `${name} (${whole(count)})`]));
  filterStyles();
}

for (const id of ["find", "department", "group", "kind", "rule", "exception"]) byId(id).oninput = filterStyles;
