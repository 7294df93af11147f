'use strict';

// The scopes that a text seems to name, where it has no refusal. They are only ever suggested.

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
 * @param {string} text
 * @param {number} most
 */
function scopesMentionedIn(text, most) {
  /** @type {Set<string>} */
  const scopes = new Set();
  for (const [, before, found] of text.matchAll(MENTION)) {
    const scope = found.replace(PUNCTUATION_AT_END, '');
    const seemsOne = !NO_SCOPE.test(scope) && (before !== '' || scope.split(':').length > 2);
    if (seemsOne && scopes.add(scope).size === most) {
      break;
    }
  }
  return [...scopes];
}

module.exports = { scopesMentionedIn };
