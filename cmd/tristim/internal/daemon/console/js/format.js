// Writes numbers and dates the same way in every locale.

/** Writes a fixed number of decimals, with a dash for a missing value. */
export function fixed(value, decimals = 2) {
  if (value == null) return "–";
  const text = value.toFixed(decimals);
  return Number(text) === 0 ? text.replace("-", "") : text.replace("-", "−");
}

/** Writes at least so many significant figures, without an exponent. */
export function figures(value, count = 4) {
  const magnitude = value ? Math.floor(Math.log10(Math.abs(value))) : 0;
  return fixed(value, clamp(count - 1 - magnitude, 0, 10));
}

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export const count = (value) => value.toLocaleString("en").replaceAll(",", "\u202f");

/** Writes local time as 2026-01-31 14:05:09. */
export const when = (date) => (date ? new Date(date).toLocaleString("sv") : "–");

/** Suggests the first of stem-DATE-1, stem-DATE-2... that no shoot or job has. */
export function freshName(stem, taken) {
  const prefix = `${stem}-${when(Date.now()).slice(0, 10)}-`;
  let number = 1;
  while (taken.includes(prefix + number)) number++;
  return prefix + number;
}

/** Reads so many numbers, set apart by commas or spaces. what begins the complaint if there are not. */
export function parseNumbers(text, wanted, what) {
  const numbers = text.replaceAll("−", "-").split(/[\s,]+/).filter(Boolean).map(Number);
  if (numbers.length !== wanted || !numbers.every(Number.isFinite)) throw new Error(`${what} needs ${wanted} numbers, with . for decimals.`);
  return numbers;
}

/** Says how long ago a date was, in the largest unit that has passed twice. */
export function age(date) {
  const minutes = (Date.now() - new Date(date)) / 60000;
  const [unit, size] = [["days", 24 * 60], ["hours", 60], ["minutes", 1]].find(([, length]) => minutes >= 2 * length) ?? [];
  return unit ? `${Math.floor(minutes / size)} ${unit} old` : "just made";
}
