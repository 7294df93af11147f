'use strict';

// The lines at the top of a diff, from which a reviewer decides how closely to read the rest.

/** @import { DiffAnswer } from '../commands/diff.js' */

const { distinct } = require('../common/collections.js');
const { quoted } = require('../common/error.js');
const { counted } = require('../common/words.js');
const { say } = require('./terminal.js');

/**
 * Such as "2 roles and 1 client".
 * @param {{ roles: number, clients: number }} counts
 */
const rolesAndClients = ({ roles, clients }) =>
  [roles > 0 && counted(roles, 'role'), clients > 0 && counted(clients, 'client')].filter(Boolean).join(' and ');

/** @param {{ scopes: string[] }[]} holders */
const scopeCount = holders => counted(distinct(holders.flatMap(({ scopes }) => scopes)).length, 'scope');

/**
 * Such as "2 roles and 1 client gain 3 scopes."
 * @param {{ roleId?: string, clientId?: string, scopes: string[] }[]} all
 * @param {'gain' | 'lose'} verb
 * @param {DiffAnswer['limits']} limits
 */
function sentenceOn(all, verb, limits) {
  const holders = all.filter(({ scopes }) => scopes.length > 0);
  const roles = distinct(holders.flatMap(({ roleId }) => roleId ?? [])).length;
  const clients = distinct(holders.flatMap(({ clientId }) => clientId ?? [])).length;
  if (holders.length === 0) {
    return limits?.holders
      ? `None of those holders ${verb}s anything.`
      : `Nothing is ${verb === 'gain' ? 'gained' : 'lost'}.`;
  }
  return `${rolesAndClients({ roles, clients })} ${verb}${roles + clients === 1 ? 's' : ''} ${scopeCount(holders)}.`;
}

/** @param {DiffAnswer} answer */
function printChanges({ changed, limits, edits, roles, matches, unlisted, clients, strangerGains, forText }) {
  const { strangerLosses, keptBySomeStrangers, revivals } = forText;
  const cause = limits || edits.length === 0 ? '' : `, with ${counted(edits.length, 'edit')}`;
  say(`This changes ${rolesAndClients(changed)}${cause}.`, 'bold');
  if (limits) {
    const phrases = Object.entries(limits).flatMap(([noun, prefixes]) =>
      prefixes === null ? [] : `${noun} that start with ${[prefixes].flat().map(quoted).join(' or ')}`,
    );
    say(`What follows is only about ${phrases.join(', and ')}.`);
  }
  if (strangerGains.length > 0) {
    say(`  Strangers gain ${scopeCount(strangerGains)}.`, 'yellow');
  } else {
    say('  Strangers gain nothing.');
  }
  if (strangerLosses.length > 0) {
    const kept = keptBySomeStrangers.length > 0 ? `, but other strangers still have ${keptBySomeStrangers.length}` : '';
    say(`  Strangers lose ${scopeCount(strangerLosses)}${kept}.`);
  }
  const entries = [...roles, ...matches, ...unlisted, ...clients];
  const gainers = entries.map(entry => ({ ...entry, scopes: entry.gained }));
  const losers = entries.map(entry => ({ ...entry, scopes: entry.lost }));
  say(`  ${sentenceOn([...gainers, ...revivals], 'gain', limits)}`);
  say(`  ${sentenceOn(losers, 'lose', limits)}`);
  if (revivals.length > 0) {
    say(`  It revives ${counted(revivals.length, 'disabled or expired client')}.`, 'yellow');
  }
}

/** @param {DiffAnswer} answer */
function printNoChange({ compared, edits }) {
  const nouns = [compared.roles && 'role', compared.clients && 'client'].filter(Boolean);
  say(nouns.length > 0 ? `No ${nouns.join(' or ')} gains or loses anything.` : 'No change could be seen.');
  if (edits.length > 0) {
    say(`That is despite ${counted(edits.length, 'edit')}.`);
  }
}

/** @param {DiffAnswer} answer */
function printSummary(answer) {
  const { changed, gate, forText } = answer;
  forText.unusedLimits.forEach(sentence => say(`Careful: ${sentence}.`, 'yellow'));
  (changed.roles + changed.clients > 0 ? printChanges : printNoChange)(answer);
  if (gate?.failed) {
    say(`It fails --fail-on ${gate.failOn}.`, 'red');
  }
}

module.exports = { printSummary };
