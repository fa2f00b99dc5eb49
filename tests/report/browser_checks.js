/* exported runChecks, checkReplay, checkReport */
"use strict";

// These are appended to a page, and use it as a person would.

/**
 * @param {boolean} holds
 * @param {string} claim
 */
function expect(holds, claim) {
  if (!holds) throw new Error(`untrue: ${claim}`);
}

/** @param {string} selector */
function all(selector) {
  return /** @type {HTMLInputElement[]} */ ([...document.querySelectorAll(selector)]);
}

/** @param {string} selector */
function one(selector) {
  expect(all(selector).length > 0, `there is a ${selector}`);
  return all(selector)[0];
}

/** @param {string} text */
function press(text) {
  const buttons = all("button").filter((element) => String(element.textContent).startsWith(text));
  expect(buttons.length > 0, `there is a button ${text}`);
  buttons[0].click();
}

/**
 * @param {string} selector
 * @param {string} value
 */
function enter(selector, value) {
  one(selector).value = value;
  for (const type of ["input", "change"]) one(selector).dispatchEvent(new Event(type));
}

/** @param {string} selector */
function boxOf(selector) {
  return one(selector).getBoundingClientRect();
}

function checkPlaying() {
  // The frames and the clock are stepped by hand, so that the load on the machine does not matter.
  /** @type {FrameRequestCallback[]} */
  let frames = [];
  let now = 0;
  window.requestAnimationFrame = (callback) => frames.push(callback);
  window.cancelAnimationFrame = () => {
    frames = [];
  };
  performance.now = () => now;
  const waitASecond = () => {
    now += 1000;
    for (const callback of frames.splice(0)) callback(now);
  };
  enter("[type=range]", "3");
  press("Play");
  waitASecond();
  expect(one("output").value.startsWith("4.0 "), "it plays in real time");
  press("Pause");
  waitASecond();
  expect(one("output").value.startsWith("4.0 "), "it pauses");
}

function checkPanAndZoom() {
  const before = boxOf(".obstacle");
  one(".map").dispatchEvent(new PointerEvent("pointerdown", { clientX: 100, clientY: 100, buttons: 1 }));
  one(".map").dispatchEvent(new PointerEvent("pointermove", { clientX: 140, clientY: 90, buttons: 1 }));
  const moved = boxOf(".obstacle");
  expect(Math.abs(moved.x - before.x - 40) < 1 && Math.abs(moved.y - before.y + 10) < 1, "the map follows a drag");
  one(".map").dispatchEvent(new WheelEvent("wheel", { deltaY: -100, clientX: moved.x, clientY: moved.y }));
  expect(boxOf(".obstacle").width > 1.1 * before.width, "the wheel zooms");
  expect(Math.abs(boxOf(".obstacle").x - moved.x) < 2, "it zooms about the pointer");
  press("Fit");
  expect(Math.abs(boxOf(".obstacle").x - before.x) < 1, "Fit goes back");
}

function checkReplay() {
  expect(String(one("h1").textContent).includes("<b id="), "the name is text");
  expect(all(".map .body").length === 2 && all(".map .swept").length === 2, "both planners are there");
  expect(boxOf(".scan").width > 0, "the scan shows");
  const [ego, oncoming, cursor] = [".map .body", ".moving", ".cursor"].map((selector) => boxOf(selector).x);
  enter("[type=range]", "10");
  expect(boxOf(".map .body").x > ego && boxOf(".moving").x < oncoming, "the scrubber moves the vehicles");
  expect(boxOf(".cursor").x > cursor, "the charts follow the time");
  one(".chart").dispatchEvent(new PointerEvent("pointerdown", { clientX: cursor, buttons: 1 }));
  expect(one("[type=range]").valueAsNumber < 0.2, "a click on a chart sets the time");
  press("2.0 s indicator: left");
  expect(one("output").value.startsWith("2.0 "), "an event sets the time");
  checkPlaying();
  checkPanAndZoom();
  one(".player input").click();
  expect(boxOf(".map .body").width === 0, "a planner can be hidden");
  /** @type {HTMLSelectElement} */ (document.querySelector("header select")).selectedIndex = 1;
  one("header select").dispatchEvent(new Event("change"));
  expect(all(".moving").length === 0 && all(".map").length === 1, "another scene can be chosen");
}

function checkReport() {
  const order = () => all(".ranking tbody td:nth-child(2)").map((cell) => cell.textContent).join();
  expect(order() === "auto,sigmoid,external", "the table is ranked");
  press("contestant");
  expect(order() === "auto,external,sigmoid", "it sorts");
  press("contestant");
  expect(order() === "sigmoid,external,auto", "it sorts the other way");
  expect(all(".spreads svg").length === 5, "each figure has its distribution");
  expect(all(".cases td").map((cell) => cell.className).join() === "refused,done,error,done,done,error", "the grid");
  enter("[type=search]", "PARKED");
  expect(all(".cases tbody tr:not([hidden])").length === 1, "scenes can be found");
  enter("[type=search]", "");

  one(".cases td.refused").click();
  expect(String(one("dialog code").textContent).includes("--planner sigmoid"), "the command is given");
  expect(boxOf("dialog .rejected").width > 0, "the rejected path shows");
  expect(boxOf("dialog").bottom <= innerHeight && document.documentElement.scrollWidth <= innerWidth, "it fits");
  checkPlaying();
  press("Close");
  expect(all("dialog[open]").length === 0, "the replay closes");
  one(".cases td.error").click();
  expect(String(one("dialog[open]").textContent).includes("exited with 3"), "an error is explained");
}

/** @param {() => void} check */
function runChecks(check) {
  check();
  expect(document.getElementById("injected") === null, "no name became an element");
  expect(performance.getEntriesByType("resource").length === 0, "nothing is fetched");
  document.body.dataset.checks = "passed";
}
