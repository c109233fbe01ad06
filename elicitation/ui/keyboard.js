// Mends Streamlit's markup for keyboards and screen readers, and puts the focus where the next step begins.
window.keyboardHelped ??= (() => {
  const all = (selector) => document.querySelectorAll(selector);
  const MAIN = "[data-testid=stMain]";
  // `around` is the element that last had the focus, and then its ancestors.
  let around = [], page, timer;

  function mend() {
    for (const toast of all("[data-testid=stToast][aria-labelledby]")) {
      toast.removeAttribute("aria-labelledby");  // it names nothing
      toast.ariaLabel = toast.querySelector("p")?.textContent ?? toast.textContent;
    }
    // A closed menu is only pushed off the screen, where the Tab key would still go through it.
    for (const menu of all("[data-testid=stSidebar]")) menu.inert = menu.dataset.collapsed === "true";
  }

  function focus(target) {
    if (!target) return;
    if (target.tabIndex < 0) target.tabIndex = -1;
    target.focus({ preventScroll: true });
  }

  function land() {
    const now = document.activeElement, title = document.querySelector(`${MAIN} h1`);
    const isLost = now === document.body && around.length && !around[0].isConnected;
    if (!title || !document.querySelector("[data-test-script-state=notRunning]")) return;
    const isNewPage = page !== location.pathname, step = document.querySelector(`${MAIN}:has(.answering) h3`);
    if (step && !document.querySelector(".card .actions")) return;  // the card is drawn after the run has ended
    page = location.pathname;
    if (isNewPage && (now === document.body || now.closest("[data-testid=stSidebar]"))) focus(step ?? title);
    else if (isLost && step) focus(document.querySelector(".card .struck") ?? step);
    else if (isLost) focus(around.find((one) => one.isConnected && one.offsetHeight && one.closest(`${MAIN} *`)) ?? title);
  }

  document.addEventListener("focusin", ({ target }) => {
    around = [];
    for (let one = target; one; one = one.parentElement) around.push(one);
  });
  // For style.css, which rings a heading only for those who use the keys.
  document.addEventListener("pointerdown", () => document.documentElement.classList.remove("by-keyboard"), true);
  document.addEventListener("keydown", () => document.documentElement.classList.add("by-keyboard"), true);
  document.addEventListener("click", ({ target }) => {
    // The two buttons of the menu each hide themselves.
    const opens = target.closest("[data-testid=stExpandSidebarButton]"), closes = target.closest("[data-testid=stSidebarCollapseButton]");
    const next = opens ? "[data-testid=stSidebarCollapseButton] button" : "[data-testid=stExpandSidebarButton]";
    if (opens || closes) setTimeout(() => focus(document.querySelector(next)), 100);
  }, true);
  new MutationObserver(() => {
    mend();
    timer ??= setTimeout(() => {
      timer = null;
      land();
    }, 50);
  }).observe(document.body, { subtree: true, childList: true, attributeFilter: ["data-test-script-state", "data-collapsed"] });
  mend();
  land();
  return true;
})();
