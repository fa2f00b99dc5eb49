/* global html, clamp, sampleAt, MAX_DETAILED, SceneMap, TimeChart */
/* exported Replay */
"use strict";

const STEER = 4;
const SPEED = 5;
/** If the whole scene leaves a lane fewer pixels than this, the map starts by following the ego. */
const LEGIBLE_LANE = 16;

/**
 * @param {string} text
 * @param {() => void} onClick
 * @param {Attributes} attributes
 */
function button(text, onClick, attributes = {}) {
  const element = html("button", attributes, text);
  element.addEventListener("click", onClick);
  return element;
}

/** A map, charts and a list of players, all tied to one time. */
class Replay {
  /**
   * @param {Element} parent  It is in the document, and its content is replaced.
   * @param {Stage} stage
   * @param {Player[]} players
   */
  constructor(parent, stage, players) {
    this.players = players;
    this.duration = Math.max(stage.duration, 0.1);
    this.t = 0;
    this.frame = 0;  // The animation frame that is awaited, while it plays.
    this.playButton = button("Play", () => this.toggle(), { class: "play" });
    this.scrubber = html("input",
      { class: "grows", type: "range", min: 0, max: this.duration, step: "any", "aria-label": "Time" });
    this.clock = html("output");
    this.rate = html("select", { "aria-label": "Playback speed" },
      ...[0.25, 0.5, 1, 2, 4, 8].map((rate) => html("option", { value: rate }, `${rate}×`)));
    this.rate.value = "1";
    this.follow = html("input", { type: "checkbox" });
    this.map = new SceneMap(stage, players, () => this.setFollowing(false));
    this.charts = [
      new TimeChart("Steering (rad)", STEER, players, this.duration, (t) => this.seek(t)),
      new TimeChart("Speed (m/s)", SPEED, players, this.duration, (t) => this.seek(t)),
    ];
    this.cards = players.map((player) => this.cardOf(player));
    parent.replaceChildren(this.layout());

    this.scrubber.addEventListener("input", () => this.seek(this.scrubber.valueAsNumber));
    this.follow.addEventListener("change", () => this.draw());
    this.map.fit();
    const tooSmall = this.map.scale * stage.lane < LEGIBLE_LANE;
    if (tooSmall) this.map.scale = (2 * LEGIBLE_LANE) / stage.lane;
    this.setFollowing(tooSmall);
    this.observer = new ResizeObserver(() => this.draw());
    this.observer.observe(this.map.element);
  }

  layout() {
    const fit = () => {
      this.map.fit();
      this.setFollowing(false);
    };
    const main = html("div", {},
      this.map.element,
      html("div", { class: "bar" }, this.playButton, this.scrubber, this.clock, this.rate,
        html("label", {}, this.follow, " Follow"),
        button("+", () => this.map.zoom(1.5), { "aria-label": "Zoom in" }),
        button("−", () => this.map.zoom(1 / 1.5), { "aria-label": "Zoom out" }),
        button("Fit", fit)),
      html("div", { class: "charts" }, ...this.charts.map((chart) => chart.element)));
    const side = html("div", {}, html("p", { class: "note" }, this.map.stage.setting),
      ...this.cards.map((card) => card.element));
    return html("div", { class: "replay" }, main, html("div", { class: "side" }, side));
  }

  /** @param {Player} player */
  cardOf(player) {
    const { take } = player;
    const box = html("input", { type: "checkbox" });
    box.checked = player.shown;
    box.addEventListener("change", () => {
      player.shown = box.checked;
      this.draw();
    });
    const swatch = html("span", { class: "swatch" });
    swatch.style.color = player.colour;
    const now = html("span", { class: "now" });
    const jumps = [...take.moments, ...take.events].sort((a, b) => a.t - b.t)
      .map(({ t, text }) => ({ t, link: button(`${t.toFixed(1)} s ${text}`, () => this.seek(t)) }));
    const details = html("div", { class: "details" }, html("div", {}, take.reason),
      html("div", { class: "note" }, take.figures), ...jumps.map(({ link }) => link));
    const element = html("div", { class: "player", title: take.reason },
      html("label", {}, box, swatch, player.label, now),
      html("div", { class: take.failed ? "failed" : "note" }, take.outcome), details);
    return { player, element, now, details, jumps };
  }

  /** @param {boolean} on */
  setFollowing(on) {
    this.follow.checked = on;
    this.draw();
  }

  /** @param {number} t */
  seek(t) {
    this.t = clamp(t, 0, this.duration);
    this.draw();
  }

  toggle() {
    if (this.frame !== 0) {
      this.pause();
      return;
    }
    if (this.t >= this.duration) this.t = 0;
    let before = performance.now();
    const step = () => {
      const now = performance.now();
      this.seek(this.t + (Number(this.rate.value) * (now - before)) / 1000);
      before = now;
      this.frame = requestAnimationFrame(step);
      if (this.t >= this.duration) this.pause();
    };
    this.playButton.textContent = "Pause";
    this.frame = requestAnimationFrame(step);
  }

  pause() {
    cancelAnimationFrame(this.frame);
    this.frame = 0;
    this.playButton.textContent = "Play";
  }

  /** To be called before it leaves the document. */
  close() {
    this.pause();
    this.observer.disconnect();
  }

  draw() {
    const shown = this.players.filter((player) => player.shown);
    if (this.follow.checked && shown.length > 0) {
      this.map.center = this.map.turned(sampleAt(shown[0].take.track, this.t).slice(1));
    }
    this.map.t = this.t;
    this.map.draw();
    for (const chart of this.charts) chart.draw(this.t);
    this.scrubber.value = String(this.t);
    this.clock.value = `${this.t.toFixed(1)} / ${this.duration.toFixed(1)} s`;
    for (const { player, now, details, jumps } of this.cards) {
      const sample = sampleAt(player.take.track, this.t);
      now.textContent = player.shown ? `${sample[SPEED].toFixed(1)} m/s ${sample[STEER].toFixed(2)} rad` : "";
      details.hidden = !player.shown || shown.length > MAX_DETAILED;
      for (const { t, link } of jumps) link.classList.toggle("past", t <= this.t);
    }
  }
}
