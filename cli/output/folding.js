'use strict';

// Long lists are folded, unless --all is given.

const { counted } = require('../common/words.js');
const { print } = require('./terminal.js');

/**
 * @template T
 * @param {T[]} items
 * @param {{ most: number, noun: string, indent?: string, isSpaced?: boolean }} fold
 * @param {(item: T) => void} printItem
 */
function printFolded(items, { most, noun, indent = '  ', isSpaced = false }, printItem) {
  // The line that says so would take the place of one more.
  const count = items.length > most + 1 ? most : items.length;
  items.slice(0, count).forEach((item, i) => {
    printItem(item);
    if (isSpaced && i + 1 < items.length) {
      print();
    }
  });
  if (count < items.length) {
    print(`${indent}and ${counted(items.length - count, `more ${noun}`)}, which --all lists`, 'dim');
  }
}

module.exports = { printFolded };
