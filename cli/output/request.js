'use strict';

// Prints the answer of `check` for the scopes of one request.

/** @import { RequestAnswer } from '../answers/request.js' */
/** @import { Reported, View } from '../main.js' */

const { printAdvice } = require('./advice.js');
const { printChains, printExpression } = require('./expression.js');
const { printUnchecked } = require('./parts.js');
const { printHeading, say } = require('./terminal.js');

/**
 * @param {RequestAnswer & Reported} answer
 * @param {View} view
 */
function printRequest({ granted, missing, chains, advice, holder, unchecked }, view) {
  if (missing === null || advice === null) {
    say(`Granted to ${holder}.`, 'bold');
    printUnchecked(unchecked);
    if (unchecked.length > 0) {
      printHeading('Where its scopes come from:');
    }
    printChains(chains, Infinity);
    return;
  }
  say(granted === null ? `Unless a role grants it, ${holder} is missing:` : `Refused: ${holder} is missing:`, 'bold');
  printExpression(missing);
  printUnchecked(unchecked);
  printAdvice(advice, view);
}

module.exports = { printRequest };
