/* global svg, setAttributes, ticksIn, sampleAt */
/* exported TimeChart */
"use strict";

const CHART = { width: 480, height: 150, left: 42, right: 472, top: 20, bottom: 130 };

/** One column of the players' tracks over time, with a cursor that can be dragged. */
class TimeChart {
  /**
   * @param {string} title
   * @param {number} column
   * @param {Player[]} players
   * @param {number} duration
   * @param {(t: number) => void} onSeek
   */
  constructor(title, column, players, duration, onSeek) {
    this.column = column;
    this.duration = duration;
    const values = players.flatMap(({ take }) => take.track.map((sample) => sample[column]));
    const [least, most] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b), 0));
    const margin = Math.max(0.08 * (most - least), 0.01);
    this.range = [least - margin, most + margin];
    this.series = players.map((player) => ({ player, shape: this.seriesOf(player) }));
    this.cursor = svg("path", { class: "rule cursor", d: `M0 ${CHART.top}V${CHART.bottom}` });
    this.element = svg("svg",
      { class: "drawing chart", viewBox: `0 0 ${CHART.width} ${CHART.height}`, role: "img", "aria-label": title },
      ...this.axes(title), ...this.series.map(({ shape }) => shape), this.cursor);

    /** @param {PointerEvent} event */
    const seek = (event) => {
      if (event.buttons !== 1) return;
      const { left, width } = this.element.getBoundingClientRect();
      const x = ((event.clientX - left) * CHART.width) / width;
      onSeek((duration * (x - CHART.left)) / (CHART.right - CHART.left));
    };
    this.element.addEventListener("pointerdown", seek);
    this.element.addEventListener("pointermove", seek);
  }

  /** @param {number} t */
  x(t) {
    return CHART.left + ((CHART.right - CHART.left) * t) / this.duration;
  }

  /** @param {number} value */
  y(value) {
    const [min, max] = this.range;
    return CHART.bottom - ((CHART.bottom - CHART.top) * (value - min)) / (max - min);
  }

  /** @param {string} title */
  axes(title) {
    const { left, right, top, bottom } = CHART;
    return [
      svg("text", { class: "strong", x: left, y: top - 6 }, title),
      ...ticksIn(0, this.duration, 9).flatMap((t) => [
        svg("path", { class: "grid", d: `M${this.x(t)} ${top}V${bottom}` }),
        svg("text", { class: "small muted middle", x: this.x(t), y: bottom + 14 }, `${t} s`),
      ]),
      ...ticksIn(this.range[0], this.range[1], 6).flatMap((value) => [
        svg("path", { class: "grid", d: `M${left} ${this.y(value)}H${right}` }),
        svg("text", { class: "small muted end", x: left - 4, y: this.y(value) + 4 }, `${value}`),
      ]),
      svg("path", { class: "frame", d: `M${left} ${top}H${right}V${bottom}H${left}Z` }),
    ];
  }

  /** @param {Player} player */
  seriesOf({ take, colour }) {
    /** @param {number[]} sample */
    const point = (sample) => `${this.x(sample[0]).toFixed(1)} ${this.y(sample[this.column]).toFixed(1)}`;
    return svg("g", { color: colour },
      svg("path", { class: "driven", d: `M${take.track.map(point).join(" ")}` }),
      ...take.events.map(({ t, text }) => svg("path",
        { class: "event", d: `M${point(sampleAt(take.track, t))}m-4 0l4 4l4 -4l-4 -4Z` }, svg("title", {}, text))));
  }

  /** @param {number} t */
  draw(t) {
    setAttributes(this.cursor, { transform: `translate(${this.x(t)} 0)` });
    for (const { player, shape } of this.series) setAttributes(shape, { display: player.shown ? "inline" : "none" });
  }
}
