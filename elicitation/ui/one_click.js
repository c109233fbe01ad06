// The second click of a double click lands on whatever the first has brought on screen, such as the next risk's
// "Pass". The server cannot tell it from a wanted click, so it is dropped here.
window.lastButtonClick ??= (() => {
  const last = { time: -Infinity };
  document.addEventListener("click", (event) => {
    if (!event.isTrusted || !event.target.closest(".stButton button, .stFormSubmitButton button")) return;
    if (event.timeStamp - last.time > 600) {
      last.time = event.timeStamp;
    } else {
      event.stopPropagation();
    }
  }, true);
  document.addEventListener("keydown", (event) => {
    const presses = ["Enter", " "].includes(event.key);
    // A key that is held down would press on and on. Any other key shows that the next press is meant.
    if (presses && event.repeat && event.target.matches("button")) event.preventDefault();
    if (!presses) [last.time, window.lastCardClick] = [-Infinity, undefined];
  }, true);
  return last;
})();
