'use strict';

// Long lists are folded, unless --all is given.

const { counted } = require('../common/words.js');
const { print } = require('./terminal.js');

/** About a screen and a half. */
const LINES_FOR_LISTS = 40;

/**
 * How much of each of several lists to show, so that together they stay short.
 * @param {number} lists
 * @param {number} least
 * @param {boolean} [all]
 */
const shareOfLines = (lists, least, all) => (all ? Infinity : Math.max(least, Math.floor(LINES_FOR_LISTS / lists)));

/**
 * @template T
 * @param {T[]} items
 * @param {{ most: number, noun: string, indent?: string }} fold
 * @param {(item: T) => void} printItem
 */
function printFolded(items, { most, noun, indent = '  ' }, printItem) {
  // The line that says so would take the place of one more.
  const shown = items.length > most + 1 ? most : items.length;
  items.slice(0, shown).forEach(item => printItem(item));
  if (shown < items.length) {
    print(`${indent}and ${counted(items.length - shown, `more ${noun}`)}, which --all lists`, 'dim');
  }
}

module.exports = { printFolded, shareOfLines };
