'use strict';

// Prints a diff for a reviewer: the edits, what strangers can reach, and then each scope once, with its holders.
//
// Scopes that the same holders gain or lose make one numbered group. A group names only a few of its holders, and
// a role that is open to strangers refers to its groups by number. So the length is that of scopes plus holders.

/** @import { Change, Edit } from '../answers/changes.js' */

const { groupsOf, ranked } = require('../collections.js');
const { marked } = require('../deployment/index.js');
const { PARAMETER, isStarred, showMadeUp } = require('../deployment/starred.js');
const { printFolded, shareOfLines } = require('./folding.js');
const { counted, print, printHeading, printPair, say } = require('./terminal.js');

/** Past this many, the edits are given as counts, since the groups have their scopes again. */
const MOST_EDITED_SCOPES = 20;
const SHOWN_EDITS = 15;
const MOST_HOLDERS = 10;

/** @typedef {{ lines: string[], holders: Change[] }} Group a line is a sign and a scope */

/** @param {string} line */
const printSigned = line => print(`  ${showMadeUp(line)}`, line.trimStart().startsWith('+') ? 'green' : 'red');

/**
 * @param {string[]} plus
 * @param {string[]} minus
 */
const signed = (plus, minus) => [...plus.map(scope => `+ ${scope}`), ...minus.map(scope => `- ${scope}`)];

/** @param {Change} change */
const nameOf = ({ kind, expandedId, marks }) =>
  `${kind === 'clients' ? 'client' : 'role'} ${marked(showMadeUp(expandedId), marks)}`;

/**
 * Such as "2 roles and 1 client". A starred role counts once.
 * @param {Change[]} changes
 */
function countHolders(changes) {
  const clients = changes.filter(({ kind }) => kind === 'clients').length;
  const roles = new Set(changes.filter(({ kind }) => kind !== 'clients').map(({ id }) => id)).size;
  return [roles && counted(roles, 'role'), clients && counted(clients, 'client')].filter(Boolean).join(' and ');
}

/**
 * @param {Edit[]} edits
 * @param {boolean} [all]
 */
function printEdits(edits, all) {
  const alike = groupsOf(edits, ({ added, removed }) => JSON.stringify([added, removed]));
  const scopes = alike.reduce((sum, [{ added, removed }]) => sum + added.length + removed.length, 0);
  const name = (/** @type {Edit} */ { noun, id, verb }) => `  ${noun} ${id} (${verb})`;
  say(`${counted(edits.length, 'edit')}:`, 'bold');
  if (all || scopes <= MOST_EDITED_SCOPES) {
    for (const group of alike) {
      printFolded(group, { most: shareOfLines(alike.length, 2, all), noun: 'edit' }, edit => print(name(edit)));
      signed(group[0].added, group[0].removed).forEach(line => printSigned(`  ${line}`));
    }
    return;
  }
  const largestFirst = ranked(edits, ({ added, removed }) => [-added.length, -removed.length]);
  printFolded(largestFirst, { most: SHOWN_EDITS, noun: 'edit' }, edit =>
    printPair(name(edit), `+${edit.added.length} -${edit.removed.length}`),
  );
}

/**
 * What strangers gain comes first, and what is only lost comes last.
 * @param {Change[]} changes
 * @returns {Group[]}
 */
function groupScopes(changes) {
  /** @type {Map<string, number[]>} */
  const holdersByLine = new Map();
  changes.forEach(({ gained, lost }, index) => {
    for (const line of signed(gained, lost)) {
      (holdersByLine.get(line) ?? holdersByLine.set(line, []).get(line))?.push(index);
    }
  });
  const groups = groupsOf([...holdersByLine.keys()].sort(), line => String(holdersByLine.get(line))).map(lines => ({
    lines,
    holders: (holdersByLine.get(lines[0]) ?? []).map(index => changes[index]),
  }));
  return ranked(groups, ({ lines, holders }) => [
    !lines[0].startsWith('+'),
    !holders.some(holder => holder.isOpenToStrangers),
    -holders.length,
  ]);
}

