'use strict';

// Prints the edits of a diff. Holders that have the same edit share it, and a small edit is given in full.

/** @import { Edit } from '../answers/diff/edits.js' */
/** @import { View } from '../main.js' */

const { groupsOf, ranked } = require('../common/collections.js');
const { counted, marked } = require('../common/words.js');
const { printFolded } = require('./folding.js');
const { holderName } = require('./parts.js');
const { print, printHeading } = require('./terminal.js');

const MOST_LINES = 50;
/** Of the holders that have the same edit. */
const SHOWN_ALIKE = 2;
/** An edit with more scopes than this is given as counts. */
const SMALL_EDIT = 10;

/** @param {Edit} edit */
const sizeOf = ({ added, removed }) => added.length + removed.length;

/**
 * @param {Edit[]} alike
 * @param {View} view
 */
function printAlike(alike, { all }) {
  const [{ added, removed }] = alike;
  const most = all ? Infinity : SHOWN_ALIKE;
  printFolded(alike, { most, noun: 'holder' }, edit => print(`  ${marked(holderName(edit), [edit.change])}`));
  if (all || sizeOf(alike[0]) <= SMALL_EDIT) {
    added.forEach(scope => print(`    adds ${scope}`));
    removed.forEach(scope => print(`    removes ${scope}`));
    return;
  }
  const counts = Object.entries({ adds: added.length, removes: removed.length }).filter(([, count]) => count > 0);
  const summary = counts.map(([verb, count]) => `${verb} ${counted(count, 'scope')}`).join(' and ');
  print(`    ${summary}, which --all lists`, 'dim');
}

/**
 * @param {Edit[]} edits none that deletes
 * @param {View} view
 */
function printEdits(edits, view) {
  const groups = groupsOf(edits, ({ added, removed }) => JSON.stringify([added, removed]));
  const inOrder = ranked(groups, ([edit]) => [edit.added.length === 0, edit.change === 'added']);
  let linesLeft = MOST_LINES;
  const fitting = inOrder.filter(alike => {
    const size = sizeOf(alike[0]);
    linesLeft -= Math.min(alike.length, SHOWN_ALIKE + 1) + (size <= SMALL_EDIT ? size : 1);
    return linesLeft >= 0;
  });
  printHeading('Edits:');
  const most = view.all ? Infinity : fitting.length;
  printFolded(inOrder, { most, noun: 'different edit' }, alike => printAlike(alike, view));
}

module.exports = { printEdits };
