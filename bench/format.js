'use strict';

/** @param {number} value */
const rounded = value =>
  value >= 100 ? String(Math.round(value)) : value.toFixed(value >= 2 ? 1 : value >= 0.02 ? 2 : 3);

/** @param {number} nanoseconds */
function duration(nanoseconds) {
  if (nanoseconds < 1e3) {
    return `${Math.round(nanoseconds)} ns`;
  }
  return nanoseconds < 1e6 ? `${rounded(nanoseconds / 1e3)} µs` : `${rounded(nanoseconds / 1e6)} ms`;
}

/**
 * A ratio, with its target if it misses that.
 * @param {number} ratio
 * @param {number} [target]
 */
const againstTarget = (ratio, target) =>
  target !== undefined && ratio < target ? `**${rounded(ratio)}×** (target ${target})` : `${rounded(ratio)}×`;

/** @param {(string | number)[]} cells */
function printRow(cells) {
  console.log(`| ${cells.join(' | ')} |`);
}

/**
 * Starts a Markdown table.
 * @param {string} title
 * @param {string[]} columns
 */
function printHeader(title, columns) {
  console.log(`\n${title}\n`);
  printRow(columns);
  console.log(`|${'---|'.repeat(columns.length)}`);
}

module.exports = { againstTarget, duration, printHeader, printRow, rounded };
