'use strict';

// The patterns with which tc-admin says what it manages.

const { CommandError, quoted } = require('../error.js');

/**
 * What Python may spell differently: an escape (`\Z`), a class (`[]a]`), a named group (`(?P<x>`) or a reference to one
 * (`(?P=x)`), a comment (`(?#note)`), and a count without its least (`{,2}`).
 */
const PYTHON_SYNTAX = /\\[^]|\[\^?\]?(?:\\[^]|[^\]\\])*\]|\(\?P<|\(\?P=\w+\)|\(\?#[^)]*\)|\{,(?=\d+\})/g;

/** @type {Record<string, string>} */
const IN_JS = { '\\A': '^', '\\Z': '$', '\\z': '$', '(?P<': '(?<', '{,': '{0,' };

/** The flags that may open a pattern, as in `(?i)role=a`. */
const FLAGS = /^\(\?([ims]+)\)/;

/** @param {string} found by PYTHON_SYNTAX */
function translate(found) {
  if (found.startsWith('(?P=')) {
    return `\\k<${found.slice('(?P='.length, -1)}>`;
  }
  if (found.startsWith('[]') || found.startsWith('[^]')) {
    return found.replace(']', '\\]');
  }
  return found.startsWith('(?#') ? '' : (IN_JS[found] ?? found);
}

/**
 * Whether an id such as `Role=anonymous` is managed, as Python's `re.match` would say.
 * @param {unknown} entries each a pattern, or `{include, excludes}`
 * @param {string} source for messages
 * @returns {(id: string) => boolean}
 */
function managedTest(entries, source) {
  if (!Array.isArray(entries)) {
    throw new CommandError(`${source} has "resources", but no list of "managed" patterns`);
  }
  const compile = (/** @type {string} */ pattern) => {
    const [opening = '', flags] = pattern.match(FLAGS) ?? [];
    try {
      return new RegExp(`^(?:${pattern.slice(opening.length).replace(PYTHON_SYNTAX, translate)})`, flags);
    } catch {
      throw new CommandError(`${source}: cannot read the managed pattern ${quoted(pattern)}`);
    }
  };
  const rules = entries.map(entry => {
    const { include, excludes = [], ...unknown } = typeof entry === 'string' ? { include: entry } : Object(entry);
    const arePatterns = Array.isArray(excludes) && [include, ...excludes].every(one => typeof one === 'string');
    if (!arePatterns || Object.keys(unknown).length > 0) {
      throw new CommandError(
        `${source}: the managed entry ${quoted(entry)} is neither a pattern nor {include, excludes}`,
      );
    }
    return { include: compile(include), excludes: excludes.map(compile) };
  });
  return id => rules.some(({ include, excludes }) => include.test(id) && !excludes.some(one => one.test(id)));
}

module.exports = { managedTest };
