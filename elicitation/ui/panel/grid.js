// The panel's grid. The server gives all its words, and reads and checks every text again when it is saved.

const FEWEST_ROWS = 5, PATIENCE = 10000;
const fold = (text) => (text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []).join(" ");
const plainName = (text) => text.trim().replace(/\s+/g, " ").toLowerCase();
const meaning = (table, text) => (Object.hasOwn(table, fold(text)) && !/^\s*[-−]/.test(text) ? table[fold(text)] : undefined);
const say = (sentence, ...values) => sentence.replace(/\{(\d)\}/g, (_, i) => values[i]);
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
const isBlank = (row) => !row.id && Object.entries(row.typed).every(([column, text]) => column === "role" || !text.trim());

// A draft has only what differs from the stored panel, so it never brings back what somebody has changed since.
function keptDraft(name) {
  try {
    return window.panelDrafts?.[name] ?? JSON.parse(sessionStorage.getItem(name)) ?? { rows: [] };
  } catch {
    return { rows: [] };
  }
}

function keepDraft(name, draft) {
  (window.panelDrafts ??= {})[name] = draft;
  try {
    sessionStorage.setItem(name, JSON.stringify(draft));
  } catch {
    // A browser may forbid storage. The draft then lasts until a reload.
  }
}

// As a spreadsheet copies them: parted by tabs, and in quotation marks if they hold a line break.
function pastedLines(text) {
  const lines = [[]];
  for (const [, quoted, bare, end] of text.matchAll(/(?:"((?:[^"]|"")*)"(?=[\t\r\n]|$)|([^\t\r\n]*))(\t|\r\n?|\n|$)/g)) {
    lines.at(-1).push((quoted?.replaceAll('""', '"') ?? bare).replace(/\s+/g, " ").trim());
    if (!end) break;
    if (end !== "\t") lines.push([]);
  }
  while (lines.length && !lines.at(-1).some(Boolean)) lines.pop();
  return lines;
}

// The grid's column for each pasted one: by a header if there is one, and else from `start` on.
// A list need not have roles, and its addresses may stand anywhere.
function pastedColumns(lines, start, { columns, readings }) {
  const headed = lines[0].map((text) => meaning(readings.headers, text));
  if (headed.some((column) => ["last", ...columns].includes(column)) && !lines[0].some((text) => /^\d$|@/.test(text))) {
    return { titles: lines.shift(), targets: headed };
  }
  const free = columns.slice(columns.indexOf(start));
  const targets = Array.from({ length: Math.max(...lines.map((line) => line.length)) }, (_, i) => {
    const texts = lines.map((line) => line[i]).filter(Boolean), all = (test) => texts.length && texts.every(test);
    if (i && all((text) => text.includes("@")) && free.at(-1) === "email") return free.pop();
    if (i && free[0] === "role" && texts.some((text) => meaning(readings.ratings, text))) free.shift();
    return free.shift();
  });
  return { targets };
}

class Grid {
  constructor(parent, data) {
    this.root = parent.appendChild(make("div", { className: "panel-grid", innerHTML: data.html }));
    [this.root.grid, this.body, this.name] = [this, this.root.querySelector("tbody"), data.draft];
    ({ rows: this.rows, mark: this.mark } = keptDraft(data.draft));
    this.body.oninput = ({ target }) => this.edit(target, target.value);
    this.body.onchange = ({ target }) => this.edit(target, this.understood(target.name, target.value));
    this.body.onkeydown = (event) => this.move(event);
    this.body.onpaste = (event) => this.paste(event);
    this.body.addEventListener("focusin", ({ target }) => target.matches(".rating") && target.select());
    this.part("save").onclick = () => this.save();
    this.part("discard").onclick = () => this.discard();
  }

  part(name) {
    return this.root.querySelector(`.${name}`);
  }

  person(row) {
    return this.data.people.find(({ id }) => id === row.id);
  }

  text(row, column) {
    return row.typed[column] ?? this.person(row)?.texts[column] ?? (column === "role" ? "expert" : "");
  }

  understood(column, text) {
    const { readings, criteria } = this.data;
    return (column === "role" ? meaning(readings.roles, text) : criteria.includes(column) && meaning(readings.ratings, text)) || text;
  }

