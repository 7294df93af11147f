'use strict';

// Prints the part of `who` about those who lack a scope, but can do the same thing.

/** @import { WhoAnswer } from '../commands/who.js' */
/** @import { View } from '../main.js' */

const { groupsOf } = require('../common/collections.js');
const { counted, marked } = require('../common/messages.js');
const { MATCHING, holderName, openRoleName, printFolded } = require('./parts.js');
const { print, printHeading, printPair, say } = require('./terminal.js');

const SHOWN = 10;

const WAYS = {
  scope: 'Others who can, because a higher priority or read-write access will do:',
  hook: 'Others who can start a hook that can do it, or that starts one which can. They can start its task, often with a payload of their own, but do not choose all that it does:',
};

/** @param {WhoAnswer} answer */
function printCountOfOthers({ others, forText }) {
  const roles = others.filter(other => other.roleId !== undefined).length;
  const counts = [
    ...(roles > 0 ? [counted(roles, 'other role')] : []),
    ...(others.length > roles ? [counted(others.length - roles, 'other client')] : []),
  ];
  if (counts.length > 0) {
    say(`${counts.join(' and ')} can do the same in another way.`, 'bold');
  }
  if (forText.otherStrangers.length > 0) {
    say('Strangers can do the same in another way.', 'yellow');
  }
}

/**
 * @param {WhoAnswer} answer
 * @param {View} view
 */
function printOthers({ others, forText }, { all }) {
  for (const [by, heading] of Object.entries(WAYS)) {
    const strangers = forText.otherStrangers.filter(one => one.by === by);
    const open = new Set(strangers.filter(({ onlyAs }) => onlyAs === null).map(({ roleId }) => roleId));
    const rest = others.filter(one => one.by === by && (one.roleId === undefined || !open.has(one.roleId)));
    if (strangers.length + rest.length > 0) {
      printHeading(heading);
    }
    strangers.forEach(one =>
      printPair(`  strangers, through ${openRoleName(one)},`, `with ${one.scopes[0]}`, 'yellow'),
    );
    for (const group of groupsOf(rest, ({ scope }) => scope)) {
      print(`  ${group[0].scope}`, 'green');
      printFolded(group, { most: all ? Infinity : SHOWN, noun: 'holder', indent: '    ' }, one =>
        print(`    ${marked(holderName(one), one.forText.isInPart ? [MATCHING.some] : one.forText.marks)}`),
      );
    }
  }
}

module.exports = { printCountOfOthers, printOthers };
