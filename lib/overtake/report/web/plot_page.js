/* global html, readBlock, Replay */
"use strict";

function showPlots() {
  const names = /** @type {string[]} */ (readBlock("names"));
  const title = html("h1", { class: "grows" });
  const choice = html("select", { "aria-label": "Scene" }, ...names.map((name) => html("option", {}, name)));
  const content = html("main");
  choice.hidden = names.length === 1;
  document.body.append(html("header", { class: "bar" }, title, choice), content);

  const show = () => {
    const plot = /** @type {{stage: Stage, players: Player[]}} */ (readBlock(`plot-${choice.selectedIndex}`));
    title.textContent = names[choice.selectedIndex];
    return new Replay(content, plot.stage, plot.players);
  };
  let replay = show();
  choice.addEventListener("change", () => {
    replay.close();
    replay = show();
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== " " || event.target !== document.body) return;
    event.preventDefault();
    replay.toggle();
  });
}

showPlots();
