'use strict';

// Collects notes, and what had to be left out, while an answer is worked out. Nothing is printed here.

const { distinct } = require('./collections.js');

/**
 * Something that could not be checked.
 * @typedef {object} Gap
 * @property {string} sentence
 * @property {'yes' | 'no' | 'any' | 'none'} overturns which answer might be wrong because of it. If the command
 *   comes to that answer, it exits with 2
 */

class Report {
  /** @type {Set<string>} */
  notes = new Set();
  /** @type {Gap[]} */
  gaps = [];

  /** @param {{ prompt(text: string): void, showProgress(status: string): void }} terminal for prompts and progress, which cannot wait for the answer */
  constructor(terminal) {
    this.terminal = terminal;
  }

  /**
   * Something that the reader should know, although the answer is whole.
   * @param {string | null} sentence
   */
  note(sentence) {
    if (sentence !== null) {
      this.notes.add(sentence);
    }
  }

  /**
   * @param {string | null} sentence
   * @param {Gap['overturns']} [overturns]
   */
  leaveOut(sentence, overturns = 'none') {
    if (sentence !== null) {
      this.gaps.push({ sentence, overturns });
    }
  }

  /**
   * The gaps that might overturn an answer.
   * @param {boolean} isYes
   */
  doubtsAbout(isYes) {
    return this.gaps.filter(({ overturns }) => overturns === 'any' || overturns === (isYes ? 'yes' : 'no'));
  }

  get unchecked() {
    return distinct(this.gaps.map(gap => gap.sentence));
  }
}

module.exports = { Report };
