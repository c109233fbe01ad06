// A grid of text boxes that takes a paste from a spreadsheet. The server keeps its texts, and writes all its words.

// As a spreadsheet copies it: tabs and line breaks, and quotation marks around a cell that holds either.
function readPasted(text) {
  const cell = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/y, rows = [[]];
  text = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  for (;;) {
    const [, inQuotes, bare, end] = cell.exec(text);
    rows.at(-1).push((inQuotes?.replaceAll('""', '"') ?? bare).replace(/\s+/g, " ").trim());
    if (!end) return rows;
    if (end === "\n") rows.push([]);
  }
}

const plain = (text = "") => text.normalize("NFKC").replace(/\s+/g, " ").trim().toLowerCase();
const said = (sentence, ...values) => sentence.replace(/\{(\d)\}/g, (_, i) => values[i]);

// Each pasted text with its row and column, or else a refusal. Names and titles say where it goes, if it has any.
function placed(pasted, top, left, { rows, columns, words }) {
  const titles = columns.map(({ title }) => plain(title));
  const isTitle = (text) => titles.includes(plain(text)), headsNames = ([first]) => plain(first) === plain(words.expert);
  const header = pasted.findIndex((line, i) => line.some(isTitle) && (headsNames(line) || (!i && isTitle(line[0]))));
  const experts = new Set(rows.map(({ expert }) => plain(expert)));
  const lines = pasted.slice(header + 1);
  const named = header < 0 ? lines.some(([first]) => experts.has(plain(first))) : headsNames(pasted[header]);
  const found = [];
  for (const [i, line] of lines.entries()) {
    if (named && !line.some(Boolean)) continue;
    const isTheirs = ({ expert, risk }) => plain(expert) === plain(line[0]) && plain(risk) === plain(line[1]);
    const row = named ? rows.findIndex(isTheirs) : top + i;
    if (row < 0 || (named && rows.findLastIndex(isTheirs) !== row)) return said(words.unknownRow, line[0], line[1] ?? "");
    if (named && found.some(([taken]) => taken === row)) return said(words.twice, line[0], line[1]);
    for (const [j, text] of line.entries()) {
      if (named && j < 2) continue;
      const column = header >= 0 ? titles.indexOf(plain(pasted[header][j])) : named ? j - 2 : left + j;
      if (rows[row] && columns[column]) found.push([row, column, text]);
      else if (text) return column < 0 ? said(words.unknownColumn, pasted[header][j] ?? "") : words.tooLarge;
    }
  }
  return found;
}

// What the server has yet to keep. It outlives the page, for a link that is followed in the middle of typing.
function unsent(name) {
  let edits = {};
  try {
    edits = JSON.parse(sessionStorage.getItem(name)) ?? {};
  } catch {
    // A browser may forbid storage. The server's copy still serves.
  }
  function store() {
    try {
      sessionStorage.setItem(name, JSON.stringify(edits));
    } catch {
      // As above.
    }
  }
  return { edits, store };
}

function build(parent, data) {
  parent.querySelector(".paper-grid")?.remove();
  const grid = parent.appendChild(Object.assign(document.createElement("div"), { className: "paper-grid", innerHTML: data.html }));
  const inputs = [...grid.querySelectorAll("tbody tr")].map((row) => [...row.querySelectorAll("input")]);
  const news = grid.querySelector("[role=status]"), undo = grid.querySelector(".undo");
  const { edits, store } = unsent(data.storage);
  let timer, undone = [];

  function send() {
    clearTimeout(timer);
    if (grid.isConnected && Object.keys(edits).length) grid.keep({ ...edits });
  }

  function write(input, text) {
    if (input.value !== text) input.value = text;
    edits[input.name] = [text, (window.gridEdits = Math.max(Date.now(), (window.gridEdits ?? 0) + 1))];
  }

  function writeAll(changes, sentence, undoable = true) {
    undone = undoable ? changes.map(([input]) => [input, input.value]) : [];
    for (const [input, text] of changes) write(input, text);
    [news.textContent, news.className, undo.hidden] = [sentence, "", !undoable];
    store();
    send();
  }

  inputs.forEach((row, top) => row.forEach((input, left) => {
    input.oninput = () => {
      write(input, input.value);
      store();
      clearTimeout(timer);
      timer = setTimeout(send, 600);
    };
    input.onkeydown = (event) => {
      const { selectionStart: from, selectionEnd: to, value } = input;
      const move = {
        ArrowUp: [-1, 0], ArrowDown: [1, 0], Enter: [event.shiftKey ? -1 : 1, 0],
        ArrowLeft: from === 0 && [0, -1], ArrowRight: to === value.length && [0, 1],
      }[event.key];
      const next = move && !event.isComposing && inputs[top + move[0]]?.[left + move[1]];
      if (!next) return;
      event.preventDefault();
      next.focus();
      next.select();
    };
    input.onpaste = (event) => {
      const text = event.clipboardData.getData("text/plain");
      if (!/[\t\n]/.test(text)) return;
      event.preventDefault();
      const found = placed(readPasted(text), top, left, data);
      if (typeof found === "string") [news.textContent, news.className] = [found, "refusal"];
      else writeAll(found.map(([i, j, one]) => [inputs[i][j], one]), said(data.words.pasted, new Set(found.map(([i]) => i)).size));
    };
  }));
  // Save must not be pressed beside an outdated preview. But a send would call back a page that a link is leaving.
  grid.addEventListener("focusout", ({ relatedTarget: next }) => {
    if (next?.closest("a")) clearTimeout(timer);
    else if (next && !grid.contains(next)) send();
  });
  undo.onclick = () => {
    writeAll(undone, "", false);
    grid.querySelector(".empty").focus();
  };
  grid.querySelector(".empty").onclick = () => {
    const filled = inputs.flat().filter(({ value }) => value);
    if (filled.length) writeAll(filled.map((input) => [input, ""]), data.words.emptied);
  };

  grid.show = ({ texts, kept, blamed, states, saves }) => {
    for (const [name, [, stamp]] of Object.entries(edits)) if (stamp <= kept) delete edits[name];
    store();
    if (grid.saves !== saves) [grid.saves, news.textContent, undo.hidden] = [saves, "", true];
    for (const input of inputs.flat()) {
      const text = edits[input.name]?.[0] ?? texts[input.name] ?? "";
      if (input.value !== text) input.value = text;
      input.setAttribute("aria-invalid", blamed.includes(input.name));
    }
    grid.querySelectorAll(".state").forEach((cell, i) => (cell.textContent = states[i]));
  };
  grid.dataset.shape = data.shape;
  timer = setTimeout(send, 100);
  return grid;
}

export default function ({ parentElement, data, setStateValue }) {
  // A redraw must not replace what is under the typist's fingers.
  let grid = parentElement.querySelector(".paper-grid");
  if (grid?.dataset.shape !== data.shape) grid = build(parentElement, data);
  grid.keep = (edits) => setStateValue("typed", edits);
  grid.show(data);
}
