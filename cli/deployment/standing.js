'use strict';

// The holders that a reader should see first, and those that can wait.

const { MADE_UP, isStarred } = require('./starred.js');

/** Everything, or all of one service: `*`, `queue:*`. */
const SWEEPING = /^[^:]*:?\*$/;
/** At the start of a word: `project-admin:*`, but not `badminton`. */
const NAMED_ADMIN = /\badmin/i;

/**
 * @param {string} id
 * @param {string[]} expanded
 */
const isAdministrator = (id, expanded) => NAMED_ADMIN.test(id) || expanded.some(scope => SWEEPING.test(scope));

/**
 * Whether anyone at all may be able to act as this id: without credentials, or by opening a pull request, which
 * acts as `repo:<repository>:pull-request`.
 * @param {string} id a role's, or the made-up match of a starred role
 */
function isOpenToStrangers(id) {
  if (!id.endsWith(MADE_UP)) {
    return id === 'anonymous' || (!isStarred(id) && id.includes('pull-request'));
  }
  const start = id.slice(0, -1);
  const [kind, repository, event] = start.split(':');
  // Mercurial repositories, on hosts such as hg.mozilla.org, have no pull requests.
  const matchesPullRequests =
    kind === 'repo' && !repository?.startsWith('hg.') && 'pull-request'.startsWith(event ?? '');
  return (
    matchesPullRequests || start.includes('pull-request') || ['repo', 'anonymous'].some(one => one.startsWith(start))
  );
}

module.exports = { isAdministrator, isOpenToStrangers };