  get changed() {
    return this.rows.filter((row) => (row.id ? Object.keys(row.typed).length : !isBlank(row)));
  }

  update(data, send) {
    [this.data, this.send] = [data, send];
    const reply = this.mark && data.reply?.mark === this.mark ? data.reply : null;
    if (reply) [this.mark, this.busy, this.refusal, this.unused] = [null, false, reply.refusal, null];
    if (reply && !reply.refusal) this.rows = [];
    const stored = data.people.map(({ id }) => this.rows.find((row) => row.id === id) ?? { id, typed: {}, was: {} });
    this.rows = [...stored, ...this.rows.filter((row) => !row.id)];
    if (reply?.conflict) for (const row of stored) row.was = { ...this.person(row).texts };
    this.draw();
  }

  set(row, column, text) {
    const stored = this.person(row)?.texts[column];
    if (!(column in row.typed)) row.was[column] = stored;
    if (text === stored) delete row.typed[column];
    else row.typed[column] = text;
    this.refusal = this.mark = this.discarded = null;
  }

  edit(field, text) {
    if (!this.busy) this.set(this.rows[field.closest("tr").sectionRowIndex], field.name, text);
    this.draw();
  }

  // The same button takes a slip back, until something else is typed.
  discard() {
    if (this.busy) return;
    [this.rows, this.discarded] = this.discarded ? [this.discarded, null] : [[], this.changed];
    this.refusal = this.unused = this.mark = null;
    this.update(this.data, this.send);
  }

  save() {
    if (this.busy || !this.changed.length) return;
    const mark = `${Date.now()}-${Math.random()}`;
    [this.mark, this.busy] = [mark, true];
    this.send({ mark, rows: this.changed.map((row) => ({ ...row, number: this.rows.indexOf(row) + 1 })) });
    this.draw();
    setTimeout(() => this.mark === mark && this.root.isConnected && ((this.busy = false), this.draw()), PATIENCE);
  }

  // Up, down and Enter go along a column. Left and right leave a field once they have reached its end.
  move(event) {
    const { key, target } = event, line = target.closest("tr");
    if (key === "Enter" && (event.ctrlKey || event.metaKey)) return this.part("save").click();
    if (event.altKey || event.ctrlKey || event.metaKey || event.isComposing || (event.shiftKey && key !== "Enter")) return;
    const isList = target.tagName === "SELECT", whole = isList || target.matches(".rating");
    if (isList && !["ArrowLeft", "ArrowRight"].includes(key)) return;
    const down = [...this.body.querySelectorAll(`[name=${target.name}]:enabled`)], along = [...line.querySelectorAll(":enabled[name]")];
    const [fields, step] = {
      ArrowDown: [down, 1],
      ArrowUp: [down, -1],
      Enter: [down, event.shiftKey ? -1 : 1],
      ArrowLeft: (whole || !target.selectionEnd) && [along, -1],
      ArrowRight: (whole || target.selectionStart === target.value.length) && [along, 1],
    }[key] || [];
    if (!fields) return;
    event.preventDefault();
    fields[fields.indexOf(target) + step]?.focus();
  }

  // A pasted name goes to that person's row, or else to a free one. So a list in another order renames nobody.
  paste(event) {
    const text = event.clipboardData.getData("text/plain"), lines = pastedLines(text), { columns, most, words } = this.data;
    const field = event.target.closest("[name]");
    if (!field || !/[\t\r\n]/.test(text) || !lines.length) return;
    event.preventDefault();
    if (this.busy) return;
    const { titles, targets } = pastedColumns(lines, field.name, this.data), first = field.closest("tr").sectionRowIndex;
    if (lines.length > most) return (this.refusal = words.tooLong), this.draw();
    const taken = new Set(), named = targets.some((column) => ["name", "last"].includes(column));
    lines.forEach((line, i) => {
      const texts = Object.fromEntries(targets.map((column, j) => [column, line[j] ?? ""]));
      if (named && !line.some(Boolean)) return;
      if (named) texts.name = [texts.name?.includes(texts.first) ? "" : texts.first, texts.name, texts.name?.includes(texts.last) ? "" : texts.last].filter(Boolean).join(" ");
      const free = this.rows.filter((row) => !taken.has(row));
      const known = named && texts.name && free.find((row) => plainName(this.text(row, "name")) === plainName(texts.name));
      const row = (named ? known || free.find(isBlank) : this.rows[first + i]) ?? this.addRow();
      taken.add(row);
      for (const column of columns.filter((one) => one in texts)) {
        if (!(known && (column === "name" || !texts[column]))) this.set(row, column, this.understood(column, texts[column]));
      }
    });
    const example = (j) => lines.find((line) => line[j])?.[j];
    const left = targets.map((column, j) => !["first", "last", ...columns].includes(column) && example(j) && (titles?.[j] || example(j)));
    this.unused = left.filter(Boolean).join(", ");
    this.draw();
  }

