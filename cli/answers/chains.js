'use strict';

// The chains of roles through which a holder has some scopes.

/** @import { Explanation, RoleResolver } from '../../index.js' */

const { patternMatch } = require('../../index.js');
const { asWritten } = require('../tasks/references.js');

/** @typedef {Explanation & { scope: string }} Chain */

/** Finding a chain takes time. With more scopes than this, a chain is reused for the next scope if it grants that too. */
const MOST_SEPARATE_CHAINS = 100;

/**
 * @param {RoleResolver} resolver
 * @param {string[]} held
 * @param {string[]} scopes sorted
 * @returns {Chain[]}
 */
function chainsFor(resolver, held, scopes) {
  const mayShare = scopes.length > MOST_SEPARATE_CHAINS;
  /** @type {Explanation | null} */
  let chain = null;
  return scopes.flatMap(scope => {
    if (!mayShare || chain === null || !patternMatch(chain.steps.at(-1)?.granted ?? chain.held, scope)) {
      chain = resolver.explain(held, scope);
    }
    return chain ? [{ scope: asWritten(scope), ...chain }] : [];
  });
}

module.exports = { chainsFor };
