'use strict';

// Prints the answer of `why`: each refusal, and what has become of it.

/** @import { ScopeExpression } from '../../index.js' */
/** @import { Diagnosis } from '../answers/diagnosis.js' */
/** @import { View } from '../main.js' */

const { groupsOf } = require('../common/collections.js');
const { scopesIn } = require('../common/expression.js');
const { printAdvice } = require('./advice.js');
const { printExpression } = require('./expression.js');
const { printFolded } = require('./folding.js');
const { print, printPair, say } = require('./terminal.js');

const SHOWN_HELD = 10;

/** @type {Record<string, string>} */
const SUBJECTS = {
  anonymous: 'A request without credentials',
  worker: 'A task',
  artifact: 'The GitHub service',
  action: 'An action',
};

/** @param {ScopeExpression[]} expressions */
function nameSameScopes(...expressions) {
  const [a, b] = expressions.map(expression => JSON.stringify([...new Set(scopesIn(expression))].sort()));
  return a === b;
}

/** @param {Diagnosis} diagnosis */
function printGranted({ required, origin, holderKind: kind }) {
  const what = required === null || kind === 'user' ? 'what was missing' : 'all that was required';
  if (kind === 'named') {
    say(`By now ${what} is granted.`, 'green');
    return;
  }
  say(`It holds ${what}.`, 'green');
  // Only a service's message hides this.
  say(
    origin === null
      ? 'Either that was granted since, or the request was narrowed by authorizedScopes or temporary credentials, and would be refused again.'
      : 'That was granted since.',
  );
}

/**
 * @param {Diagnosis} diagnosis
 * @param {number} times
 * @param {View} view
 */
function printDiagnosis(diagnosis, times, view) {
  const { clientId, held, missing, required, origin, grantedNow, stillMissing, advice, notes } = diagnosis;
  const stated = /** @type {ScopeExpression} */ (missing ?? required);
  const subject = clientId ? `Client ${clientId}` : (SUBJECTS[origin ?? ''] ?? 'A request');
  printPair(subject, `was refused${times > 1 ? ` ${times} times` : ''}.`, 'bold');
  if (held !== null) {
    print(held.length > 0 ? 'It acted with:' : 'It acted with no scopes.');
    printFolded(held, { most: view.all ? Infinity : SHOWN_HELD, noun: 'scope' }, scope => print(`  ${scope}`));
  }
  print(missing === null ? 'It required:' : 'It was missing:');
  printExpression(stated);
  if (stillMissing === null) {
    printGranted(diagnosis);
  } else if (!nameSameScopes(stillMissing, stated)) {
    print(grantedNow === false ? 'By now it is missing:' : 'Unless its roles grant them, it is missing:');
    printExpression(stillMissing);
  } else if (grantedNow === false) {
    print(
      diagnosis.holderKind === 'user' ? 'It is still not granted, unless through a group.' : 'It is still not granted.',
    );
  }
  for (const note of notes) {
    print();
    note.split('\n').forEach(line => say(line));
  }
  if (advice !== null) {
    printAdvice(advice, view);
  }
}

/**
 * @param {Diagnosis[]} diagnoses
 * @param {View} view
 */
function printWhy(diagnoses, view) {
  const keyOf = (/** @type {Diagnosis} */ one) =>
    JSON.stringify([one.clientId, one.held, one.missing, one.required, one.origin]);
  groupsOf(diagnoses, keyOf).forEach((repeats, i) => {
    (i > 0 ? ['', '-'.repeat(40), ''] : []).forEach(line => print(line, 'dim'));
    printDiagnosis(repeats[0], repeats.length, view);
  });
}

module.exports = { printWhy };
