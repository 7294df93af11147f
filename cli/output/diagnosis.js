'use strict';

// Prints one refusal, and what has become of it.

/** @import { ScopeExpression } from '../../index.js' */
/** @import { RoleFinder } from '../answers/advice/roles.js' */
/** @import { Diagnosis } from '../answers/diagnosis.js' */
/** @import { Refused } from '../deployment/refused.js' */
/** @import { Refusal } from '../refusals/find.js' */

const { scopesIn } = require('../expression.js');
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
function haveSameScopes(...expressions) {
  const [a, b] = expressions.map(expression => JSON.stringify([...new Set(scopesIn(expression))].sort()));
  return a === b;
}

/**
 * @param {Refusal} refusal
 * @param {Refused['kind']} kind
 */
function printGranted({ required, origin }, kind) {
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
 * @param {{ refusal: Refusal, diagnosis: Diagnosis, kind: Refused['kind'], times: number }} found
 * @param {{ finder: RoleFinder | null, all?: boolean }} context
 */
function printDiagnosis({ refusal, diagnosis: { grantedNow, stillMissing, advice, notes }, kind, times }, context) {
  const { clientId, held, missing, required, origin } = refusal;
  const stated = /** @type {ScopeExpression} */ (missing ?? required);
  const subject = clientId ? `Client ${clientId}` : (SUBJECTS[origin ?? ''] ?? 'A request');
  printPair(subject, `was refused${times > 1 ? ` ${times} times` : ''}.`, 'bold');
  if (held !== null) {
    print(held.length > 0 ? 'It acted with:' : 'It acted with no scopes.');
    printFolded(held, { most: context.all ? Infinity : SHOWN_HELD, noun: 'scope' }, scope => print(`  ${scope}`));
  }
  print(missing === null ? 'It required:' : 'It was missing:');
  printExpression(stated);
  if (stillMissing === null) {
    printGranted(refusal, kind);
  } else if (!haveSameScopes(stillMissing, stated)) {
    print(grantedNow === false ? 'By now it is missing:' : 'Unless its roles grant them, it is missing:');
    printExpression(stillMissing);
  } else if (grantedNow === false) {
    print(kind === 'user' ? 'It is still not granted, unless through a group.' : 'It is still not granted.');
  }
  for (const note of notes) {
    print();
    note.split('\n').forEach(line => say(line));
  }
  if (stillMissing !== null && advice !== null) {
    printAdvice(advice, { ...context, missing: stillMissing });
  }
}

module.exports = { printDiagnosis };