  addRow() {
    this.rows.push({ id: null, typed: {}, was: {} });
    return this.rows.at(-1);
  }

  addLine() {
    const { columns, criteria, words, roles } = this.data, line = this.body.insertRow(), number = this.body.rows.length;
    line.append(make("th", { scope: "row", textContent: number }));
    for (const name of columns) {
      const field = column(name);
      field.setAttribute("aria-label", say(words.field, words[name], number));
      line.insertCell().append(field);
    }
    line.insertCell().className = "weight";

    function column(name) {
      if (name !== "role") {
        const kind = criteria.includes(name) ? { className: "rating", inputMode: "numeric" } : { dir: "auto" };
        return make("input", { name, autocomplete: "off", spellcheck: false, ...kind });
      }
      const list = make("select", { name });
      list.append(...roles.map(([value, label]) => new Option(label, value)));
      return list;
    }
  }

  // The fields are kept and only brought up to date, so that nothing moves under the typist's fingers.
  draw() {
    while (this.rows.length < FEWEST_ROWS || !isBlank(this.rows.at(-1))) this.addRow();
    while (this.body.rows.length < this.rows.length) this.addLine();
    while (this.body.rows.length > this.rows.length) this.body.deleteRow(-1);
    this.rows.forEach((row, i) => this.drawLine(row, this.body.rows[i]));
    const { words } = this.data, { changed } = this, unsaved = this.unused ? say(words.unused, this.unused) : words.unsaved;
    const note = this.busy ? words.saving : changed.length ? unsaved : "";
    if (this.part("note").textContent !== note) this.part("note").textContent = note;
    this.part("save").setAttribute("aria-disabled", Boolean(this.busy || !changed.length));
    Object.assign(this.part("discard"), { textContent: this.discarded ? words.restore : words.discard, hidden: !changed.length && !this.discarded });
    Object.assign(this.part("refusal"), { textContent: this.refusal ?? "", hidden: !this.refusal });
    keepDraft(this.name, { rows: changed, mark: this.mark });
  }

  drawLine(row, line) {
    const { criteria, readings, roles, weights, words, frozen } = this.data, isExpert = this.text(row, "role") === "expert";
    for (const field of line.querySelectorAll("[name]")) {
      const { name } = field, text = this.text(row, name), typed = name in row.typed && !isBlank(row), rates = criteria.includes(name);
      if (name === "role" && ![...field.options].some(({ value }) => value === text)) field.add(new Option(text, text));
      if (field.value !== text) field.value = text;
      const wrong = name === "role" ? !roles.some(([value]) => value === text) : rates && text.trim() && !(isExpert && meaning(readings.ratings, text));
      field.setAttribute("aria-invalid", Boolean(wrong));
      field.classList.toggle("changed", typed);
      field.disabled = (!typed && Boolean(row.id) && (frozen || name === "role")) || (rates && !isExpert && !text && field !== document.activeElement);
    }
    const ratings = criteria.map((name) => Number(meaning(readings.ratings, this.text(row, name))));
    const weight = weights.find(([highest]) => ratings.reduce((a, b) => a + b) <= highest)?.[1];
    const stands = this.person(row)?.validated && !criteria.some((name) => name in row.typed);
    line.lastChild.textContent = !isExpert || isBlank(row) ? "" : !weight ? words.unrated : stands ? say(words.validated, weight) : weight;
  }
}

export default function ({ parentElement, data, setTriggerValue }) {
  let grid = parentElement.querySelector(".panel-grid")?.grid;
  if (grid?.name !== data.draft) {
    grid?.root.remove();
    grid = new Grid(parentElement, data);
  }
  grid.update(data, (sent) => setTriggerValue("save", sent));
}
