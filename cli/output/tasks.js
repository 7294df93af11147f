'use strict';

// Prints what some tasks need and do not get.

/** @import { ScopeExpression } from '../../index.js' */

const { groupsOf, ranked } = require('../collections.js');
const { scopesIn } = require('../expression.js');
const { printFolded, shareOfLines } = require('./folding.js');
const { counted, print, printHeading, printPair } = require('./terminal.js');

const MOST_LABELS = 5;

/** @param {ScopeExpression} missing a scope, or a choice of priorities with the lowest last */
function printNeed(missing) {
  if (typeof missing === 'string') {
    print(`  ${missing}`, 'red');
  } else {
    printPair(`  ${scopesIn(missing).at(-1)}`, '(or a higher priority)', 'red');
  }
}

/**
 * Each scope once, under the tasks that need it.
 * @param {{ missing: ScopeExpression, labels: string[] }[]} unmet
 * @param {boolean} [all]
 */
function printNeeds(unmet, all) {
  const groups = ranked(
    groupsOf(unmet, ({ labels }) => JSON.stringify(labels)),
    ([{ labels }]) => [-labels.length],
  );
  const most = all ? Infinity : Math.min(MOST_LABELS, shareOfLines(groups.length, 1));
  for (const group of groups) {
    const [{ labels }] = group;
    printHeading(labels.length === 1 ? `For ${labels[0]}:` : `For ${counted(labels.length, 'task')}:`);
    group.forEach(({ missing }) => printNeed(missing));
    if (labels.length > 1) {
      printFolded(labels, { most, noun: 'task', indent: '    ' }, label => print(`    task ${label}`));
    }
  }
}

module.exports = { printNeeds };
