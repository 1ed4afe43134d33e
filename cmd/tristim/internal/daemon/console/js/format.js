// Writes numbers and dates the same way in every locale.
import { InputError } from "./api.js";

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

/** The name of a file, without its folder and extension. */
export const stem = (file) =>
  file
    ?.split(/[\\/]/)
    .at(-1)
    .replace(/\.\w+$/, "");

export const capitalise = (text) => text.replace(/^./, (first) => first.toUpperCase());

/** Suggests the first of WORD-DATE-1, WORD-DATE-2... that no shoot or job has. */
export function freshName(word, taken) {
  const prefix = `${word}-${when(Date.now()).slice(0, 10)}-`;
  let number = 1;
  while (taken.includes(prefix + number)) number++;
  return prefix + number;
}

/** Reads so many numbers, set apart by commas, spaces or x. what begins the complaint if there are not. */
export function parseNumbers(text, wanted, what) {
  const numbers = text
    .replaceAll("−", "-")
    .split(/[\s,x×]+/i)
    .filter(Boolean)
    .map(Number);
  if (numbers.length !== wanted || !numbers.every(Number.isFinite))
    throw new InputError(`${what} needs ${wanted} numbers, with . for decimals.`);
  return numbers;
}

/** Says how long ago a date was, in the largest unit that has passed twice. */
export function age(date) {
  const minutes = (Date.now() - new Date(date)) / 60000;
  for (const [unit, length] of Object.entries({ days: 24 * 60, hours: 60, minutes: 1 })) {
    if (minutes >= 2 * length) return `${Math.floor(minutes / length)} ${unit} old`;
  }
  return "just made";
}
