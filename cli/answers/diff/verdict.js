'use strict';

// The exit code of `diff`. A gate answers only if it read all that it asks about, and otherwise exits with 2.
// `strangers` asks about the roles, and every other gate about the clients too.
//
// The released exit codes force three exceptions:
//
//   1. Single files on both sides are taken as they stand, although they may not be all the roles. --accepted is
//      newer, and does not take them.
//   2. A limit that nothing starts with is only a warning, unless it looks like a list.
//   3. Without a gate, only the causes in WITHOUT_GATE exit with 2.

/** @import { Gap } from '../../common/report.js' */
/** @import { Sides } from '../../deployment/sides.js' */
/** @import { Change } from './changes.js' */
/** @import { Limited } from './limits.js' */

/**
 * Something that the comparison left out.
 * @typedef {object} Omission
 * @property {string} sentence
 * @property {'roles' | 'clients' | null} hides whose changes may be unseen because of it. A role's are its clients' too
 * @property {'singleFiles' | 'absentFromOld' | 'clientsRefused' | 'listAsLimit'} [cause] if an exception depends on it
 */

/** @type {Record<string, (change: Change) => boolean>} What fails each --fail-on. */
const GATES = {
  change: () => true,
  gain: ({ gained, isRevived }) => gained.length > 0 || isRevived,
  strangers: ({ kind, gained }) => kind === 'strangers' && gained.length > 0,
  never: () => false,
};

/** @type {Record<string, Gap['overturns']>} */
const WITHOUT_GATE = { absentFromOld: 'yes', clientsRefused: 'any', listAsLimit: 'any' };

/** @typedef {{ failOn: string | null, accepted: object | null }} Gate */

/**
 * @param {Omission} omission
 * @param {Gate} gate
 * @returns {Gap}
 */
function gapOf({ sentence, hides, cause }, { failOn, accepted }) {
  if (failOn === null) {
    return { sentence, overturns: WITHOUT_GATE[cause ?? ''] ?? 'none' };
  }
  const isAskedAbout = hides === 'roles' || (hides === 'clients' && failOn !== 'strangers');
  const isExcused = cause === 'singleFiles' && accepted === null;
  return { sentence, overturns: isAskedAbout && !isExcused ? 'any' : 'none' };
}

/**
 * Exit 1 if it `fails`, and else 0, unless one of the gaps overturns that.
 * @param {Sides} sides
 * @param {{ all: Change[], limited: Limited, unaccepted: Change[] }} changes
 * @param {Gate} gate without `failOn`, any change fails, whatever the limits
 * @returns {{ fails: boolean, gaps: Gap[] }}
 */
function decide(sides, { all, limited, unaccepted }, gate) {
  const { failOn } = gate;
  const judged = failOn === null ? all : failOn === 'strangers' ? unaccepted : limited.changes;
  const fails = judged.some(GATES[failOn ?? 'change']);
  const omissions = [...limited.omissions, ...sides.omissions];

  const mayHideClient = sides.unseenClients === 'refused' || limited.isForUnseenClients;
  if (
    failOn !== null &&
    failOn !== 'strangers' &&
    !fails &&
    mayHideClient &&
    limited.ofEveryHolder.some(GATES[failOn])
  ) {
    const sentence =
      'roles outside --only-holders change, and an unlisted client within it may have one. --roles-only ignores clients';
    omissions.push({ sentence, hides: 'clients' });
  }
  return { fails, gaps: omissions.map(omission => gapOf(omission, gate)) };
}

module.exports = { GATES, decide };
