'use strict';

// `why` on logs that are made to be slow to read, at two sizes.

const fs = require('node:fs');
const path = require('node:path');
const { printHeader, printRow, rounded } = require('./format');

const MEGABYTES = [3, 30];
const HEADING = 'Client ID c does not have sufficient scopes and is missing the following scopes:';
const SECOND = 'This request requires the client to satisfy the following scope expression:';

/** @type {Record<string, (index: number) => string>} Each log is its piece, again and again. */
const PIECES = {
  'Headings alone': () => `${HEADING} `,
  'Blocks that never close': () => `${HEADING}\n${'{"AllOf":['.repeat(20)}`,
  'Broken JSON': () => `${HEADING} {]`,
  'Second halves': () => `{"AnyOf":[]}} ${SECOND} `,
  'Unknown prefixes': index => `${HEADING}\np${index} | {\n`,
  'Different refusals': index => `${HEADING.replace(' c ', ` c${index} `)}\nsecrets:get:${index}\n`,
  'Refused tasks of one client': index => `ERROR: Could not create 't${index}':\n${HEADING}\nsecrets:get:${index}\n`,
  Backticks: index => (index === 0 ? HEADING : ' `a ``'),
  'Short lines that end in CRLF': () => 'ok\r\n',
  'Words with a colon': () => 'a-b:c ',
  "Workers' lists": index =>
    `Feature "a" requires scopes: ${'a:b:c, and\n'.repeat(500)}a:${index}\nbut task only has scopes: ${'a:b:d and '.repeat(500)}a:b\n`,
  'Escaped lines': () => 'scopes:\\\\n\\n\n',
  'One escaped line': () => 'scopes:\\n: "',
  Backslashes: () => '\\',
  'Quote marks and spaces': index => (index === 0 ? HEADING : '>  '),
  'Lone expressions': () => '{"AllOf":[]} ',
  Links: () => 'https://a/tasks/b ',
};

/**
 * @param {string} folder
 * @param {(args: string[], runs: number, highestStatus: number) => number} time
 */
function reportHostileLogs(folder, time) {
  printHeader('`why` on hostile logs (target: linear, and 2 s):', ['Log', ...MEGABYTES.map(size => `${size} MB`)]);
  const file = path.join(folder, 'hostile.log');
  for (const [name, piece] of Object.entries(PIECES)) {
    const times = MEGABYTES.map(size => {
      const count = (size * 1e6) / piece(1000).length;
      fs.writeFileSync(file, Array.from({ length: count }, (_, index) => piece(index)).join(''));
      return time(['why', file, '--from', path.join(folder, 'roles.json')], 1, 2);
    });
    printRow([name, ...times.map(taken => `${rounded(taken)} ms`)]);
  }
}

module.exports = { PIECES, reportHostileLogs };
