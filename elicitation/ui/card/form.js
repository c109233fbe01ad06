// The fields of a question. What the expert has typed is `own`; every other field follows from it.

const COSTS = ["typical_year", "annual_loss", "typical_loss"];

function setUpForm(card, data, own, changed) {
  const inputs = [...card.querySelectorAll(".field input")], { words, link, locale, currency } = data;
  const read = (name) => readFigure(own[name], currency);

  function echo(input, value, figures) {
    const { name, dataset } = input;
    if (name in own && Number.isNaN(value)) return words.unreadable;
    if (Number.isNaN(value)) return dataset.hint;
    if (!(name in own) && !value && dataset.none) return dataset.none;
    const said = filled(dataset.echo, spoken(value, locale, name in own ? 6 : 3));
    if (!dataset.years || !link?.past) return said;
    if (typedForm(value) === typedForm(link.past[name])) return `${said} · ${words.asHistory}`;
    const years = figures.historicalYears(value);
    return `${said}\n${years < 1e5 ? filled(dataset.versus, spoken(years, locale, 2)) : dataset.never}`;
  }

  function verdict(figures) {
    if (figures.impossible) return words.impossible;
    if (!link.past || !(figures.events > 0 && figures.size)) return "";
    const times = Number(figures.size.toPrecision(2)), total = figures.annual_loss / link.past.annual_loss;
    if (times === 1) return words.sameSize;
    const surprise = times > 1 && total < 1.005 ? words.mayRise : times < 1 && total > 0.995 ? words.mayFall : "";
    return `${filled(words.size, spoken(times, locale))} ${surprise}`;
  }

  function show() {
    const typed = Object.fromEntries(Object.keys(own).map((name) => [name, read(name)]));
    const figures = link ? follow(link, typed) : {};
    for (const input of inputs) {
      const { name } = input, field = input.closest(".field"), mine = name in own;
      const value = mine ? typed[name] : figures[name] ?? data.usual[name] ?? NaN;
      if (input !== document.activeElement) input.value = mine ? own[name] : value >= 0 ? typedForm(value) : "";
      field.classList.toggle("own", mine);
      field.classList.toggle("wrong", mine && Number.isNaN(value));
      field.querySelector("output").textContent = echo(input, value, figures);
      const reset = field.querySelector("[data-history]");
      if (reset) reset.hidden = !(value > 0) || typedForm(value) === reset.dataset.history;
    }
    if (link) card.querySelector(".verdict").textContent = verdict(figures);
    card.classList.toggle("changed", Object.keys(own).length > 0);
  }

  function type(input, text = input.value) {
    input.value = text;
    if (link && COSTS.includes(input.name)) for (const name of COSTS) delete own[name];
    if (text.trim()) own[input.name] = text; else delete own[input.name];
    show();
    changed();
  }

  for (const input of inputs) {
    const field = input.closest(".field");
    input.oninput = () => type(input);
    input.onfocus = () => input.select();
    input.onblur = show;
    input.onkeydown = (event) => {
      if (event.key !== "Enter" || event.repeat) return;
      // To the next figure that is still needed, or else on to the review.
      const needed = inputs.find((other) => other !== input && !other.value && !other.dataset.years);
      if (needed && !(link && own.events && COSTS.some((name) => name in own))) needed.focus();
      else card.querySelector("[data-do=simulate]").click();
    };
    for (const key of field.querySelectorAll("[data-unit]")) {
      key.onpointerdown = (event) => event.preventDefault();  // so that the keypad stays up
      key.onclick = () => type(input, input.value.replace(/ *[a-z]+$/i, "") + key.dataset.unit);
    }
    const reset = field.querySelector("[data-history]");
    if (reset) reset.onclick = () => type(input, reset.dataset.history);
  }
  show();
}
