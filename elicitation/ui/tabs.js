// After a long sleep Streamlit has dropped this tab's session, and leaves the old screen up. Its downloads then lead
// nowhere, and its figures may be stale. So the page is drawn again as soon as it is connected again.
window.tabWatched ??= (() => {
  let lost = false;
  addEventListener("message", ({ source, data }) => {
    if (source !== window) return;
    if (data?.type === "WEBSOCKET_DISCONNECTED") lost = true;
    if (data?.type !== "WEBSOCKET_CONNECTED" || !lost) return;
    lost = false;
    setTimeout(() => document.querySelector(".st-key-wake button")?.click(), 100);
  });

  // Streamlit makes a step of history for each change of address. Back would then stop on the start page, which sends
  // it forward again, or on a page under another study's tie. Such passing addresses are replaced instead.
  const push = history.pushState.bind(history), tie = (url) => url.searchParams.get("tab");
  const isStart = () => location.pathname.endsWith("/");
  let passing = false;
  addEventListener("popstate", () => (passing = false));
  history.pushState = (state, title, address) => {
    const from = new URL(location.href), to = new URL(address, from), samePage = from.pathname === to.pathname;
    const replaces = passing || isStart() || (samePage && (tie(from) === tie(to) || !tie(from)));
    passing = samePage && (passing || (!replaces && tie(from) !== tie(to)));
    (replaces ? history.replaceState.bind(history) : push)(state, title, address);
  };

  // A tap on a link also leaves the field that was being typed in. Streamlit sends that field a moment later, from the
  // old page, which calls off the change of page. So the link waits for it.
  let left = -Infinity;
  document.addEventListener("focusout", ({ target }) => target.matches("input, textarea") && (left = performance.now()), true);
  document.addEventListener("click", (event) => {
    const link = event.target.closest("[data-testid=stSidebarNavLink], [data-testid=stPageLink] a");
    if (!link || !event.isTrusted || event.ctrlKey || event.metaKey || performance.now() - left > 300) return;
    event.preventDefault();
    event.stopPropagation();
    const after = (turns) => (turns ? setTimeout(after, 20, turns - 1) : link.click());
    after(5);
  }, true);

  // An open connection keeps the cookies that it began with, so a tab must be told that another has signed it out.
  const others = new BroadcastChannel("elicitation");
  const handle = () => new URLSearchParams(location.search).get("tab")?.split(".")[0];
  const ALL = "*";
  others.onmessage = ({ data }) => [handle(), ALL].includes(data) && setTimeout(() => location.reload(), 1000);
  document.addEventListener("click", ({ target }) => {
    if (target.closest(".st-key-leave button")) others.postMessage(handle());
    if (target.closest(".st-key-leave-all button")) others.postMessage(ALL);
  });
  return true;
})();
