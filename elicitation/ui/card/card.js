// One step of an expert's answer. The server writes its HTML and all its words; this makes it respond at once.

// A tab keeps what was typed until it has been acted on, in case the server could not be reached.
function unsent(name, value) {
  try {
    if (value === undefined) return JSON.parse(sessionStorage.getItem(name));
    if (value === null) sessionStorage.removeItem(name); else sessionStorage.setItem(name, JSON.stringify(value));
  } catch {
    // A browser may forbid storage. The draft on the server still serves.
  }
  return null;
}

// The second click of a double click would land on the same button of the next risk.
function isSecondClick(event) {
  const last = window.lastCardClick, { timeStamp, clientX, clientY } = event;
  if (event.detail && last && timeStamp - last.timeStamp < 400 && Math.hypot(clientX - last.clientX, clientY - last.clientY) < 8) {
    return true;
  }
  window.lastCardClick = { timeStamp, clientX, clientY };
  return false;
}

function build(parent, data) {
  parent.querySelector(".card")?.remove();
  const card = parent.appendChild(Object.assign(document.createElement("div"), { className: "card", innerHTML: data.html }));
  card.dataset.step = data.step;
  const argument = card.querySelector("textarea"), hasFields = Boolean(card.querySelector(".field"));
  const names = { fields: `${data.draft}-fields`, argument: `${data.draft}-argument` };
  const own = (hasFields && unsent(names.fields)) || { ...data.fields };
  const typed = () => ({ ...(hasFields && { fields: { ...own } }), ...(argument && { argument: argument.value }) });
  let timer;

  function changed() {
    for (const [part, value] of Object.entries(typed())) unsent(names[part], value);
    card.querySelector(".refusal").hidden = true;
    clearTimeout(timer);
    timer = setTimeout(() => card.isConnected && card.keep(typed()), 400);
  }

  if (argument) [argument.value, argument.oninput] = [unsent(names.argument) ?? argument.value, changed];
  if (hasFields) setUpForm(card, data, own, changed);
  if (data.stops) setUpSamples(card, data);
  for (const button of card.querySelectorAll("[data-do]")) {
    button.onclick = (event) => {
      if (isSecondClick(event)) return;
      clearTimeout(timer);
      for (const part in typed()) unsent(names[part], null);
      const sample = button.closest("[data-sample]");
      const bound = (side) => sample?.querySelector(`.bound.${side}:not([hidden]) input`)?.value ?? "";
      const strike = { sample: sample?.dataset.sample, above: bound("above"), below: bound("below") };
      card.act({ do: button.dataset.do, typed: typed(), confirmed: card.querySelector(".confirm input")?.checked, strike });
    };
  }
  return card;
}

// Streamlit's own fields cannot ask for a keypad, so those of the ranges are given one as they are touched.
window.keypadForRanges ??= ["pointerdown", "focusin"].map((kind) =>
  document.addEventListener(kind, ({ target }) => {
    if (target.matches?.(".st-key-ranges [data-testid=stTextInput] input")) target.inputMode = "decimal";
  }, true));

export default function ({ parentElement, data, setStateValue, setTriggerValue }) {
  // A redraw must not replace what is under the expert's fingers.
  let card = parentElement.querySelector(".card");
  if (card?.dataset.step !== data.step) card = build(parentElement, data);
  card.keep = (typed) => setStateValue("typed", typed);
  card.act = (action) => setTriggerValue("action", action);
  if (data.refusal && card.dataset.refused !== data.refusal.mark) {
    const refusal = card.querySelector(".refusal");
    [card.dataset.refused, refusal.textContent, refusal.hidden] = [data.refusal.mark, data.refusal.text, false];
    const mend = data.refusal.focus && card.querySelector(data.refusal.focus);
    mend?.scrollIntoView({ block: "center" });
    mend?.focus({ preventScroll: true });
  }
}