/**
 * Such as "1, 3-5" for 1, 3, 4 and 5.
 * @param {number[]} numbers rising
 */
function ranges(numbers) {
  const runs = groupsOf(numbers.entries(), ([index, number]) => String(number - index));
  return runs.map(run => (run.length > 1 ? `${run[0][1]}-${run[run.length - 1][1]}` : run[0][1])).join(', ');
}

/**
 * @param {Change[]} strangers
 * @param {Group[]} groups
 */
function printStrangers(strangers, groups) {
  /** @type {Map<Change, number[]>} */
  const numbers = new Map(strangers.map(change => [change, []]));
  groups.forEach(({ holders }, index) => holders.forEach(holder => numbers.get(holder)?.push(index + 1)));
  printHeading('Strangers can act as these, without credentials or through a pull request:', 'yellow');
  const inOrder = ranked(strangers, ({ id, gained }) => [id !== 'anonymous', gained.length === 0]);
  for (const alike of groupsOf(inOrder, change => String(numbers.get(change)))) {
    const [{ gained, lost }] = alike;
    alike.forEach(change => print(`  ${nameOf(change)}${change.id === 'anonymous' ? ' (held by everyone)' : ''}`));
    const effects = [gained.length && `+${gained.length}`, lost.length && `-${lost.length}`].filter(Boolean).join(' ');
    const noun = gained.length + lost.length === 1 ? 'scope' : 'scopes';
    say(
      `    ${effects} ${noun}, in [${ranges(numbers.get(alike[0]) ?? [])}]`,
      gained.length > 0 ? 'yellow' : undefined,
    );
  }
}

/**
 * @param {Change} holder
 * @param {Change} [match] of the same starred role, if that changes alike
 */
const reachOf = ({ kind, id }, match) =>
  match ? ['every matching id'] : kind === 'roles' && isStarred(id) ? ['as a wildcard'] : [];

/**
 * @param {Group} group
 * @param {number} number
 * @param {number} most holders to name
 */
function printGroup({ lines, holders }, number, most) {
  const strangers = holders.filter(holder => holder.isOpenToStrangers).length;
  printHeading(`[${number}] For ${countHolders(holders)}${strangers > 0 ? `, ${strangers} open to strangers` : ''}:`);
  lines.forEach(printSigned);
  // A starred role takes one line, even if both its wildcard and its match are here.
  const rows = groupsOf(holders, ({ kind, id }) => `${kind === 'clients'} ${id}`).map(([holder, match]) => ({
    ...holder,
    marks: [...(holder.edit ? [holder.edit.verb] : []), ...holder.marks, ...reachOf(holder, match)],
    isOpenToStrangers: (match ?? holder).isOpenToStrangers,
  }));
  // The edited holder is the cause. Those that are open to strangers have all been named above.
  const inOrder = ranked(rows, ({ edit, isOpenToStrangers, kind }) => [!edit, isOpenToStrangers, kind !== 'clients']);
  printFolded(inOrder, { most, noun: 'holder', indent: '    ' }, holder => print(`    ${nameOf(holder)}`));
}

/**
 * @param {{ changes: Change[], edits: Edit[] }} answer
 * @param {boolean} [all]
 */
function printChanges({ changes, edits }, all) {
  const groups = groupScopes(changes);
  const strangers = changes.filter(change => change.isOpenToStrangers);
  const revived = changes.filter(change => change.isRevived);
  if (edits.length > 0) {
    printEdits(edits, all);
  }
  if (strangers.length > 0) {
    printStrangers(strangers, groups);
  }
  if (revived.length > 0) {
    printHeading('tc-admin would revive these expired clients, with all of their scopes:', 'yellow');
    revived.forEach(change => print(`  ${nameOf(change)}`));
  }
  const most = all ? Infinity : Math.min(MOST_HOLDERS, shareOfLines(groups.length, 1));
  groups.forEach((group, index) => printGroup(group, index + 1, most));
  if (changes.some(({ kind }) => kind === 'matches')) {
    printHeading(`${PARAMETER} stands for any ending that the role's * matches.`, 'dim');
  }
  print();
}

module.exports = { countHolders, printChanges };
