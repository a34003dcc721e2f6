// Numbers as people type and read them. The page's language settles "1.234" against "1,234".

const MULTIPLES = { k: 1e3, mil: 1e3, m: 1e6 };
const LARGEST = 1e15;
const pageLanguage = () => (document.documentElement.lang.startsWith("en") ? "en" : "es");
const marks = (language) => (language === "es" ? { group: ".", point: "," } : { group: ",", point: "." });

/** Drops the noise of binary fractions: 1.1 * 100 is 110. */
export const tidy = (value) => Number(value.toPrecision(15));

/**
 * NaN when the text is not a number. With `small`, for figures that never reach thousands,
 * a lone mark is the decimal one: a mean weight of "1.490" is about one and a half.
 */
export function parseNumber(text, { language = pageLanguage(), small = false } = {}) {
  const found = /^([+\-−]?) ?€? ?([\d.,][\d., ]*?) ?(k|mil|m)? ?€?$/i.exec(text.replace(/\s+/g, " ").trim());
  if (!found) return NaN;
  const [, sign, digits, multiple] = found;
  const figure = readDigits(digits, language, small);
  const size = multiple ? tidy(figure * MULTIPLES[multiple.toLowerCase()]) : figure;
  if (!(size < LARGEST)) return NaN;
  return sign && sign !== "+" && size ? -size : size;
}

function readDigits(digits, language, small) {
  const own = marks(language);
  const foreign = { group: own.point, point: own.group };
  const plain = [own, foreign].map(({ point }) => ({ group: "", point }));
  const spaced = plain.map(({ point }) => ({ group: " ", point }));
  for (const { group, point } of [...(small ? plain : []), own, foreign, ...spaced]) {
    const whole = group ? `[1-9]\\d{0,2}(?:[${group}]\\d{3})+|\\d*` : "\\d*";
    const found = new RegExp(`^(${whole})(?:[${point}](\\d*))?$`).exec(digits);
    if (found && /\d/.test(digits)) return Number(`0${found[1].replace(/\D/g, "")}.${found[2] ?? ""}`);
  }
  return NaN;
}

/** "+3%" and "-3%" give a fraction; anything else gives NaN. */
export function parsePercent(text) {
  const found = /^(.*?)\s*%$/.exec(text.trim());
  return found ? tidy(parseNumber(found[1], { small: true }) / 100) : NaN;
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
