/* global svg, setAttributes, clamp, roundStep */
/* exported SceneMap */
"use strict";

/**
 * @typedef {number[][]} Track  Samples of [t, x, y, yaw, steer, speed], in order of time.
 * @typedef {[string, string][]} Shapes  Classes of drawing.css, with the data of their paths.
 * @typedef {[number, number, number]} Outline  The reach behind and ahead of a pose, and the width.
 * @typedef {{t: number, text: string, spot?: number[]}} Moment
 *
 * @typedef {object} Stage
 * @property {number} duration
 * @property {string} setting
 * @property {number} lane  Its width.
 * @property {number} yaw  The direction that points to the right.
 * @property {number[]} extent  The least and greatest x, and then y, after turning by that.
 * @property {Shapes} below
 * @property {Shapes} above
 * @property {{id: string, at: number[]}[]} parked
 * @property {{id: string, body: Outline, track: Track}[]} traffic
 *
 * @typedef {object} Take
 * @property {string} outcome
 * @property {string} figures
 * @property {string} reason
 * @property {boolean} failed
 * @property {boolean} overhangs
 * @property {Outline} body
 * @property {Shapes} shapes
 * @property {Track} track
 * @property {Moment[]} moments
 * @property {Moment[]} events
 *
 * @typedef {{label: string, colour: string, shown: boolean, take: Take}} Player
 */

const MAX_NAMES = 30;
/** With more players shown than this, each has only its body and its path. */
const MAX_DETAILED = 3;

/**
 * The sample at time `t`. Before and after the track it stays at its ends.
 * @param {Track} track
 * @param {number} t
 */
function sampleAt(track, t) {
  const next = track.findIndex((sample) => sample[0] > t);
  if (next <= 0) return track[next === 0 ? 0 : track.length - 1];
  const [a, b] = [track[next - 1], track[next]];
  return a.map((value, i) => value + ((b[i] - value) * (t - a[0])) / (b[0] - a[0]));
}

/**
 * Anticlockwise, with a point on each side at the rear axle, about which the body turns.
 * @param {Outline} body
 * @param {number[]} sample
 */
function cornersOf([behind, ahead, width], [, x, y, yaw]) {
  const [cos, sin, half] = [Math.cos(yaw), Math.sin(yaw), width / 2];
  return [[ahead, half], [0, half], [-behind, half], [-behind, -half], [0, -half], [ahead, -half]]
    .map(([u, v]) => [x + cos * u - sin * v, y + sin * u + cos * v]);
}

/**
 * Path data that always runs anticlockwise, so that areas which overlap do not cancel.
 * @param {number[][]} points
 */
function areaOf(points) {
  const turning = points.reduce((sum, [x, y], i) => {
    const [nextX, nextY] = points[(i + 1) % points.length];
    return sum + x * nextY - y * nextX;
  }, 0);
  const ordered = turning < 0 ? [...points].reverse() : points;
  return `M${ordered.map(([x, y]) => `${x.toFixed(3)} ${y.toFixed(3)}`).join(" ")}Z`;
}

/** @param {Take} take */
function sweptArea({ body, track }) {
  const outlines = track.map((sample) => cornersOf(body, sample));
  const strips = outlines.slice(1).flatMap((to, i) =>
    to.map((corner, k) => [outlines[i][k], outlines[i][(k + 1) % 6], to[(k + 1) % 6], corner]));
  return [...outlines, ...strips].map(areaOf).join("");
}

/**
 * @param {string} style
 * @param {Outline} body
 */
function vehicleShape(style, [behind, ahead, width]) {
  const size = Math.min(width, ahead + behind) / 2;
  const [tip, wing] = [ahead - 0.25 * size, 0.6 * size];
  const box = `M${-behind} ${-width / 2}H${ahead}V${width / 2}H${-behind}Z`;
  return svg("path", { class: style, d: `${box}M${tip} 0l${-wing} ${wing}M${tip} 0l${-wing} ${-wing}` });
}

/**
 * @param {Element} shape
 * @param {number[]} sample
 */
function placeAt(shape, [, x, y, yaw]) {
  shape.setAttribute("transform", `translate(${x} ${y}) rotate(${(yaw * 180) / Math.PI})`);
}

/** @param {Shapes} shapes */
function pathsOf(shapes) {
  return shapes.map(([style, d]) => svg("path", { class: style, d }));
}

/** @param {Player} player */
function layersOf(player) {
  const { take, colour } = player;
  const swept = sweptArea(take);
  const line = `M${take.track.map(([, x, y]) => `${x} ${y}`).join(" ")}`;
  const body = vehicleShape("body", take.body);
  return {
    player,
    body,
    under: svg("g", {}, ...pathsOf(take.overhangs ? [["off-road", swept]] : [])),
    details: svg("g", { color: colour }, ...pathsOf([["swept", swept], ...take.shapes])),
    over: svg("g", { color: colour }, ...pathsOf([["driven", line]]), body),
  };
}

/** The scene from above, which can be dragged and zoomed. */
class SceneMap {
  /**
   * @param {Stage} stage
   * @param {Player[]} players
   * @param {() => void} onDrag
   */
  constructor(stage, players, onDrag) {
    this.stage = stage;
    this.t = 0;
    this.center = [0, 0];  // In the turned frame.
    this.scale = 1;  // Pixels to the metre.
    this.layers = players.map(layersOf);
    this.traffic = stage.traffic.map((other) => ({ ...other, shape: vehicleShape("moving", other.body) }));
    this.world = svg("g", { class: "world" },
      ...pathsOf(stage.below), ...this.layers.map((layer) => layer.under), ...pathsOf(stage.above),
      ...this.layers.map((layer) => layer.details), ...this.layers.map((layer) => layer.over));
    for (const { shape } of this.traffic) this.world.append(shape);
    this.marks = svg("g");
    this.element = svg("svg", { class: "drawing map", role: "img", "aria-label": "The scene from above" },
      this.world, this.marks);
    this.listen(onDrag);
  }

