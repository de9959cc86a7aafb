// The data, and the ways to show it. All text goes in through textContent, so none of it is markup.
const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const pluck = (rows, key) => rows.map((row) => row[key]);
const distinct = (values) => [...new Set(values)];
const of = (rows, event) => rows.filter((row) => row.event_id === event.event_id);
const sum = (values) => values.reduce((total, value) => total + value, 0);

function formatter(options) {
  const format = new Intl.NumberFormat("en", options);
  return (value) => (value == null || Number.isNaN(value) ? "–" : format.format(value));
}
const whole = formatter({ maximumFractionDigits: 0 });
const tenths = formatter({ minimumFractionDigits: 1, maximumFractionDigits: 1 });
const times = formatter({ minimumFractionDigits: 2, maximumFractionDigits: 2 });
const percent = formatter({ style: "percent", maximumFractionDigits: 1 });
const roughly = formatter({ style: "percent" });
const change = formatter({ style: "percent", maximumFractionDigits: 1, signDisplay: "exceptZero" });
const day = (stamp) => stamp.slice(0, 10);
const weeksAfter = (stamp, weeks) => new Date(Date.parse(day(stamp)) + weeks * 7 * 864e5).toISOString().slice(0, 10);
const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;

// Sums are in the shop's currency, and a price is in that of its location.
const inCurrency = (currency) => (/^[A-Z]{3}$/.test(currency ?? "") ? { style: "currency", currency } : {});
const money = formatter({ ...inCurrency(data.currency), maximumFractionDigits: 0 });
const gained = formatter({ ...inCurrency(data.currency), maximumFractionDigits: 0, signDisplay: "exceptZero" });
const moreOrLess = (gap) => `${money(Math.abs(gap))} ${gap < 0 ? "less" : "more"}`;
const priceFormats = new Map();

function price(value, row) {
  const currency = row?.currency ?? data.currency, places = data.priceDecimals;
  if (!priceFormats.has(currency)) {
    priceFormats.set(currency, formatter({ ...inCurrency(currency), minimumFractionDigits: places, maximumFractionDigits: places }));
  }
  return priceFormats.get(currency)(value);
}

function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function say(id, ...sentences) {
  byId(id).textContent = sentences.filter(Boolean).join(" ");
}

function card(title, value, note) {
  const box = element("div", "", "card");
  box.append(element("span", title), element("strong", value), element("span", note));
  return box;
}

// A column is [heading, key, style], where style is a number formatter or a class name. A key may be a function of the row.
function tableOf(columns, rows) {
  const table = element("table");
  const classOf = (style) => (typeof style === "function" ? "number" : style);
  table.createTHead().insertRow().append(...columns.map(([heading, , style]) => element("th", heading, classOf(style))));
  const body = table.createTBody();
  for (const row of rows) {
    const line = Object.assign(body.insertRow(), { className: row.isMarked ? "is-marked" : "" });
    for (const [heading, key, style] of columns) {
      const value = typeof key === "function" ? key(row) : row[key], cell = element("td", "", classOf(style));
      cell.append(typeof style === "function" ? style(value, row) : (value ?? ""));
      cell.dataset.heading = heading;
      line.append(cell);
    }
  }
  return table;
}

// A table that may be wider than the page can be scrolled by keyboard. A fold with no rows is hidden.
function showTable(id, columns, rows, whenEmpty = "", caption = "") {
  const table = tableOf(columns, rows), target = byId(id);
  if (caption) table.createCaption().textContent = caption;
  target.replaceChildren(rows.length ? table : element("p", whenEmpty, "note"));
  target.tabIndex = rows.length ? 0 : -1;
  const fold = target.closest("details");
  if (fold) fold.hidden = !fold.querySelector("table");
}
