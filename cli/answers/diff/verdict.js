'use strict';

// The exit code of `diff`.

/** @import { Gap } from '../../common/report.js' */
/** @import { Sides } from '../../deployment/sides.js' */
/** @import { Change } from './changes.js' */
/** @import { Limited } from './limits.js' */

/** @type {Record<string, (change: Change) => boolean>} What fails each --fail-on. */
const GATES = {
  change: () => true,
  gain: ({ gained, isRevived }) => gained.length > 0 || isRevived,
  strangers: ({ kind, gained }) => kind === 'strangers' && gained.length > 0,
  never: () => false,
};

/** Which exit code an omission turns into 2. */
const [NEITHER, ZERO, EITHER] = /** @type {const} */ (['none', 'yes', 'any']);

// prettier-ignore
const OMISSIONS = {
  //                no gate   strangers  other gates
  rolesAbsent:     [ZERO,     EITHER,    EITHER],  // OLD has no roles, and NEW has some
  rolesInPart:     [NEITHER,  EITHER,    EITHER],  // OLD has only what tc-admin manages, or one role
  skipped:         [NEITHER,  EITHER,    EITHER],  // a file or a resource was passed over
  clientsRefused:  [EITHER,   NEITHER,   EITHER],  // the deployment does not list clients, and NEW may edit some
  clientsAbsent:   [ZERO,     NEITHER,   EITHER],  // OLD has no clients, and NEW has some
  clientsInPart:   [NEITHER,  NEITHER,   EITHER],  // OLD has only some clients, and NEW may edit some
  clientsUnedited: [NEITHER,  NEITHER,   NEITHER], // any of those three, where NEW edits no client
  clientInLimit:   [NEITHER,  NEITHER,   ZERO],    // an unseen client within --only-holders may have a role that fails
  singleFiles:     [NEITHER,  NEITHER,   NEITHER],
  rolesOnly:       [NEITHER,  NEITHER,   NEITHER],
  unusedLimit:     [NEITHER,  NEITHER,   NEITHER], // nothing starts with a limit
  listAsLimit:     [EITHER,   EITHER,    EITHER],  // the same, where the limit has a comma or a space
};

/** @typedef {{ cause: keyof typeof OMISSIONS, sentence: string }} Omission */

/**
 * Exit 1 if it `fails`, and else 0, unless one of the gaps overturns that.
 * @param {Sides} sides
 * @param {Change[]} changes all of them
 * @param {Limited} limited
 * @param {string | null} failOn without it, any change fails, whatever the limits
 * @returns {{ fails: boolean, gaps: Gap[] }}
 */
function decide(sides, changes, limited, failOn) {
  const fails = failOn === null ? changes.length > 0 : limited.changes.some(GATES[failOn]);
  const omissions = [...limited.omissions, ...sides.omissions];
  const column = failOn === null ? 0 : failOn === 'strangers' ? 1 : 2;

  const mayHideClient = sides.unseenClients === 'refused' || limited.isForUnseenClients;
  if (column === 2 && !fails && mayHideClient && limited.ofEveryHolder.some(GATES[String(failOn)])) {
    const sentence =
      'roles outside --only-holders change, and an unlisted client within it may have one. --roles-only ignores clients';
    omissions.push({ cause: 'clientInLimit', sentence });
  }
  return { fails, gaps: omissions.map(({ cause, sentence }) => ({ sentence, overturns: OMISSIONS[cause][column] })) };
}

module.exports = { GATES, decide };
