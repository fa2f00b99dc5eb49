/* global html, svg, button, ticksIn */
/* exported rankingSections */
"use strict";

/**
 * @typedef {{change: number | null, quantiles: number[]}} Spread  At 5, 25, 50, 75 and 95%.
 *
 * @typedef {object} Standing
 * @property {string} label
 * @property {number} cases
 * @property {number} shared
 * @property {Record<string, number[]>} outcomes  For each: the count, and the interval of its share.
 * @property {[string, string, number][]} causes  The outcome, the cause and the count.
 * @property {(Spread | null)[]} figures
 *
 * @typedef {object} Summary
 * @property {number} cases
 * @property {number} scenes
 * @property {string} ranked
 * @property {string} groupedBy
 * @property {string[]} figures
 * @property {{group: string, standings: Standing[]}[]} rankings
 *
 * @typedef {object} Column
 * @property {string} title
 * @property {(standing: Standing) => number | string | null} key  To sort by; null comes last.
 * @property {(standing: Standing) => (Node | string)[]} [cell]  The key, if there is none.
 */

const OUTCOMES = ["done", "refused", "unsafe", "error"];

/** @param {number} share */
function percent(share) {
  return String(Math.round(100 * share));
}

/**
 * @param {string} outcome
 * @returns {Column}
 */
function outcomeColumn(outcome) {
  return {
    title: outcome,
    key: ({ outcomes, cases }) => outcomes[outcome][0] / cases,
    cell: ({ outcomes, cases }) => {
      const [count, low, high] = outcomes[outcome];
      return [
        html("span", { title: `${count} of ${cases}`, class: outcome === "unsafe" && count > 0 ? "failed" : "" },
          count > 0 && count / cases < 0.005 ? "<1% " : `${percent(count / cases)}% `),
        html("small", {}, `${percent(low)}–${percent(high)}`),
      ];
    },
  };
}

/**
 * @param {string} title
 * @param {number} index
 * @param {Standing} first
 * @returns {Column}
 */
function figureColumn(title, index, first) {
  return {
    title,
    // Medians over different scenes do not compare, but their changes from the first do.
    key: ({ figures: { [index]: spread } }) =>
      spread && (spread.change === null ? spread.quantiles[2] : spread.change),
    cell: (standing) => {
      const spread = standing.figures[index];
      if (!spread) return ["–"];
      if (standing === first || spread.change === null) return [spread.quantiles[2].toFixed(2)];
      const change = ` ${spread.change >= 0 ? "+" : ""}${percent(spread.change)}%`;
      return [spread.quantiles[2].toFixed(2), html("small", {}, change)];
    },
  };
}

/** @param {Standing} standing */
function outcomeBar({ outcomes }) {
  return html("div", { class: "stack" }, ...OUTCOMES.map((outcome) => html("span",
    { class: outcome, style: `flex: ${outcomes[outcome][0]}`, title: `${outcomes[outcome][0]} ${outcome}` })));
}

/**
 * @param {Summary} summary
 * @param {Standing[]} standings
 * @returns {Column[]}
 */
function columnsOf(summary, standings) {
  const errors = standings.some(({ outcomes }) => outcomes.error[0] > 0);
  return [
    { title: "rank", key: (standing) => standings.indexOf(standing) + 1 },
    { title: summary.ranked, key: ({ label }) => label },
    { title: "cases", key: ({ cases }) => cases },
    { ...outcomeColumn("done"), title: "outcomes", cell: (standing) => [outcomeBar(standing)] },
    ...OUTCOMES.filter((outcome) => errors || outcome !== "error").map(outcomeColumn),
    { title: "shared", key: ({ shared }) => shared },
    ...summary.figures.map((title, i) => figureColumn(title, i, standings[0]))
      .filter((column) => standings.some((standing) => column.key(standing) !== null)),
  ];
}

/**
 * @param {Column[]} columns
 * @param {Standing[]} standings
 */
