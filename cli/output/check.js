'use strict';

// Prints the answer of `check`, for one request or for tasks.

/** @import { ScopeExpression } from '../../index.js' */
/** @import { RequestAnswer } from '../answers/request.js' */
/** @import { TasksAnswer } from '../answers/tasks.js' */
/** @import { Reported, View } from '../main.js' */

const { groupsOf, ranked } = require('../common/collections.js');
const { scopesIn } = require('../common/expression.js');
const { counted } = require('../common/messages.js');
const { isStarred } = require('../common/scopes.js');
const { printAdvice, printOtherWays } = require('./advice.js');
const { asFarAsChecked, printExpression, printFolded, printUnchecked } = require('./parts.js');
const { print, printHeading, printPair, say } = require('./terminal.js');

const MOST_LABELS = 5;
const SHOWN_CHAINS = 10;
const IS_INACTIVE = 'has the scopes, but a disabled or expired client can make no request.';

/**
 * @param {RequestAnswer['chains']} chains
 * @param {number} most
 */
function printChains(chains, most) {
  printFolded(chains, { most, noun: 'scope' }, ({ scope, held, steps }) => {
    print(`  ${scope}`, 'green');
    print(`    holds ${held}`);
    steps.forEach(({ roleId, granted }) => printPair(`    role ${roleId}`, `grants ${granted}`));
  });
}

/**
 * @param {RequestAnswer & Reported} answer
 * @param {View} view
 */
function printRequest({ granted, missing, chains, advice, holder, unchecked }, view) {
  if (missing === null || advice === null) {
    say(granted ? `Granted to ${holder}.` : `Refused: ${holder} ${IS_INACTIVE}`, 'bold');
    printChains(chains, Infinity);
    return;
  }
  say(granted === null ? `Unless a role grants it, ${holder} is missing:` : `Refused: ${holder} is missing:`, 'bold');
  printExpression(missing);
  printUnchecked(unchecked);
  printAdvice(advice, view);
}

/** @param {TasksAnswer & Reported} answer */
function queueVerdictOf({ granted, mayCreate, missing, tasks, holder, scheduler, unchecked }) {
  const count = counted(tasks.length, 'task');
  const refused = tasks.filter(task => task.missing !== null).length;
  const opening = mayCreate === false ? 'Refused:' : 'Unless a role grants more,';
  if (holder === null) {
    return `Creating ${count} needs the scopes below. No holder was checked. To check one, name it with --client, --role or --scope.`;
  }
  if (missing !== null) {
    return `${opening} ${holder} is missing scopes for ${refused} of ${count}.`;
  }
  if (scheduler?.possible === false) {
    return `${opening} ${holder} has no scope for the scheduler id that taskgraph will set, <trust domain>-level-<number>.`;
  }
  if (!mayCreate) {
    return `Refused: ${holder} ${IS_INACTIVE}`;
  }
  return granted
    ? `Granted: ${holder} has all the scopes for ${count}.`
    : `The queue would let ${holder} create ${count}${asFarAsChecked(unchecked)}.`;
}

/** @param {TasksAnswer & Reported} answer */
function printVerdict(answer) {
  const failing = answer.tasks.filter(task => task.workerMissing !== null).length;
  if (failing > 0) {
    say(
      `Refused: ${failing} of ${counted(answer.tasks.length, 'task')} would fail on the worker, because scopes are missing.`,
      'bold',
    );
  }
  say(queueVerdictOf(answer), 'bold');
  say(answer.covers);
}

/** @param {TasksAnswer['addToTasks'][number]} addition */
function printAddition({ scope, holderMayGive }) {
  const state = holderMayGive === null ? 'must have it too' : holderMayGive ? 'has it already' : 'lacks it too';
  printPair(`  ${scope}`, `(whoever creates the task ${state})`, 'red');
}

/** @param {ScopeExpression} missing a scope, or a choice of priorities with the lowest last */
function printNeed(missing) {
  if (typeof missing === 'string') {
    print(`  ${missing}`, 'red');
  } else {
    printPair(`  ${scopesIn(missing).at(-1)}`, '(or a higher priority)', 'red');
  }
}

/**
 * Each need once, under the tasks that have it.
 * @template {{ tasks: string[] }} Need
 * @param {Need[]} needs
 * @param {{ heading: string, printOne: (need: Need) => void }} section
 * @param {View} view
 */
function printByTasks(needs, { heading, printOne }, { all }) {
  const groups = groupsOf(needs, ({ tasks }) => JSON.stringify(tasks));
  const most = all ? Infinity : MOST_LABELS;
  for (const group of ranked(groups, ([{ tasks }]) => [-tasks.length])) {
    const [{ tasks }] = group;
    printHeading(`${heading} ${tasks.length === 1 ? tasks[0] : counted(tasks.length, 'task')}:`);
    group.forEach(printOne);
    if (tasks.length > 1) {
      printFolded(tasks, { most, noun: 'task', indent: '    ' }, label => print(`    task ${label}`));
    }
  }
}

/**
 * @param {TasksAnswer & Reported} answer
 * @param {View} view
 */
function printTasks(answer, view) {
  const { granted, chains, advice, holder, needs, scheduler, addToTasks, unchecked } = answer;
  printVerdict(answer);
  printUnchecked(unchecked);
  if (holder !== null && scheduler !== null && scheduler.scopes.length > 0) {
    printHeading('For scheduler ids, the holder has only:');
    scheduler.scopes.forEach(scope => print(`  ${scope}`));
  }
  if (granted) {
    printHeading('Where its scopes come from:');
    printChains(chains, view.all ? Infinity : SHOWN_CHAINS);
  }
  printByTasks(addToTasks, { heading: 'For the worker, add to the scopes of', printOne: printAddition }, view);
  printByTasks(needs, { heading: 'For', printOne: need => printNeed(need.missing) }, view);
  // A grant has a wildcard only for such a value, which may also be in a payload's needs.
  if (needs.some(need => need.hasReference) || advice?.grant.some(isStarred)) {
    print();
    say(
      'A <label> will be a task id, and a ${…} is filled in later. Only a wildcard can cover either. If that is too wide, write out the value and check again.',
    );
  }
  if (advice !== null) {
    // With no holder, the least to grant would be the list above again.
    (holder === null ? printOtherWays : printAdvice)(advice, view);
  }
}

module.exports = { printRequest, printTasks };
