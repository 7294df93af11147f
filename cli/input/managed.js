'use strict';

// The patterns with which tc-admin says what it manages.

const { Trouble, quoted } = require('../output.js');

/** An escape, a character class, or something else that Python spells differently. */
const PYTHON_SYNTAX = /\\[^]|\[\^?\]?(?:\\[^]|[^\]\\])*\]|\(\?P<|\(\?P=\w+\)|\(\?#[^)]*\)|\{,(?=\d+\})/g;

/** @type {Record<string, string>} */
const IN_JS = { '\\A': '^', '\\Z': '$', '\\z': '$', '(?P<': '(?<', '{,': '{0,' };

/** @param {string} found */
const translate = found =>
  IN_JS[found] ??
  found
    .replace(/^(\[\^?)\]/, '$1\\]')
    .replace(/^\(\?P=(\w+)\)/, '\\k<$1>')
    .replace(/^\(\?#.*/, '');

/**
 * Whether an id such as `Role=anonymous` is managed, as Python's `re.match` would say.
 * @param {unknown} patterns
 * @param {string} source for messages
 * @returns {(id: string) => boolean}
 */
function managedTest(patterns, source) {
  if (!Array.isArray(patterns) || patterns.some(pattern => typeof pattern !== 'string')) {
    throw new Trouble(`${source} has "resources", but no list of "managed" patterns`);
  }
  const expressions = patterns.map(pattern => {
    const [, flags = '', body] = pattern.match(/^(?:\(\?([ims]+)\))?([^]*)/);
    try {
      return new RegExp(`^(?:${body.replace(PYTHON_SYNTAX, translate)})`, flags);
    } catch {
      throw new Trouble(`${source}: cannot read the managed pattern ${quoted(pattern)}`);
    }
  });
  return id => expressions.some(expression => expression.test(id));
}

module.exports = { managedTest };
