'use strict';

// Prints the answer of `why`: for each holder, what it was refused and what has become of that.

/** @import { ScopeExpression } from '../../index.js' */
/** @import { Advice } from '../answers/advice/index.js' */
/** @import { Diagnosis } from '../answers/diagnosis.js' */
/** @import { View } from '../main.js' */

const { distinct, distinctValues, groupsOf } = require('../common/collections.js');
const { scopesIn } = require('../common/expression.js');
const { normalized } = require('../common/scopes.js');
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
  if (stillMissing === null && grantedNow === false) {
    say('It has the scopes, but it is disabled or expired, so it would be refused again.', 'red');
  } else if (stillMissing === null) {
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

/** @param {Advice['reaches'][]} lists */
const joinReaches = lists => (lists.includes(null) ? null : distinctValues(lists.flatMap(list => list ?? [])));

/**
 * The advice on several refusals of one holder, as one: all their scopes, and the roles that would settle them all.
 * @param {Advice[]} advices
 * @returns {Advice}
 */
function joinAdvice(advices) {
  const [first] = advices;
  const roles = first.roles?.filter(role =>
    advices.every(({ roles }) => roles?.some(other => other.roleId === role.roleId && other.enough === role.enough)),
  );
  return {
    ...first,
    grant: normalized(advices.flatMap(advice => advice.grant)),
    lasting: normalized(advices.flatMap(advice => advice.lasting)),
    requestedWildcards: normalized(advices.flatMap(advice => advice.requestedWildcards)),
    reaches: joinReaches(advices.map(advice => advice.reaches)),
    lastingReaches: joinReaches(advices.map(advice => advice.lastingReaches)),
    replaces: distinctValues(advices.flatMap(advice => advice.replaces)),
    closest: advices.flatMap(advice => advice.closest),
    roles: roles ?? null,
    signIn: advices.every(({ signIn }) => signIn === first.signIn) ? first.signIn : null,
    meant: distinctValues(advices.flatMap(advice => advice.meant)),
  };
}

/** @param {Diagnosis} diagnosis */
const requestKeyOf = ({ missing, required }) => JSON.stringify([missing, required]);

/**
 * @param {Diagnosis[]} diagnoses of one holder
 * @param {View} view
 */
function printHolder(diagnoses, view) {
  const requests = groupsOf(diagnoses, requestKeyOf).map(([first]) => first);
  const advices = requests.flatMap(({ advice }) => advice ?? []);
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
  if (advices.length > 0) {
    printAdvice(joinAdvice(advices), view);
  }
}

/**
 * @param {(Diagnosis & { log: string | null })[]} answer
 * @param {View} view
 */
function printWhy(answer, view) {
  const [{ log }] = answer;
  const holders = groupsOf(answer, one =>
    JSON.stringify([one.clientId, one.held, one.origin, view.all && requestKeyOf(one)]),
  );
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
