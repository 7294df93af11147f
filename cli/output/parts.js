'use strict';

// What the answers of several commands have.

/** @import { ScopeExpression } from '../../index.js' */
/** @import { OpenRole } from '../roles/open-roles.js' */
/** @import { World } from '../roles/world.js' */

const { membersOf } = require('../common/expression.js');
const { counted } = require('../common/messages.js');
const { ASSUME, PULL_REQUESTS } = require('../common/scopes.js');
const { print, printHeading, say } = require('./terminal.js');

const MATCHING = { every: 'every matching id', some: 'only some matching ids' };
const OPEN_PULL_REQUESTS =
  "This assumes that anyone can open a pull request, where no policy is given. Give each repository's with --policies FILE.";

/** @param {{ roleId?: string, clientId?: string }} holder */
const holderName = ({ roleId, clientId }) =>
  roleId === undefined ? `client ${clientId || '""'}` : `role ${roleId || '""'}`;

/** @param {OpenRole} openRole */
const openRoleName = ({ roleId, onlyAs }) => `role ${roleId}${onlyAs === null ? '' : `, as ${onlyAs}`}`;

/** @typedef {ReturnType<World['describe']>} AboutStrangers */

/** @param {AboutStrangers} about */
const strangersName = ({ untrusted }) => (untrusted.length > 0 ? 'strangers and untrusted roles' : 'strangers');

/** @param {AboutStrangers} about */
function printAssumptions({ untrusted, assumesOpenPullRequests }) {
  if (untrusted.length > 0) {
    printHeading(`Untrusted: whoever holds ${untrusted.map(id => ASSUME + id).join(' or ')}.`, 'dim');
  }
  if (assumesOpenPullRequests) {
    printHeading(OPEN_PULL_REQUESTS, 'dim');
  }
}

/**
 * @param {AboutStrangers['steps'][number]} step
 * @param {string} indent
 */
function printStep({ starter, scope, exchange, hook }, indent) {
  const byMessage =
    exchange === PULL_REQUESTS
      ? `any pull request starts ${hook}, which is bound to them`
      : `a message on ${exchange} starts ${hook}, and they may be able to cause one`;
  say(indent + (exchange === null ? `${starter} starts ${hook}, with ${scope}` : byMessage), undefined, `${indent}  `);
}

/**
 * @param {AboutStrangers} about
 * @param {number} [most]
 */
function printSteps(about, most = Infinity) {
  const mayOnly = about.steps.some(({ exchange }) => exchange !== null && exchange !== PULL_REQUESTS);
  if (about.steps.length > 0) {
    printHeading(`How ${strangersName(about)} ${mayOnly ? 'may ' : ''}start those hooks:`);
    printFolded(about.steps, { most, noun: 'step' }, step => printStep(step, '  '));
  }
}

/** @param {string[]} unchecked */
const asFarAsChecked = unchecked => (unchecked.length > 0 ? ', as far as that could be checked' : '');

/** @param {string[]} unchecked */
function printUnchecked(unchecked) {
  if (unchecked.length > 0) {
    printHeading('Not checked:', 'yellow');
  }
  for (const sentence of unchecked) {
    const [first, ...commands] = sentence.split('\n');
    say(`  ${first}`, undefined, '    ');
    commands.forEach(line => print(`    ${line}`));
  }
}

/**
 * Long lists are folded, unless --all is given.
 * @template T
 * @param {T[]} items
 * @param {{ most: number, noun: string, indent?: string, isSpaced?: boolean }} fold
 * @param {(item: T) => void} printItem
 */
function printFolded(items, { most, noun, indent = '  ', isSpaced = false }, printItem) {
  // The line that says so would take the place of one more.
  const count = items.length > most + 1 ? most : items.length;
  items.slice(0, count).forEach((item, i) => {
    printItem(item);
    if (isSpaced && i + 1 < items.length) {
      print();
    }
  });
  if (count < items.length) {
    print(`${indent}and ${counted(items.length - count, `more ${noun}`)}, which --all lists`, 'dim');
  }
}

/**
 * @param {ScopeExpression} expression
 * @param {string} [indent]
 */
function printExpression(expression, indent = '  ') {
  if (typeof expression === 'string') {
    print(indent + expression, 'red');
    return;
  }
  const members = membersOf(expression);
  if (members.length === 1) {
    printExpression(members[0], indent);
    return;
  }
  print(`${indent}${expression.AllOf ? 'all of' : 'one of'}${members.length > 0 ? '' : ' nothing'}`);
  members.forEach(member => printExpression(member, `${indent}  `));
}

module.exports = {
  MATCHING,
  OPEN_PULL_REQUESTS,
  asFarAsChecked,
  holderName,
  openRoleName,
  printAssumptions,
  printExpression,
  printFolded,
  printStep,
  printSteps,
  printUnchecked,
  strangersName,
};
