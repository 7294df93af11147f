'use strict';

// Undoes what logs, terminals, JSON and chat do to a message on its way here.

// eslint-disable-next-line no-control-regex
const COLOUR_CODE = /(?:\x1b|\u241b|\\{1,8}(?:u001[bB]|x1[bB]|033|e)|\^\[)(?:\[[\d;?]*[A-Za-z]|\(B)/g;
/** Workers put these before each line, and they stay when a log's lines are joined. */
const LOG_TAG = /\[(?:taskcluster(?::\w+)?(?: \d[\w:.+ -]{0,40})?|[a-z]{1,20} \d{4}-[\w:.+ -]{1,40})\] ?/g;
const LINE_PREFIX =
  /^(?:[ \t]{0,40}(?:>|&gt;|\[\w[^\]\n"]{0,80}\](?=\s|$)|\d{4}-\d\d-\d\dT[\d:.]{8,20}Z|\d\d:\d\d:\d\d +[A-Z]{4,8} -)){1,20}/gm;
/** How Node prints a long string. */
const STRING_JOINT = /(?<=\\n)['"`] \+ *\n *['"`]/g;
/** A sign that a line holds a refusal inside a string literal. */
const ESCAPED = /(?:scopes|expression): *\\+[nr]|\\"(?:AllOf|AnyOf)\\+"|scopes:[ `]*\[ *\\+"/g;
const MOST_ESCAPINGS = 4;

/** @type {Record<string, string>} */
const ESCAPES = { n: '\n', r: '\r', t: '\t', '"': '"', "'": "'", '/': '/', '\\': '\\' };

/** @param {string} line */
const unescape = line =>
  line.replace(/\\(?:u([\da-fA-F]{4})|(.))/g, (whole, code, letter) =>
    code ? String.fromCharCode(parseInt(code, 16)) : (ESCAPES[letter] ?? whole),
  );

/**
 * Takes one level of escapes off the lines that show signs of it.
 * @param {string} text
 */
function unescapeLines(text) {
  let [result, done] = ['', 0];
  ESCAPED.lastIndex = 0;
  for (let found; (found = ESCAPED.exec(text)); ESCAPED.lastIndex = done) {
    const start = text.lastIndexOf('\n', found.index) + 1;
    const end = text.indexOf('\n', found.index) + 1 || text.length;
    result += text.slice(done, start) + unescape(text.slice(start, end));
    done = end;
  }
  return result + text.slice(done);
}

/** @param {string} text */
function clean(text) {
  for (let level = 0; ; level++) {
    const tidied = text
      .replace(/\r{1,3}\n?/g, '\n')
      .replaceAll('\xa0', ' ')
      .replace(/[\u201c\u201d]/g, '"')
      .replace(COLOUR_CODE, '')
      .replace(LOG_TAG, '')
      .replace(LINE_PREFIX, '')
      .replace(STRING_JOINT, '');
    text = level < MOST_ESCAPINGS ? unescapeLines(tidied) : tidied;
    if (text.length === tidied.length) {
      return text;
    }
  }
}

/**
 * Takes off a prefix that `clean` does not know, which shows before the fence or the brace that opens a block.
 * @param {string} text what follows a heading
 */
function withoutOwnPrefix(text) {
  const prefix = text.match(/^[ \t]*\n(?:.*\n)??(.{0,200}?)(?:```|[{[])[ \t]*\n/)?.[1].trim();
  if (!prefix || /```|^[{[]$/.test(prefix)) {
    return text;
  }
  const pattern = prefix
    .replace(/[^\w\s]/g, '\\$&')
    .replace(/\d+/g, '\\d+')
    .replace(/\s+/g, '[ \\t]+');
  return text.replace(new RegExp(`^[ \\t]*${pattern}`, 'gm'), '');
}

module.exports = { clean, withoutOwnPrefix };
