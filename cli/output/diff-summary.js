'use strict';

// The lines at the top of a diff, from which a reviewer decides how closely to read the rest.

/** @typedef {import('../commands/diff.js').DiffAnswer & import('../main.js').Reported} DiffAnswer */

const { distinct, without } = require('../common/collections.js');
const { capitalized, counted, quoted, rolesAndClients } = require('../common/messages.js');
const { asFarAsChecked, strangersName } = require('./parts.js');
const { print, say } = require('./terminal.js');

/** @param {{ scopes: string[] }[]} holders */
const scopeCount = holders => new Set(holders.flatMap(({ scopes }) => scopes)).size;

/**
 * Such as "2 roles and 1 client gain 3 scopes."
 * @param {{ roleId?: string, clientId?: string, scopes: string[] }[]} all
 * @param {'gain' | 'lose'} verb
 * @param {{ isForSomeHolders: boolean, followsOthers: boolean }} context whether an earlier line has some who do
 */
function sentenceOn(all, verb, { isForSomeHolders, followsOthers }) {
  const holders = all.filter(({ scopes }) => scopes.length > 0);
  const roles = distinct(holders.flatMap(({ roleId }) => roleId ?? [])).length;
  const clients = distinct(holders.flatMap(({ clientId }) => clientId ?? [])).length;
  const other = followsOthers ? ' else' : '';
  if (holders.length === 0) {
    return isForSomeHolders
      ? `None of those holders ${verb}s anything${other}.`
      : `Nothing${other} is ${verb === 'gain' ? 'gained' : 'lost'}.`;
  }
  const scopes = counted(scopeCount(holders), 'scope');
  return `${rolesAndClients({ roles, clients })} ${verb}${roles + clients === 1 ? 's' : ''} ${scopes}.`;
}

/** @param {DiffAnswer} answer */
function printStrangers(answer) {
  const { strangerGains, unaccepted, strangerLosses, acceptedFile, isUpdated, unchecked } = answer;
  const strangers = capitalized(strangersName(answer));
  const verb = distinct(strangerGains.map(({ uncertain }) => (uncertain ? 'may gain' : 'gain'))).join(' or ');
  const [gained, failing] = [strangerGains, unaccepted].map(scopeCount);
  const rest = isUpdated ? `accepted already, and ${failing} added to the file` : `accepted, and ${failing} not`;
  const acceptance = failing === 0 ? ', all accepted' : `: ${gained - failing} ${rest}`;
  if (gained === 0) {
    say(`  ${strangers} gain nothing${asFarAsChecked(unchecked)}.`);
  } else {
    const sentence = `  ${strangers} ${verb} ${counted(gained, 'scope')}${acceptedFile === null ? '' : acceptance}.`;
    say(sentence, failing > 0 ? 'yellow' : undefined);
  }
  if (strangerLosses.length > 0) {
    say(`  ${strangers} lose ${counted(scopeCount(strangerLosses), 'scope')}.`);
  }
}

/**
 * @param {DiffAnswer} whole
 * @param {DiffAnswer} shown
 */
function printHolders(whole, { limits, roles, matches, unlisted, clients, strangerGains, strangerLosses, revivals }) {
  const hidden = without(whole.clients, clients);
  const hiddenGains = scopeCount(hidden.map(({ gained }) => ({ scopes: gained })));
  if (hidden.length > 0) {
    const what = `${counted(hidden.length, 'disabled or expired client')} change${hidden.length === 1 ? 's' : ''}`;
    say(`  ${what}${hiddenGains > 0 ? `, gaining ${counted(hiddenGains, 'scope')}` : ''}; see --all.`);
  }
  const entries = [...roles, ...matches, ...unlisted, ...clients];
  const gainers = [...entries.map(entry => ({ ...entry, scopes: entry.gained })), ...revivals];
  const losers = entries.map(entry => ({ ...entry, scopes: entry.lost }));
  const isForSomeHolders = Boolean(limits?.holders.length);
  const othersGain = strangerGains.length + hiddenGains > 0;
  const othersLose = strangerLosses.length > 0 || hidden.some(({ lost }) => lost.length > 0);
  say(`  ${sentenceOn(gainers, 'gain', { isForSomeHolders, followsOthers: othersGain })}`);
  say(`  ${sentenceOn(losers, 'lose', { isForSomeHolders, followsOthers: othersLose })}`);
  if (!whole.compared.clients && whole.gate?.failOn !== 'strangers') {
    say('  Clients were not compared.');
  }
  if (whole.revivals.length > 0) {
    say(`  It revives ${counted(whole.revivals.length, 'disabled or expired client')}.`, 'yellow');
  }
}

/** @param {DiffAnswer} answer */
function printExtent({ changed, limits, edits }) {
  const cause = limits || edits.length === 0 ? '' : `, with ${counted(edits.length, 'edit')}`;
  say(`This changes ${rolesAndClients(changed)}${cause}.`, 'bold');
  if (limits) {
    const phrases = Object.entries(limits).flatMap(([noun, prefixes]) =>
      prefixes.length === 0 ? [] : `${noun} that start with ${prefixes.map(quoted).join(' or ')}`,
    );
    say(`What follows is only about ${phrases.join(', and ')}.`);
  }
}

/** @param {DiffAnswer} answer */
function printNoChange({ compared, edits, unchecked }) {
  const nouns = [compared.roles && 'role', compared.clients && 'client'].filter(Boolean).join(' or ');
  say(nouns ? `No ${nouns} gains or loses anything${asFarAsChecked(unchecked)}.` : 'No change could be seen.');
  if (edits.length > 0) {
    say(`That is despite ${counted(edits.length, 'edit')}.`);
  }
}

/**
 * @param {DiffAnswer} answer
 * @param {DiffAnswer} shown the same, without the clients that are only counted
 */
function printSummary(answer, shown) {
  const { changed, gate, limitWarnings } = answer;
  for (const warning of limitWarnings) {
    const [sentence, ...commands] = warning.split('\n');
    say(`Careful: ${sentence}${commands.length > 0 ? '' : '.'}`, 'yellow');
    commands.forEach(line => print(line));
  }
  if (changed.roles + changed.clients > 0) {
    printExtent(answer);
    printStrangers(answer);
    printHolders(answer, shown);
  } else if (answer.strangerGains.length > 0) {
    say("This changes no role's scopes, but it changes which hooks can be started.", 'bold');
    printStrangers(answer);
  } else {
    printNoChange(answer);
  }
  if (gate?.failed) {
    say(`It fails --fail-on ${gate.failOn}.`, 'red');
  }
}

module.exports = { printSummary };