  /** @param {() => void} onDrag */
  listen(onDrag) {
    let last = [0, 0];
    this.element.addEventListener("pointerdown", (event) => {
      last = [event.clientX, event.clientY];
    });
    this.element.addEventListener("pointermove", (event) => {
      if (event.buttons === 1) {
        this.center[0] -= (event.clientX - last[0]) / this.scale;
        this.center[1] += (event.clientY - last[1]) / this.scale;
        onDrag();
      }
      last = [event.clientX, event.clientY];
    });
    this.element.addEventListener("wheel", (event) => {
      event.preventDefault();
      const { left, top, width, height } = this.element.getBoundingClientRect();
      this.zoom(event.deltaY < 0 ? 1.2 : 1 / 1.2,
        [event.clientX - left - width / 2, top + height / 2 - event.clientY]);
    }, { passive: false });
  }

  /**
   * @param {number} factor
   * @param {number[]} about  The pixel that stays put, right of and above the middle.
   */
  zoom(factor, about = [0, 0]) {
    const scale = clamp(this.scale * factor, 1e-3, 1e4);
    this.center = this.center.map((value, i) => value + about[i] / this.scale - about[i] / scale);
    this.scale = scale;
    this.draw();
  }

  fit() {
    const [left, right, bottom, top] = this.stage.extent;
    this.center = [(left + right) / 2, (bottom + top) / 2];
    this.scale = Math.max(1e-3, Math.min(
      this.element.clientWidth / (right - left), this.element.clientHeight / (top - bottom)));
  }

  /** @param {number[]} point */
  turned([x, y]) {
    const [cos, sin] = [Math.cos(this.stage.yaw), Math.sin(this.stage.yaw)];
    return [cos * x + sin * y, cos * y - sin * x];
  }

  /** @param {number[]} point */
  pixel(point) {
    const [x, y] = this.turned(point);
    return [this.origin[0] + this.scale * x, this.origin[1] - this.scale * y];
  }

  /** The pixel of the ego's start. */
  get origin() {
    return [this.size[0] / 2 - this.scale * this.center[0], this.size[1] / 2 + this.scale * this.center[1]];
  }

  get size() {
    return [this.element.clientWidth, this.element.clientHeight];
  }

  draw() {
    const degrees = (this.stage.yaw * 180) / Math.PI;
    this.world.setAttribute("transform",
      `translate(${this.origin.join(" ")}) scale(${this.scale} ${-this.scale}) rotate(${-degrees})`);
    const shown = this.layers.filter((layer) => layer.player.shown);
    const detailed = shown.length <= MAX_DETAILED ? shown : [];
    for (const { player, body, under, details, over } of this.layers) {
      for (const group of [under, over]) setAttributes(group, { display: player.shown ? "inline" : "none" });
      setAttributes(details, { display: player.shown && detailed.length > 0 ? "inline" : "none" });
      placeAt(body, sampleAt(player.take.track, this.t));
    }
    for (const { shape, track } of this.traffic) {
      setAttributes(shape, { display: this.t >= track[0][0] ? "inline" : "none" });
      placeAt(shape, sampleAt(track, this.t));
    }
    this.marks.replaceChildren(
      ...this.names(), ...detailed.flatMap((layer) => this.marksOf(layer.player)), ...this.scaleBar());
  }

  names() {
    const [width, height] = this.size;
    const moving = this.traffic.filter(({ track }) => this.t >= track[0][0])
      .map(({ id, track }) => ({ id, at: sampleAt(track, this.t).slice(1) }));
    const seen = [...this.stage.parked, ...moving].map(({ id, at }) => ({ id, at: this.pixel(at) }))
      .filter(({ at: [x, y] }) => x > 0 && x < width && y > 0 && y < height);
    const drop = this.scale * this.stage.lane > 60 ? 4 : 12 + 0.35 * this.scale * this.stage.lane;
    return (seen.length > MAX_NAMES ? [] : seen)
      .map(({ id, at: [x, y] }) => svg("text", { class: "small middle", x, y: y + drop }, id));
  }

  /** @param {Player} player */
  marksOf({ take, colour }) {
    const crosses = take.moments.flatMap(({ spot }) => (spot ? [this.pixel(spot)] : []))
      .map(([x, y]) => svg("path", { class: "violation", d: `M${x - 6} ${y - 6}l12 12m0 -12l-12 12` }));
    const diamonds = take.events.map(({ t, text }) => {
      const [x, y] = this.pixel(sampleAt(take.track, t).slice(1));
      return svg("path", { class: "event", color: colour, d: `M${x - 4} ${y}l4 4l4 -4l-4 -4Z` }, svg("title", {}, text));
    });
    return [...crosses, ...diamonds];
  }

  scaleBar() {
    const metres = roundStep(50 / this.scale);
    const [length, y] = [metres * this.scale, this.size[1] - 10];
    return [
      svg("path", { class: "rule", d: `M10 ${y - 4}v4h${length}v-4` }),
      svg("text", { class: "small", x: 16 + length, y }, `${metres} m`),
    ];
  }
}
