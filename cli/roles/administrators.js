'use strict';

// Administrators have nearly everything, so answers name them last.

/** Everything, or all of one service: `*`, `queue:*`. */
const SWEEPING = /^[^:]*:?\*$/;
/** At the start of a word: `project-admin:*`, but not `badminton`. */
const NAMED_ADMIN = /\badmin/i;

/**
 * @param {string} id
 * @param {string[]} expanded
 */
const isAdministrator = (id, expanded) => NAMED_ADMIN.test(id) || expanded.some(scope => SWEEPING.test(scope));

module.exports = { isAdministrator };
