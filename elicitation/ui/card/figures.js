// Reading and writing figures. The server reads each text again, so this serves only what is shown while typing.

const UNITS = { "": 1, k: 1e3, thousand: 1e3, m: 1e6, mn: 1e6, million: 1e6, b: 1e9, bn: 1e9, md: 1e9, billion: 1e9 };
const GROUPED = /^(\d*|[1-9]\d{0,2}([., '])\d{3}(\2\d{3})*|[1-9]\d?(,\d{2})+,\d{3})$/;

// As `parse_typed` does: a point is the decimal mark if it can be, and otherwise a comma. NaN if it is no figure.
function readFigure(text, currency) {
  const bare = text.normalize("NFKC").toLowerCase().replace(currency.toLowerCase(), "").replace(/[$€£¥%]/g, "");
  const parts = bare.replace(/’/g, "'").trim().match(/^([.,]?\d(?:[\d., ']*\d)?)\.?(e[-+]?\d+)? *([a-z]*)$/);
  if (!parts || !Object.hasOwn(UNITS, parts[3])) return NaN;
  for (const mark of [".", ","]) {
    const [whole, fraction = "0", ...more] = parts[1].split(mark);
    if (!more.length && GROUPED.test(whole) && /^\d+$/.test(fraction)) {
      return Number(`${whole.replace(/\D/g, "")}.${fraction}${parts[2] ?? ""}`) * UNITS[parts[3]];
    }
  }
  return NaN;
}

// For a field, in the form that the server reads back.
function typedForm(value, digits = 3) {
  return value.toLocaleString("en", { maximumSignificantDigits: digits });
}

// For a sentence, in the reader's language.
function spoken(value, locale, digits = 3) {
  const notation = value >= 1e6 && value < 1e15 ? "compact" : "standard";
  return value.toLocaleString(locale, { notation, compactDisplay: "long", maximumSignificantDigits: digits });
}

function filled(template, ...values) {
  return template.replace(/\{(\d)\}/g, (_, place) => values[place]);
}
