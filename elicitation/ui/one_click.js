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
  return last;
})();
