// Numbers as people type and read them.

const MULTIPLES = { "": 0, k: 3, mil: 3, m: 6 };
const SHAPE = /^([+\-−]?) ?€? ?([\d.,][\d., ]*?) ?(k|mil|m|) ?€?$/;
const PLAIN = /^(?=.?\d)(\d*)()(?:[.,](\d*))?$/;
const GROUPED = /^([1-9]\d{0,2}([., ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?$/;
const pageLanguage = () => (document.documentElement.lang.startsWith("en") ? "en" : "es");
const marks = (language) => (language === "es" ? { group: ".", point: "," } : { group: ",", point: "." });

/** Drops the noise of binary fractions: 1.1 * 100 is 110. */
export const tidy = (value) => Number(value.toPrecision(15));

/** The rule of `typed_numbers.py`, which explains it. Gives the number, or the code of its fault. */
export function parseNumber(text, size = "any") {
  const shape = text.length <= 40 && SHAPE.exec(text.toLowerCase().replace(/\s+/g, " ").trim());
  const [, sign, digits = "", multiple] = shape || [];
  let [plain, grouped] = [PLAIN.exec(digits), GROUPED.exec(digits)];
  if (plain && grouped && size !== "small") {
    if (grouped[2] === marks(pageLanguage()).group) plain = null;
    else if (size === "large" && !multiple) return "ambiguous";
  }
  const found = plain ?? grouped;
  if (!found) return "not_a_number";
  const value = Number(`0${found[1].replace(/\D/g, "")}.${found[3] ?? ""}e${MULTIPLES[multiple]}`);
  if (value >= 1e15) return "too_large";
  return sign && sign !== "+" && value ? -value : value;
}

/** "+3%" and "-3%" give a fraction; anything else gives NaN. */
export function parsePercent(text) {
  const found = /^(.*?)\s*%$/.exec(text.trim());
  return found ? tidy(parseNumber(found[1], "small") / 100) : NaN;
}

const formats = [];
const plainDigits = (most) =>
  (formats[most] ??= new Intl.NumberFormat("en", { useGrouping: false, maximumFractionDigits: most }));

export function formatNumber(
  value,
  { least = 0, most = 20, signed = false, language = pageLanguage() } = {},
) {
  const { group, point } = marks(language);
  const [whole, decimals = ""] = plainDigits(most).format(Math.abs(value)).split(".");
  const kept = decimals.padEnd(least, "0");
  const digits = whole.replace(/\B(?=(\d{3})+$)/g, group) + (kept && point + kept);
  if (!/[1-9]/.test(digits)) return digits;
  return (value < 0 ? "−" : signed ? "+" : "") + digits;
}

export function formatPercent(fraction, { places = 1, signed = false } = {}) {
  const digits = formatNumber(fraction * 100, { least: places, most: places, signed });
  return pageLanguage() === "es" ? `${digits}\u00a0%` : `${digits}%`;
}
