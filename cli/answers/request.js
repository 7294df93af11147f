'use strict';

// The answer of `check` for the scopes of one request, and the chains of roles through which a holder has them.

/** @import { Explanation, RoleResolver, ScopeExpression } from '../../index.js' */
/** @import { Holder, Subject } from '../deployment/holder.js' */
/** @import { Settings } from '../options/settings.js' */

const { patternMatch, removeGivenScopes, satisfiesExpression, scopesSatisfying } = require('../../index.js');
const { addedFor, verdictOf } = require('../deployment/holder.js');
const { orStronger } = require('../roles/stronger.js');
const { asWritten } = require('../tasks/fields.js');
const { adviser } = require('./advice/index.js');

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

/**
 * @param {ScopeExpression} required
 * @param {Subject & { holder: Holder }} subject
 * @param {Settings} settings
 */
async function checkRequest(required, subject, { anonymousScopes }) {
  const { holder, deployment, resolver, report } = subject;
  const held = [...holder.scopes, ...addedFor(required, anonymousScopes)];
  const expanded = resolver.expand(held);
  const missing = removeGivenScopes(expanded, required);
  if (missing !== null && satisfiesExpression(expanded, orStronger(missing))) {
    report.note(
      'the answer is about the scopes as typed. The holder has a higher priority or read-write access, which the service would take in their place',
    );
  }
  return {
    granted: verdictOf(missing === null, holder, subject),
    missing,
    chains: chainsFor(resolver, held, scopesSatisfying(expanded, required) ?? []),
    advice: missing === null ? null : await adviser(subject, holder.scopes)(missing, { ...holder, expanded }),
    holder: holder.label,
    rolesRead: deployment !== null,
  };
}

/** @typedef {Awaited<ReturnType<typeof checkRequest>>} RequestAnswer */

module.exports = { chainsFor, checkRequest };
