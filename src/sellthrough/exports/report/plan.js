// The table of prices. Only one page of it is ever in the document, so it stays quick at any size.
const PAGE = 25;
const IF_GIVEN = ["location_id", "price_zone", "currency"];
const PLAN_COLUMNS = [
  ["Product", "product_id", "name"], ["Location", "location_id", "name"], ["Zone", "price_zone", "name"],
  ["Name", "product_name", "name"], ["Group", "product_group", "name"],
  ["Stock", "stock_units", whole], ["Cover", "cover", whole], ["Was", "full_price", money], ["Price", "price", money],
  ["Currency", "currency", ""], ["Off", "depth", percent], ["Units", "expected_units", tenths], ["Profit", "expected_profit", whole],
  ["Arm", "arm", ""], ["Reason", "reason", "prose"],
].filter(([, key]) => !IF_GIVEN.includes(key) || data.plan[key]?.values.some((value) => value != null));
const view = { products: [], matches: [], page: 0, key: null, direction: 1 };

// A row of the plan. Its cells are looked up only when they are asked for.
class Product {
  constructor(at) {
    this.at = at;
  }

  get text() {
    return (this.searched ??= [this.product_id, this.location_id, this.price_zone, this.product_name, this.product_group, this.arm].join(" ").toLowerCase());
  }
}

function filledIn(forms, value) {
  const [form, ...figures] = value.split(" ");
  return forms[form].map((words, at) => words + (figures[at] ?? "")).join("");
}

for (const [key, { values, codes, forms }] of Object.entries(data.plan)) {
  Object.defineProperty(Product.prototype, key, {
    get() {
      return forms ? filledIn(forms, values[codes[this.at]]) : values[codes[this.at]];
    },
  });
}

function productsOf(eventId) {
  return (data.plan.event_id?.codes ?? []).map((_, at) => new Product(at)).filter((row) => row.event_id === eventId);
}

function searchPlan() {
  const words = byId("find").value.toLowerCase().split(/\s+/).filter(Boolean);
  view.matches = view.products.filter((row) => words.every((word) => row.text.includes(word)));
  turnTo(0);
}

function sortPlan(key) {
  view.direction = view.key === key ? -view.direction : 1;
  view.key = key;
  const keyed = view.products.map((row) => [row[key], row]);
  keyed.sort(([a], [b]) => (a == null) - (b == null) || view.direction * ((a > b) - (a < b)));
  view.products = keyed.map(([, row]) => row);
  searchPlan();
}

function turnTo(page) {
  const from = page * PAGE, rows = view.matches.slice(from, from + PAGE);
  view.page = page;
  showTable("plan", PLAN_COLUMNS, rows, "No products.").querySelectorAll("th").forEach((cell, at) => {
    const [heading, key] = PLAN_COLUMNS[at];
    cell.replaceChildren(Object.assign(element("button", heading), { onclick: () => sortPlan(key) }));
    if (key === view.key) cell.setAttribute("aria-sort", view.direction > 0 ? "ascending" : "descending");
  });
  byId("shown").textContent = `${whole(from + (rows.length > 0))}–${whole(from + rows.length)} of ${whole(view.matches.length)}`;
  byId("back").disabled = page === 0;
  byId("next").disabled = from + PAGE >= view.matches.length;
}

function showPlan(products) {
  Object.assign(view, { products, key: null });
  searchPlan();
}

byId("find").oninput = searchPlan;
byId("back").onclick = () => turnTo(view.page - 1);
byId("next").onclick = () => turnTo(view.page + 1);
