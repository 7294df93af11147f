'use strict';

// Gathers the refusals of each holder, so that a log with many gets one piece of advice for each holder.

/** @import { Advice } from './advice/index.js' */
/** @import { Diagnosis } from './diagnosis.js' */

const { groupsOf } = require('../common/collections.js');
const { normalized } = require('../common/scopes.js');

/** @param {Diagnosis} diagnosis */
const holderKeyOf = ({ clientId, held, origin }) => JSON.stringify([clientId, held, origin]);

/** @param {Diagnosis} diagnosis */
const requestKeyOf = ({ missing, required }) => JSON.stringify([missing, required]);

/**
 * The advice on several refusals of one holder, as one: all their scopes, and the roles that would settle them all.
 * @param {Advice[]} advices
 * @returns {Advice}
 */
function joinAdvice(advices) {
  const [first] = advices;
  const roles = first.roles?.filter(role =>
    advices.every(({ roles }) => roles?.some(other => other.roleId === role.roleId && other.enough === role.enough)),
  );
  return {
    ...first,
    grant: normalized(advices.flatMap(advice => advice.grant)),
    lasting: normalized(advices.flatMap(advice => advice.lasting)),
    requestedWildcards: normalized(advices.flatMap(advice => advice.requestedWildcards)),
    closest: advices.flatMap(advice => advice.closest),
    roles: roles ?? null,
    signIn: advices.every(({ signIn }) => signIn === first.signIn) ? first.signIn : null,
  };
}

/**
 * `requests` has one diagnosis for each different request.
 * @param {Diagnosis[]} all
 * @param {boolean} keepsRequestsApart
 */
const refusalsByHolder = (all, keepsRequestsApart) =>
  groupsOf(all, one => holderKeyOf(one) + (keepsRequestsApart ? requestKeyOf(one) : '')).map(diagnoses => {
    const requests = groupsOf(diagnoses, requestKeyOf).map(([first]) => first);
    const advices = requests.flatMap(({ advice }) => advice ?? []);
    return { diagnoses, requests, advice: advices.length > 0 ? joinAdvice(advices) : null };
  });

/** @typedef {ReturnType<typeof refusalsByHolder>[number]} HolderRefusals */

module.exports = { refusalsByHolder };
