// Keeps the parts marked data-live up to date. The page works without it.
"use strict";

const refreshMilliseconds = 5000;
const patienceMilliseconds = 30000;

/**
 * Reports whether replacing a part would lose what someone is typing or selecting.
 * @param {Element} part
 * @returns {boolean}
 */
function inUse(part) {
  const selection = getSelection();
  const typing = [...part.querySelectorAll("input")].some((input) => input.value !== input.defaultValue);
  return typing || (selection !== null && !selection.isCollapsed && selection.containsNode(part, true));
}

/**
 * Gives a part new content, and keeps the keyboard's place in it.
 * @param {Element} part
 * @param {Element} fresh
 */
function replace(part, fresh) {
  /** @type {() => HTMLElement[]} */
  const stops = () => [.../** @type {NodeListOf<HTMLElement>} */ (part.querySelectorAll("a, button, input:not([type=hidden])"))];
  const place = stops().findIndex((stop) => stop === document.activeElement);
  const scrolled = part.querySelector(".scroll")?.scrollLeft ?? 0;
  part.replaceChildren(...fresh.childNodes);
  part.querySelector(".scroll")?.scrollTo(scrolled, 0);
  stops()[place]?.focus({ preventScroll: true });
}

/** @returns {Promise<void>} */
async function refresh() {
  let answered = false;
  try {
    const response = await fetch(location.origin + location.pathname + location.search, { signal: AbortSignal.timeout(patienceMilliseconds) });
    const latest = new DOMParser().parseFromString(await response.text(), "text/html");
    answered = response.ok;
    for (const part of answered ? document.querySelectorAll("[data-live]") : []) {
      const fresh = latest.getElementById(part.id);
      if (fresh !== null && !fresh.isEqualNode(part) && !inUse(part)) {
        replace(part, fresh);
      }
    }
  } catch {
    // The notice below says so.
  }
  document.getElementById("stale")?.toggleAttribute("hidden", answered);
  setTimeout(refresh, refreshMilliseconds);
}

if (document.querySelector("section[data-live], section [data-live]") !== null) {
  setTimeout(refresh, refreshMilliseconds);
}
