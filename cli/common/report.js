'use strict';

// What turns up on the way to an answer, and belongs with it. Nothing is printed here.

const { distinct } = require('./collections.js');

/**
 * Something that an answer went without.
 * @typedef {object} Gap
 * @property {string} sentence
 * @property {'yes' | 'no' | 'any' | 'none'} overturns which answer it could prove wrong. That answer is exit 2
 */

class Report {
  /** @type {Set<string>} */
  notes = new Set();
  /** @type {Gap[]} */
  gaps = [];

  /** @param {{ prompt(text: string): void, showProgress(status: string): void }} terminal for what cannot wait */
  constructor(terminal) {
    this.terminal = terminal;
  }

  /**
   * Something that the reader should know, although the answer is whole.
   * @param {string} sentence
   */
  note(sentence) {
    this.notes.add(sentence);
  }

  /**
   * @param {string} sentence
   * @param {Gap['overturns']} [overturns]
   */
  leaveOut(sentence, overturns = 'none') {
    this.gaps.push({ sentence, overturns });
  }

  get unchecked() {
    return distinct(this.gaps.map(gap => gap.sentence));
  }
}

module.exports = { Report };
