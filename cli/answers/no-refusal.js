'use strict';

// What `why` says of a text in which it can read no refusal, with something to try next.

/** @import { Reading } from '../refusals/find.js' */

const { aboutEncoding, commandLine } = require('../common/messages.js');

const SHOWN_SCOPES = 3;

/**
 * `secrets:get:app/key`, or with one colon in quotes or after the word scope: `"auth:list-clients"`. It has no
 * character that a shell reads inside single quotes.
 */
const MENTION = /(?<![\w:/.-])((?:[`'"]|scopes?:? [`'"]?)?)([a-z][a-z\d-]{1,40}:[a-z*][\w:/.*|@+=%-]{0,500})/g;
/** The full stop or colon of the sentence around it. */
const PUNCTUATION_AT_END = /[.:]{1,3}$/;
/** `taskcluster:error`, `node:internal/fs:12:3` and `mailto:a@b`. */
const NO_SCOPE = /^(?:taskcluster|node|mailto|urn|arn|sha256):/;

/**
 * The first few scopes that a text seems to name. They are only ever suggested.
 * @param {string} text
 */
function scopesMentionedIn(text) {
  /** @type {Set<string>} */
  const scopes = new Set();
  for (const [, before, found] of text.matchAll(MENTION)) {
    const scope = found.replace(PUNCTUATION_AT_END, '');
    const seemsOne = !NO_SCOPE.test(scope) && (before !== '' || scope.split(':').length > 2);
    if (seemsOne && scopes.add(scope).size === SHOWN_SCOPES) {
      break;
    }
  }
  return [...scopes];
}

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
    lines[0] += " Give the error's text, a task's log, or a task's link." + aboutEncoding(text);
  }
  // A scope in a damaged message may be cut short.
  const scopes = isExplained ? [] : scopesMentionedIn(text);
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
