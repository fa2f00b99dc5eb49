/* global html, readBlock, button, Replay, rankingSections */
"use strict";

/**
 * @typedef {{scene: string, seed: number, cells: [number, string, string][]}} GridRow
 *   Each cell is its column, its outcome and its cause.
 * @typedef {{omitted: number, columns: {label: string, colour: string}[], rows: GridRow[]}} Grid
 * @typedef {{stage: string, cases: {reason: string, command: string, take: string}[]}} RowDetails
 *   The stage and the takes are JSON, or empty where no replay was kept.
 */

/** @type {Record<string, string>} */
const SIGNS = { done: "✓", refused: "–", unsafe: "✕", error: "!" };

/** @type {Record<string, (outcomes: string[]) => boolean>} */
const FILTERS = {
  "all scenes": () => true,
  "where outcomes differ": (outcomes) => new Set(outcomes).size > 1,
  "where none is done": (outcomes) => !outcomes.includes("done"),
  "unsafe or errors": (outcomes) => outcomes.includes("unsafe") || outcomes.includes("error"),
};

/**
 * Replays a case, with the others of its scene ready to be laid over it.
 * @param {Grid} grid
 * @param {number} rowIndex
 * @param {number} cellIndex
 */
function openCase(grid, rowIndex, cellIndex) {
  const { scene, cells } = grid.rows[rowIndex];
  const details = /** @type {RowDetails} */ (readBlock(`row-${rowIndex}`));
  const [column, outcome] = cells[cellIndex];
  const { reason, command, take } = details.cases[cellIndex];
  const content = html("div", {}, html("p", {}, reason));
  const dialog = html("dialog");
  dialog.append(
    html("div", { class: "bar" }, html("span", { class: `chip ${outcome}` }, outcome),
      html("h2", { class: "grows" }, `${scene} · ${grid.columns[column].label}`),
      button("Close", () => dialog.close())),
    content, html("code", { title: "This reproduces the case" }, command));
  document.body.append(dialog);
  dialog.showModal();
  dialog.addEventListener("close", () => dialog.remove());
  if (take === "") {
    if (outcome !== "error") content.append(html("p", { class: "note" }, "No replay was kept; see --replays."));
    return;
  }
  const players = details.cases.flatMap((other, i) => (other.take === "" ? [] :
    [{ ...grid.columns[cells[i][0]], shown: i === cellIndex, take: /** @type {Take} */ (JSON.parse(other.take)) }]));
  players.sort((a, b) => Number(b.shown) - Number(a.shown));
  const replay = new Replay(content, JSON.parse(details.stage), players);
  dialog.addEventListener("close", () => replay.close());
  replay.playButton.focus();
}

/**
 * @param {Grid} grid
 * @param {number} index
 * @param {boolean} withSeed
 */
function gridRow(grid, index, withSeed) {
  const { scene, seed, cells } = grid.rows[index];
  const boxes = grid.columns.map(() => html("td"));
  cells.forEach(([column, outcome, cause], i) => {
    const box = html("td", { class: outcome, title: outcome, tabindex: 0 }, `${SIGNS[outcome]} ${cause}`);
    box.addEventListener("click", () => openCase(grid, index, i));
    box.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      box.click();
    });
    boxes[column] = box;
  });
  return html("tr", {}, html("th", { scope: "row", title: scene }, withSeed ? `${scene}, seed ${seed}` : scene), ...boxes);
}

/** @param {Grid} grid */
function gridSection(grid) {
  const withSeed = new Set(grid.rows.map(({ seed }) => seed)).size > 1;
  const rows = grid.rows.map((_, i) => gridRow(grid, i, withSeed));
  const search = html("input", { type: "search", placeholder: "Find a scene", "aria-label": "Find a scene" });
  const filter = html("select", { "aria-label": "Scenes to show" },
    ...Object.keys(FILTERS).map((name) => html("option", {}, name)));
  const update = () => grid.rows.forEach(({ scene, cells }, i) => {
    rows[i].hidden = !scene.toLowerCase().includes(search.value.toLowerCase()) ||
      !FILTERS[filter.value](cells.map(([, outcome]) => outcome));
  });
  search.addEventListener("input", update);
  filter.addEventListener("change", update);
  const head = html("tr", {}, html("th"), ...grid.columns.map(({ label }) => html("th", { scope: "col" }, label)));
  const omitted = grid.omitted > 0 ? ` ${grid.omitted} later cases count above, but are left out here.` : "";
  return [
    html("h2", {}, "Scenes"),
    html("p", { class: "note" }, `Click a cell for its replay, and the command that reproduces it.${omitted}`),
    html("div", { class: "bar" }, search, filter, html("span", {},
      ...Object.entries(SIGNS).map(([outcome, sign]) => html("span", { class: `chip ${outcome}` }, `${sign} ${outcome}`)))),
    html("div", { class: "cases" }, html("table", {}, html("thead", {}, head), html("tbody", {}, ...rows))),
  ];
}

function showStudy() {
  const summary = /** @type {Summary} */ (readBlock("summary"));
  const group = html("select", {}, ...summary.rankings.map((ranking) => html("option", {}, ranking.group)));
  const choice = html("label", {}, `${summary.groupedBy} `, group);
  const ranking = html("section");
  const show = () => ranking.replaceChildren(...rankingSections(summary, summary.rankings[group.selectedIndex].standings));
  choice.hidden = summary.groupedBy === "";
  group.addEventListener("change", show);
  show();
  document.body.append(
    html("header", { class: "bar" }, html("h1", {}, "Planners compared"),
      html("span", { class: "note grows" }, `${summary.cases} cases on ${summary.scenes} scenes`), choice),
    ranking, html("section", {}, ...gridSection(/** @type {Grid} */ (readBlock("grid")))));
}

showStudy();
