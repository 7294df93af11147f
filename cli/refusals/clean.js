'use strict';

// Undoes what logs, terminals, JSON and chat do to a message on its way here.
//
// Every repetition in these patterns is bounded or cannot overlap the next, so that a hostile log takes linear time.

/** `ESC[1;31m` and `ESC(B`, with ESC as itself or written as `\u001b`, `\x1b`, `\033`, `\e` or `^[`. */
// eslint-disable-next-line no-control-regex
const COLOUR_CODE = /(?:\x1b|\u241b|(?<!\\)\\{1,8}(?:u001[bB]|x1[bB]|033|e)|\^\[)(?:\[[\d;?]*[A-Za-z]|\(B)/g;
/** `[taskcluster:error] ` and `[task 2026-01-05T10:00:00.000Z] `, anywhere, since they stay when lines are joined. */
const LOG_TAG = /\[(?:taskcluster(?::\w+)?(?: \d[\w:.+ -]{0,40})?|[a-z]{1,20} \d{4}-[\w:.+ -]{1,40})\] ?/g;
/** Any run of `>`, `&gt;`, `[worker 3]`, `2026-01-05T10:00:00.000Z` and `10:00:00  INFO -` that starts a line. */
const LINE_PREFIX =
  /^(?:[ \t]{0,40}(?:>|&gt;|\[\w[^\]\n"]{0,80}\](?=\s|$)|\d{4}-\d\d-\d\dT[\d:.]{8,20}Z|\d\d:\d\d:\d\d +[A-Z]{4,8} -)){1,20}/gm;
/** The middle of `'one\n' + 'two\n'`, which is how Node prints a long string. */
const STRING_JOINT = /(?<=\\n)['"`] \+[\s>]{1,200}['"`]/g;
/** CR LF, a lone CR, and the CR CR LF of a terminal's log. */
const LINE_END = /\r{1,3}\n?/g;
/** The curly double quotes of a word processor. */
const CURLY_QUOTE = /[\u201c\u201d]/g;

/** `scopes:\n`, `\n\n` or `\"AllOf\"`, but not the `\n` of `domain\name`. */
const SIGN_OF_ESCAPING =
  /:\s?\\{1,16}[nr]|(?<!\\)\\{1,16}[nr](?![a-z])|\\"(?:AllOf|AnyOf)\\{1,16}"|\[ {0,20}\\{1,16}"/g;
/** Every layout has one of these, as in `the following scopes:`. Other escaped lines are left as they are. */
const SIGN_OF_REFUSAL = /scope|AllOf|AnyOf|ext\.certificate|hooks service/;
/** Up to the last quote that opens a string: `{"code": "A", "message": ` before `"Client ID`. */
const BEFORE_STRING = /^.*[:=(,] ?(?=['"])/;
/** `\n`, `\"`, `\u003e`. */
const ESCAPE = /\\(?:u([\da-fA-F]{4})|(.))/g;
const MOST_ESCAPINGS = 4;

/** @type {Record<string, string>} */
const ESCAPES = { n: '\n', r: '\r', t: '\t', '"': '"', "'": "'", '/': '/', '\\': '\\' };

/** What `tidy` replaces, in order. */
const TIDYING = /** @type {const} */ ([
  [LINE_END, '\n'],
  [/\xa0/g, ' '],
  [CURLY_QUOTE, '"'],
  [COLOUR_CODE, ''],
  [LOG_TAG, ''],
  [LINE_PREFIX, ''],
  [STRING_JOINT, ''],
]);
const PARTS_AT_ONCE = 10_000;

/**
 * As `replace`, which keeps a hundred bytes for each match until the end. A log can have a match on every line.
 * @param {string} text
 * @param {RegExp} pattern that matches no empty text
 * @param {(match: RegExpExecArray) => string} replacementOf
 */
function replaced(text, pattern, replacementOf) {
  const [joined, parts] = /** @type {string[][]} */ ([[], []]);
  let done = 0;
  for (let match; (match = pattern.exec(text)); done = pattern.lastIndex) {
    if (parts.push(text.slice(done, match.index), replacementOf(match)) >= PARTS_AT_ONCE) {
      joined.push(parts.splice(0).join(''));
    }
  }
  return joined.join('') + parts.join('') + text.slice(done);
}

/** @param {string} text */
const unescape = text =>
  replaced(text, ESCAPE, ([whole, code, letter]) =>
    code ? String.fromCharCode(parseInt(code, 16)) : (ESCAPES[letter] ?? whole),
  );

/** @param {string} raw */
const tidy = raw => TIDYING.reduce((text, [pattern, replacement]) => replaced(text, pattern, () => replacement), raw);

/** @typedef {{ text: string, escapings: number }} Piece */

/**
 * @param {string} raw
 * @param {number} escapings how many have been taken off it
 * @param {Piece[]} pieces
 */
function addPieces(raw, escapings, pieces) {
  const text = tidy(raw);
  let done = 0;
  let searched = 0;
  while (escapings < MOST_ESCAPINGS) {
    SIGN_OF_ESCAPING.lastIndex = searched;
    const sign = SIGN_OF_ESCAPING.exec(text)?.index;
    if (sign === undefined) {
      break;
    }
    const lineStart = text.lastIndexOf('\n', sign) + 1;
    searched = text.indexOf('\n', sign) + 1 || text.length;
    if (SIGN_OF_REFUSAL.test(text.slice(lineStart, searched))) {
      const start = lineStart + (text.slice(lineStart, sign).match(BEFORE_STRING)?.[0].length ?? 0);
      pieces.push({ text: text.slice(done, start), escapings });
      addPieces(unescape(text.slice(start, searched)), escapings + 1, pieces);
      done = searched;
    }
  }
  pieces.push({ text: text.slice(done), escapings });
}

/**
 * The plain text, and a function that says how often the part at an offset had been escaped. Offsets must not fall.
 * @param {string} raw
 */
function clean(raw) {
  /** @type {Piece[]} */
  const pieces = [];
  addPieces(raw, 0, pieces);
  let at = 0;
  let end = pieces[0].text.length;
  return {
    text: pieces.map(piece => piece.text).join(''),
    escapingsAt(/** @type {number} */ offset) {
      while (offset >= end && at + 1 < pieces.length) {
        end += pieces[++at].text.length;
      }
      return pieces[at].escapings;
    },
  };
}

/** What stands before the fence or bracket that opens a block, on its first or second line: `web_1 | 10:02 ERROR -`. */
const OWN_PREFIX = /^[ \t]*\n(?:.*\n)??(.{0,200}?)(?:```|[{[])[ \t]{0,80}\n/;
/** A part of such a prefix: a number, which may differ on each line, a gap, or a mark such as `|`. */
const PREFIX_PART = /(\d+)|(\s+)|[^\w\s]/g;

/**
 * Takes off a prefix that `clean` does not know.
 * @param {string} text what follows a heading
 */
function withoutOwnPrefix(text) {
  const prefix = text.match(OWN_PREFIX)?.[1].trim();
  if (!prefix || prefix.includes('```') || prefix === '{' || prefix === '[') {
    return text;
  }
  const pattern = prefix.replace(PREFIX_PART, (part, number, gap) => (number ? '\\d+' : gap ? '[ \\t]+' : `\\${part}`));
  return text.replace(new RegExp(`^[ \\t]*${pattern}`, 'gm'), '');
}

/** A fenced block, or `code` that opens after a gap, which are passed over; or a backtick that closes something else. */
const BACKTICKS = /```[^]*?(?:```|$)|(?<![^\s([])`[^\s`][^`\n]{0,1000}`|(`)(?![\w`])/g;

/**
 * A message in single backticks ends at the closing one, as any other does at an empty line.
 * @param {string} text what follows a heading
 */
function endAtClosingBacktick(text) {
  for (const { 1: closing, index } of text.includes('`') ? text.matchAll(BACKTICKS) : []) {
    if (closing) {
      return `${text.slice(0, index)}\n\n${text.slice(index + 1)}`;
    }
  }
  return text;
}

module.exports = { clean, endAtClosingBacktick, withoutOwnPrefix };
