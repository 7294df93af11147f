'use strict';

// What `why` says of a text in which it can read no refusal, with something to try next.

/** @import { Reading } from '../refusals/find.js' */

const { commandLine } = require('../common/words.js');
const { scopesMentionedIn } = require('../refusals/mentions.js');

const SHOWN_SCOPES = 3;

/** @param {string[][]} commands */
const toRun = commands => commands.map(words => `\n  ${commandLine('taskcluster-scopes', ...words)}`).join('');

/**
 * @param {string} name
 * @param {Reading} reading
 */
const problemWith = (name, { damage, otherErrors }) =>
  damage[0] ?? `found no refusal in ${name}${otherErrors.length > 0 ? `: ${otherErrors[0].sentence}` : ''}`;

/**
 * @param {string} name
 * @param {Reading} reading
 */
function aboutLog(name, reading) {
  const isExplained = reading.damage.length + reading.otherErrors.length > 0;
  const guess = ' The task may have failed for another reason, or the refusal is in another run or log.';
  return `${problemWith(name, reading)}.${isExplained ? '' : guess}`;
}

/**
 * @param {{ name: string, text: string, links: string[] }} pasted with its links to tasks
 * @param {Reading} reading
 */
function aboutPaste({ name, text, links }, reading) {
  const isDamaged = reading.damage.length > 0;
  const isExplained = isDamaged || reading.otherErrors.length > 0;
  const lines = [`${problemWith(name, reading)}.`];
  if (isDamaged) {
    lines[0] += ' Paste it from "Client ID", or its first line, to the end of the missing scopes.';
  } else if (!isExplained) {
    lines[0] += " Give the error's text, a task's log, or a task's link.";
  }
  // A scope in a damaged message may be cut short.
  const scopes = isExplained ? [] : scopesMentionedIn(text, SHOWN_SCOPES);
  if (scopes.length > 0) {
    const checks = toRun(scopes.map(scope => ['check', scope, '--client', 'ID']));
    lines.push(`It seems to name a scope. To see if a client has it, or with --role ID a role or hook:${checks}`);
    lines.push(`To see who has it:${toRun(scopes.map(scope => ['who', scope]))}`);
  }
  if (links.length > 0) {
    const commands = toRun(links.map(link => ['why', link]));
    lines.push(`It links to a task, which is not fetched unasked. To read that task's log, run:${commands}`);
  }
  return lines.join('\n');
}

module.exports = { aboutLog, aboutPaste };
