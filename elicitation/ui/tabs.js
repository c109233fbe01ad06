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

  // An open connection keeps the cookies that it began with, so a tab must be told that another has signed it out.
  const others = new BroadcastChannel("elicitation");
  const handle = () => new URLSearchParams(location.search).get("tab")?.split(".")[0];
  others.onmessage = ({ data }) => data === handle() && setTimeout(() => location.reload(), 1000);
  document.addEventListener("click", ({ target }) => target.closest(".st-key-leave button") && others.postMessage(handle()));
  return true;
})();
