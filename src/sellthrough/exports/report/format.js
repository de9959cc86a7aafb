// The data, and the ways to show it. All text goes in through textContent, so none of it is markup.
const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);

function formatter(options) {
  const format = new Intl.NumberFormat("en", options);
  return (value) => (value == null ? "–" : format.format(value));
}
const whole = formatter({ maximumFractionDigits: 0 });
const tenths = formatter({ minimumFractionDigits: 1, maximumFractionDigits: 1 });
const money = formatter({ minimumFractionDigits: data.priceDecimals, maximumFractionDigits: data.priceDecimals });
const percent = formatter({ style: "percent", maximumFractionDigits: 1 });
const change = formatter({ style: "percent", maximumFractionDigits: 1, signDisplay: "exceptZero" });
const day = (stamp) => stamp.slice(0, 10);

function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

// A column is [heading, key, style], where style is a number formatter or a class name.
function showTable(id, columns, rows, whenEmpty) {
  const table = element("table");
  const classOf = (style) => (typeof style === "function" ? "number" : style);
  table.createTHead().insertRow().append(...columns.map(([heading, , style]) => element("th", heading, classOf(style))));
  const body = table.createTBody();
  for (const row of rows) {
    const cells = columns.map(([, key, style]) =>
      element("td", typeof style === "function" ? style(row[key]) : (row[key] ?? ""), classOf(style)));
    body.insertRow().append(...cells);
  }
  byId(id).replaceChildren(rows.length ? table : element("p", whenEmpty, "note"));
  return table;
}
