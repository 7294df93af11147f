'use strict';

// The patterns with which tc-admin says what it manages.

const { distinct, groupsByKey } = require('../common/collections.js');
const { CommandError, quoted } = require('../common/messages.js');
const { hasAnyText } = require('../common/scopes.js');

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

/** An escape, a class, or a group with no group in it. A `|` inside one of these does not divide the pattern. */
const INNERMOST = /\\[^=]|\[[^\]]*\]|\([^()]*\)/g;
/** The kinds that a pattern names at its start: `Role=`, `^Hook\=` or `(?:Role|Hook)=`. */
const NAMED_KINDS = /^\^?(?:([A-Za-z]+)|\((?:\?:)?([A-Za-z|]+)\))\\?=/;

/**
 * What is taken out leaves a mark, so that the text around it does not join to name a kind.
 * @param {string} pattern
 * @returns {string}
 */
const withoutGroups = pattern =>
  pattern.search(INNERMOST) < 0 ? pattern : withoutGroups(pattern.replace(INNERMOST, '.'));

/** Plain or escaped characters at the start, up to one that has a count after it: `Role=a\.b` of `Role=a\.bc?`. */
const PLAIN_START = /^\^?((?:(?:[\w=:/@ -]|\\\W)(?![*+?{]))*)/;

/**
 * Returns a function that gives the items whose pattern matches an id. tc-admin may write a pattern for each role, so
 * it tries only those whose plain start the id has.
 * @template {{ pattern: string }} T
 * @param {T[]} items
 * @param {string} source for messages
 */
function matcherOf(items, source) {
  const compiled = items.map(item => {
    const { pattern } = item;
    const [opening = '', flags] = pattern.match(FLAGS) ?? [];
    const start = withoutGroups(pattern).includes('|') ? '' : (pattern.match(PLAIN_START)?.[1] ?? '');
    try {
      const regex = new RegExp(`^(?:${pattern.slice(opening.length).replace(PYTHON_SYNTAX, translate)})`, flags);
      return { item, regex, start: start.replace(/\\([^])/g, '$1') };
    } catch {
      throw new CommandError(`${source}: cannot read the managed pattern ${quoted(pattern)}`);
    }
  });
  const byStart = groupsByKey(compiled, ({ start }) => start);
  const lengths = distinct(compiled.map(({ start }) => start.length));
  return (/** @type {string} */ id) =>
    lengths
      .flatMap(length => byStart.get(id.slice(0, length)) ?? [])
      .flatMap(one => (one.regex.test(id) ? one.item : []));
}

/**
 * False only if no id of the kind can match.
 * @param {string} pattern
 * @param {string} kind such as `Client`
 * @returns {boolean}
 */
function mayMatchKind(pattern, kind) {
  const [start, one, several] = pattern.match(NAMED_KINDS) ?? [];
  if (start === undefined || (one ?? several).split('|').includes(kind)) {
    return true;
  }
  const rest = withoutGroups(pattern.slice(start.length));
  const divide = rest.indexOf('|');
  return divide >= 0 && mayMatchKind(rest.slice(divide + 1), kind);
}

/**
 * True only if every id of the kind matches, as with `.*` or `Role=.*`.
 * @param {string} pattern
 * @param {string} kind
 */
const matchesWholeKind = (pattern, kind) => new RegExp(`^\\^?(?:${kind}\\\\?=)?(?:\\.\\*\\$?)?$`).test(pattern);

/** @typedef {ReturnType<typeof readManaged>} Managed */

/**
 * @param {unknown} entries each a pattern, or `{include, excludes}`
 * @param {string} source for messages
 */
function readManaged(entries, source) {
  if (!Array.isArray(entries)) {
    throw new CommandError(`${source} has "resources", but no list of "managed" patterns`);
  }
  const rules = entries.map(entry => {
    const { include, excludes = [], ...unknown } = typeof entry === 'string' ? { include: entry } : Object(entry);
    const arePatterns = Array.isArray(excludes) && [include, ...excludes].every(one => typeof one === 'string');
    if (!arePatterns || Object.keys(unknown).length > 0) {
      throw new CommandError(
        `${source}: the managed entry ${quoted(entry)} is neither a pattern nor {include, excludes}`,
      );
    }
    const excluding = matcherOf(
      excludes.map((/** @type {string} */ pattern) => ({ pattern })),
      source,
    );
    return { pattern: String(include), excludes, excluding };
  });
  const including = matcherOf(rules, source);
  return {
    /** For an id such as `Role=anonymous`, what Python's `re.match` would say. No exception may hide in ANY_TEXT. */
    has: (/** @type {string} */ id) =>
      including(id).some(({ pattern, excludes, excluding }) =>
        hasAnyText(id)
          ? excludes.every(one => !mayMatchKind(one, 'Hook')) && !pattern.includes('(?!')
          : excluding(id).length === 0,
      ),
    mayHaveSome: (/** @type {string} */ kind) =>
      rules.some(rule => mayMatchKind(rule.pattern, kind) && !rule.excludes.some(one => matchesWholeKind(one, kind))),
    managesAll: (/** @type {string} */ kind) =>
      rules.some(rule => matchesWholeKind(rule.pattern, kind) && !rule.excludes.some(one => mayMatchKind(one, kind))),
  };
}

module.exports = { readManaged };
