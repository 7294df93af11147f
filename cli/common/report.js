'use strict';

// Collects notes, and what had to be left out, while an answer is worked out. It alone decides the exit code.

const { distinct } = require('./collections.js');

/**
 * What a gap hides. `gate` is what a gate was meant to watch, `tasks` is what a task needs, and `refusals` is a part
 * of the text that `why` reads.
 * @typedef {'roles' | 'clients' | 'hooks' | 'gate' | 'tasks' | 'refusals'} Topic
 */

/**
 * @typedef {object} Verdict
 * @property {boolean} isYes also for clean, and for no change
 * @property {boolean} isFound whether it rests on something that was found, such as a grant, a holder or a gain
 * @property {Topic[]} needs what could change the answer
 */

const EXIT = { yes: 0, no: 1, cannotAnswer: 2 };

class Report {
  /** @type {Set<string>} */
  notes = new Set();
  /** @type {{ sentence: string, hides: Topic }[]} */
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
   * @param {Topic} hides
   */
  leaveOut(sentence, hides) {
    if (sentence !== null) {
      this.gaps.push({ sentence, hides });
    }
  }

  /** @param {Topic[]} topics */
  unchecked(topics) {
    return distinct(this.gaps.filter(({ hides }) => topics.includes(hides)).map(gap => gap.sentence));
  }

  /**
   * What was found stands. Finding nothing is an answer only if nothing that could change it was left out.
   * @param {Verdict} verdict
   */
  exitCode({ isYes, isFound, needs }) {
    return isFound || this.unchecked(needs).length === 0 ? EXIT[isYes ? 'yes' : 'no'] : EXIT.cannotAnswer;
  }
}

module.exports = { EXIT, Report };
