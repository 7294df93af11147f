'use strict';

// Finds each heading of the table in a text, and reads what follows it, without regard to the others.

/** @import { Facts } from './layouts.js' */

const { Damage } = require('./blocks.js');
const { endAtClosingBacktick, withoutOwnPrefix } = require('./clean.js');
const { LAYOUTS } = require('./layouts.js');

/** What a space in a heading stands for: ` `, a line break, or ` > ` where quoted lines were joined. */
const ANY_GAP = '[\\s>]{1,100}';
/** No service writes a longer block. */
const LONGEST_BLOCK = 1 << 20;

const ROWS = Object.entries(LAYOUTS).map(([name, { heading }]) => ({
  name,
  pattern: new RegExp(heading.replaceAll(' ', ANY_GAP), 'y'),
}));
/** One pass finds them all, as `Client ID a does not…|missing the following…`. Its row then gives a heading's groups. */
const ANY_HEADING = new RegExp(ROWS.map(({ pattern }) => pattern.source).join('|'), 'g');

/**
 * A heading in a text, and what it says.
 * @typedef {object} Statement
 * @property {string} name of its row
 * @property {number} start
 * @property {Facts} facts
 * @property {string | null} problem why its block could not be read
 * @property {string} after the text between its block and the next heading
 */

/**
 * @param {string} text
 * @returns {Generator<{ name: string, start: number, end: number, groups: string[] }>}
 */
function* headingsIn(text) {
  for (const { index: start } of text.matchAll(ANY_HEADING)) {
    for (const { name, pattern } of ROWS) {
      pattern.lastIndex = start;
      const found = pattern.exec(text);
      if (found) {
        yield { name, start, end: pattern.lastIndex, groups: found.slice(1) };
        break;
      }
    }
  }
}

/**
 * @param {string} text
 * @returns {Generator<Statement>}
 */
function* statementsIn(text) {
  const headings = headingsIn(text);
  for (let heading = headings.next().value, next; heading; heading = next) {
    next = headings.next().value;
    const { name, start, end, groups } = heading;
    const until = next?.start ?? text.length;
    const limit = Math.min(until, end + LONGEST_BLOCK);
    const body = endAtClosingBacktick(withoutOwnPrefix(text.slice(end, limit)));
    /** @type {Statement} */
    const statement = { name, start, facts: {}, problem: null, after: '' };
    try {
      statement.facts = LAYOUTS[name].read(groups, { text: body, next: limit === until ? next?.name : undefined });
    } catch (damage) {
      if (!(damage instanceof Damage)) {
        throw damage;
      }
      statement.problem = damage.problem;
    }
    const { end: blockEnd = 0 } = statement.facts.missing ?? statement.facts.required ?? statement.facts;
    statement.after = body.slice(blockEnd) + text.slice(limit, until);
    yield statement;
  }
}

module.exports = { statementsIn };
