'use strict';

// What someone may have meant to type.

const MOST_SUGGESTIONS = 3;
/** Nobody mistypes more, and comparing takes time in proportion. */
const LONGEST_TYPED = 200;

/**
 * The edits that turn `typed` into some part of `name`, and a little for the rest of `name`. Swapping two
 * neighbours is one edit, so `form` is 1 from `from`, and `bot` is 0.04 from `web/bot`.
 * @param {string} typed
 * @param {string} name
 */
function distance(typed, name) {
  let beforeLast = new Array(name.length + 1).fill(0);
  let last = beforeLast;
  for (let i = 0; i < typed.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < name.length; j++) {
      const swapping = typed[i] === name[j - 1] && typed[i - 1] === name[j] ? beforeLast[j - 1] + 1 : Infinity;
      row.push(Math.min(last[j] + Number(typed[i] !== name[j]), last[j + 1] + 1, row[j] + 1, swapping));
    }
    beforeLast = last;
    last = row;
  }
  return last.reduce((a, b) => Math.min(a, b)) + Math.abs(name.length - typed.length) / 100;
}

/**
 * @param {string} typed
 * @param {Iterable<string>} names
 */
function nearestTo(typed, names) {
  if (typed === '' || typed.length > LONGEST_TYPED) {
    return [];
  }
  return Array.from(names, name => ({ name, edits: distance(typed.toLowerCase(), name.toLowerCase()) }))
    .filter(({ edits }) => edits < 1 + Math.floor(typed.length / 3))
    .sort((a, b) => a.edits - b.edits)
    .slice(0, MOST_SUGGESTIONS)
    .map(({ name }) => name);
}

/**
 * Whether two texts differ by one character, or by two neighbours that are swapped.
 * @param {string} a
 * @param {string} b
 */
function isOneSlip(a, b) {
  const at = Math.abs(a.length - b.length) > 1 ? -1 : [...`${a}\n`].findIndex((letter, i) => letter !== b[i]);
  const [x, y] = [a.slice(at), b.slice(at)];
  const swapped = x.slice(1, 2) + x.slice(0, 1) + x.slice(2);
  return at >= 0 && (x.slice(1) === y.slice(1) || x.slice(1) === y || x === y.slice(1) || swapped === y);
}

module.exports = { isOneSlip, nearestTo };
