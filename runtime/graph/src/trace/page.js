// @ts-check
// Shows the step that the address names after its `#`.
"use strict";

const steps = [...document.querySelectorAll("section")];
const slider = /** @type {HTMLInputElement} */ (document.getElementById("slider"));
let current = 1;

/** @param {number} wanted */
function show(wanted) {
  steps[current - 1].hidden = true;
  current = Math.min(Math.max(wanted || 1, 1), steps.length);
  steps[current - 1].hidden = false;
  slider.value = String(current);
  document.getElementById("position")?.replaceChildren(String(current));
  document.querySelectorAll("nav [aria-current]").forEach((earlier) => earlier.removeAttribute("aria-current"));
  const row = document.getElementById(`row${steps[current - 1].dataset["row"]}`);
  row?.setAttribute("aria-current", "true");
  row?.querySelector(`a[href="#${current}"]`)?.setAttribute("aria-current", "step");
  row?.scrollIntoView({ block: "nearest" });
  steps[current - 1].querySelector("g.redex")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  history.replaceState(null, "", `#${current}`);
}

/** @returns {number} */
function nextValue() {
  const later = steps.findIndex((step, index) => index >= current && step.querySelector("h2 .value"));
  return later < 0 ? current : later + 1;
}

/** @type {Map<string, () => number>} */
const keys = new Map([
  ["ArrowLeft", () => current - 1],
  ["ArrowRight", () => current + 1],
  ["Home", () => 1],
  ["End", () => steps.length],
  ["v", nextValue],
  ["V", nextValue],
]);

addEventListener("keydown", (event) => {
  const target = keys.get(event.key);
  if (target && !event.altKey && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    show(target());
  }
});
addEventListener("hashchange", () => show(parseInt(location.hash.slice(1), 10)));
slider.addEventListener("input", () => show(slider.valueAsNumber));
document.getElementById("back")?.addEventListener("click", () => show(current - 1));
document.getElementById("forward")?.addEventListener("click", () => show(current + 1));
show(parseInt(location.hash.slice(1), 10));