function sortableTable(columns, standings) {
  const body = html("tbody");
  const heads = columns.map((column, i) => html("th", { scope: "col" }, button(column.title, () => sortBy(i))));
  /** @param {number} index */
  function sortBy(index) {
    const sign = heads[index].getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const head of heads) head.removeAttribute("aria-sort");
    heads[index].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const keyed = standings.map((standing) => ({ standing, key: columns[index].key(standing) }));
    keyed.sort(({ key: a }, { key: b }) =>
      (a === null || b === null ? Number(a === null) - Number(b === null) : sign * (Number(a > b) - Number(a < b))));
    body.replaceChildren(...keyed.map(({ standing }) => html("tr", {}, ...columns.map(({ key, cell }) =>
      html("td", {}, ...(cell ? cell(standing) : [String(key(standing))]))))));
  }
  sortBy(0);
  return html("table", { class: "ranking" }, html("thead", {}, html("tr", {}, ...heads)), body);
}

/**
 * @param {string} title
 * @param {{label: string, quantiles: number[]}[]} rows
 */
function boxPlot(title, rows) {
  const [left, right, top, pitch] = [150, 405, 22, 17];
  const bottom = top + pitch * rows.length;
  // A long whisker is cut off, so that it does not squeeze every box.
  const most = Math.max(0.01, ...rows.map(({ quantiles }) => Math.min(1.03 * quantiles[4], 2.5 * quantiles[3])));
  /** @param {number} value */
  const x = (value) => left + (right - left) * Math.min(1.03, value / most);
  return svg("svg", { class: "drawing", viewBox: `0 0 420 ${bottom + 18}`, role: "img", "aria-label": title },
    svg("text", { class: "strong", x: left, y: 14 }, title),
    ...ticksIn(0, most, 6).flatMap((tick) => [
      svg("path", { class: "grid", d: `M${x(tick)} ${top}V${bottom}` }),
      svg("text", { class: "small muted middle", x: x(tick), y: bottom + 13 }, `${tick}`),
    ]),
    ...rows.map(({ label, quantiles }, i) => {
      const y = top + pitch * (i + 0.5);
      const [p5, p25, p50, p75, p95] = quantiles.map(x);
      return svg("g", { color: "#0072b2" },
        svg("title", {}, `${label}: ${quantiles.map((value) => value.toPrecision(3)).join(", ")}`),
        svg("text", { class: "small end", x: left - 8, y: y + 4 }, label.length > 24 ? `${label.slice(0, 23)}…` : label),
        svg("path", { class: "outline", d: `M${p5} ${y}H${p25}M${p75} ${y}H${p95}` }),
        svg("path", { class: "body", d: `M${p25} ${y - 5}H${p75}v10H${p25}Z` }),
        svg("path", { class: "gap", d: `M${p50} ${y - 5}v10` }));
    }));
}

/**
 * @param {Summary} summary
 * @param {Standing[]} standings
 */
function distributions(summary, standings) {
  return html("div", { class: "spreads" }, ...summary.figures.flatMap((title, i) => {
    const rows = standings.flatMap(({ label, figures: { [i]: spread } }) =>
      (spread ? [{ label, quantiles: spread.quantiles }] : []));
    return rows.length > 0 ? [boxPlot(title, rows)] : [];
  }));
}

/** @param {Standing[]} standings */
function causeTable(standings) {
  return html("table", { class: "causes" }, ...standings.map(({ label, causes }) => {
    const chips = [...causes].sort((a, b) => b[2] - a[2]).map(([outcome, cause, count]) =>
      html("span", { class: `chip ${outcome}` }, `${outcome === "refused" ? "" : `${outcome}: `}${cause} ${count}`));
    return html("tr", {}, html("th", { scope: "row" }, label), html("td", {}, ...(chips.length > 0 ? chips : ["–"])));
  }));
}

/**
 * @param {Summary} summary
 * @param {Standing[]} standings
 */
function rankingSections(summary, standings) {
  return [
    html("h2", {}, "Ranking"),
    html("p", { class: "note" }, "The least often unsafe first, then the most often done, with 95% intervals. " +
      "Figures are medians over the cases that a line and rank 1 have both done, with the change from rank 1 on " +
      "those cases. Click a heading to sort."),
    html("div", { class: "scrolls" }, sortableTable(columnsOf(summary, standings), standings)),
    html("h2", {}, "Distributions"),
    html("p", { class: "note" }, "Over the same shared cases: the median, the middle half, and from 5% to 95%."),
    distributions(summary, standings),
    html("h2", {}, "Why cases were not done"),
    causeTable(standings),
  ];
}
