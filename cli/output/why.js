'use strict';

// Prints the answer of `why`: for each holder, what it was refused and what has become of that.

/** @import { ScopeExpression } from '../../index.js' */
/** @import { Diagnosis, HolderRefusals } from '../answers/diagnosis.js' */
/** @import { View } from '../main.js' */

const { distinct, groupsOf } = require('../common/collections.js');
const { scopesIn } = require('../common/expression.js');
const { printAdvice } = require('./advice.js');
const { printExpression, printFolded } = require('./parts.js');
const { print, printPair, say } = require('./terminal.js');

const SHOWN_HELD = 10;
const SHOWN_TASKS = 10;

const MAYBE_NARROWED =
  'Either that was granted since, or the request was narrowed by authorizedScopes or temporary credentials, and would be refused again.';

/** @param {ScopeExpression} expression */
const scopeListOf = expression => distinct(scopesIn(expression)).sort().join('\n');

/**
 * Who was refused, for which tasks, and with what.
 * @param {Diagnosis[]} diagnoses of one holder
 * @param {View} view
 */
function printWhoWasRefused(diagnoses, { all }) {
  const [{ subject, held }] = diagnoses;
  printPair(subject, `was refused${diagnoses.length > 1 ? ` ${diagnoses.length} times` : ''}.`, 'bold');
  const ofTasks = diagnoses.filter(({ task }) => task !== null);
  const byTask = groupsOf(ofTasks, ({ task }) => task);
  if (byTask.length > 0) {
    print('It could not create:');
    printFolded(byTask, { most: all ? Infinity : SHOWN_TASKS, noun: 'task' }, ofTask =>
      print(`  ${ofTask[0].task}${ofTask.every(one => one.grantedNow) ? ' (granted by now)' : ''}`),
    );
  }
  if (held !== null) {
    print(held.length > 0 ? 'It acted with:' : 'It acted with no scopes.');
    printFolded(held, { most: all ? Infinity : SHOWN_HELD, noun: 'scope' }, scope => print(`  ${scope}`));
  }
}

/** @param {Diagnosis[]} diagnoses of one holder, all granted by now */
function printGranted(diagnoses) {
  const [{ origin, holderKind }] = diagnoses;
  const isWhole = holderKind !== 'user' && diagnoses.every(({ required }) => required !== null);
  const what = isWhole ? 'all that was required' : 'what was missing';
  if (holderKind === 'named') {
    say(`By now ${what} is granted.`, 'green');
    return;
  }
  say(`It holds ${what}.`, 'green');
  // Only a service's usual message fails to say whether the request was narrowed.
  say(origin === null ? MAYBE_NARROWED : 'That was granted since.');
}

/** @param {Diagnosis} diagnosis */
function printOneRequest(diagnosis) {
  const { missing, required, grantedNow, stillMissing, holderKind } = diagnosis;
  const stated = /** @type {ScopeExpression} */ (missing ?? required);
  print(missing === null ? 'It required:' : 'It was missing:');
  printExpression(stated);
  if (stillMissing === null) {
    printGranted([diagnosis]);
  } else if (scopeListOf(stillMissing) !== scopeListOf(stated)) {
    print(grantedNow === false ? 'Today it is missing:' : 'Unless its roles grant them, it is missing:');
    printExpression(stillMissing);
  } else if (grantedNow === false) {
    print(holderKind === 'user' ? 'It is still not granted, unless through a group.' : 'It is still not granted.');
  }
}

/** @param {Diagnosis[]} diagnoses of one holder */
function printSeveralRequests(diagnoses) {
  const granted = diagnoses.filter(({ grantedNow }) => grantedNow);
  const [{ holderKind, origin }] = diagnoses;
  if (granted.length === diagnoses.length) {
    printGranted(diagnoses);
  } else if (granted.length > 0) {
    say(`By now it holds what ${granted.length} of these were missing. The advice is for the rest.`);
    if (holderKind !== 'named' && origin === null) {
      say(MAYBE_NARROWED);
    }
  } else if (diagnoses.every(({ grantedNow }) => grantedNow === false)) {
    say(holderKind === 'user' ? 'They are still not granted, unless through a group.' : 'They are still not granted.');
  }
  print('--all shows what each was missing.', 'dim');
}

/**
 * @param {HolderRefusals} refusals
 * @param {View} view
 */
function printHolder({ diagnoses, requests, advice }, view) {
  printWhoWasRefused(diagnoses, view);
  if (requests.length === 1) {
    printOneRequest(requests[0]);
  } else {
    printSeveralRequests(diagnoses);
  }
  for (const note of distinct(requests.flatMap(({ notes }) => notes))) {
    print();
    note.split('\n').forEach(line => say(line));
  }
  if (advice !== null) {
    printAdvice(advice, view);
  }
}

/**
 * @param {{ log: string | null, holders: HolderRefusals[] }} answer
 * @param {View} view
 */
function printWhy({ log, holders }, view) {
  if (log !== null) {
    say(`From ${log}:`, 'dim');
  }
  holders.forEach((refusals, i) => {
    if (i > 0) {
      ['', '-'.repeat(40), ''].forEach(line => print(line, 'dim'));
    }
    printHolder(refusals, view);
  });
}

module.exports = { printWhy };
