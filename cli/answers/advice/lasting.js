'use strict';

// A grant that outlives one push. A route with a revision in it will not be asked for again, so what people grant is
// a wildcard from there on: `queue:route:index.app.revision.3f2a9c41d07b.test` becomes `queue:route:index.app.revision.*`.

/** A whole word. What starts a word is no letter or digit, and so is what follows one. */
const word = (/** @type {string} */ pattern) => new RegExp(`(?<![A-Za-z0-9])(?:${pattern})(?![A-Za-z0-9|])`);

const YEAR = '20\\d\\d';
const MONTH = '(?:0[1-9]|1[0-2])';
const DAY = '(?:0[1-9]|[12]\\d|3[01])';

/** What differs from one request to the next. */
const FLEETING = [
  // A revision or a hash. Digits alone are one only at a hash's lengths.
  word('(?=\\d{0,200}[a-f])[\\da-f]{10,}|\\d{10}|\\d{32,}'),
  // A short revision, which mixes letters and digits more than `ed25519` does.
  word('(?=[\\da-f]{0,8}(?:\\d[a-f]{1,8}\\d|[a-f]\\d{1,8}[a-f]))[\\da-f]{7,9}'),
  // 2026.01.05, 2026-01-05T10:00, 20260105 or 20260105100000.
  word(`${YEAR}[./-]${MONTH}[./-]${DAY}(?:T\\d+)?|${YEAR}${MONTH}${DAY}(?:T?\\d{4,6}Z?)?`),
  // A task id, which is a version 4 UUID in base64.
  word('[\\w-]{8}[Q-T][\\w-]{12}[AQgw]'),
];

/** What may stand before the wildcard. It must name a project or a scheduler, which `project.` and `-/` do not. */
const SAFE_STEMS = [
  /^queue:route:(?:index\.|tc-treeherder\.v2\.|(?!index\.|tc-treeherder\.|notify\.))(?!project\.$)[^.]+\./,
  /^index:[\w-]+:(?!project\.$)[^.]+\./,
  /^(?:hooks:trigger-hook|in-tree:hook-action):[^/]+\/in-tree-[^/]+\/$/,
  /^queue:(?!create-)[\w-]+-task(?:-group)?:(?!-\/)[^/]+\/$/,
];

/** @param {string} scope */
function lastingScope(scope) {
  const cut = Math.min(...FLEETING.map(pattern => pattern.exec(scope)?.index ?? Infinity));
  const stem = scope.slice(0, cut);
  // The auth service refuses `**`.
  return cut < Infinity && SAFE_STEMS.some(form => form.test(stem)) && !stem.endsWith('*') ? `${stem}*` : scope;
}

module.exports = { lastingScope };
