'use strict';

// The answer of `check` for the scopes of one request.

/** @import { ScopeExpression } from '../../index.js' */
/** @import { Report } from '../common/report.js' */
/** @import { Holder, Subject } from '../deployment/holder.js' */
/** @import { Settings } from '../options/settings.js' */

const { removeGivenScopes, satisfiesExpression, scopesSatisfying } = require('../../index.js');
const { verdictOf } = require('../deployment/holder.js');
const { Adviser } = require('./advice/index.js');
const { orStronger } = require('./advice/least.js');
const { chainsFor } = require('./chains.js');

/**
 * @param {ScopeExpression} required
 * @param {Subject & { holder: Holder }} subject
 * @param {Settings} settings
 * @param {Report} report
 */
function checkRequest(required, subject, { anonymousScopes, policies }, report) {
  const { holder, deployment, resolver } = subject;
  const held = [...holder.scopes, ...anonymousScopes];
  const expanded = resolver.expand(held);
  const missing = removeGivenScopes(expanded, required);
  if (missing !== null && satisfiesExpression(expanded, orStronger(missing))) {
    report.note(
      'the answer is about the scopes as typed. The holder has a higher priority or read-write access, which the service would take in their place',
    );
  }
  return {
    granted: verdictOf(missing === null, subject),
    missing,
    chains: chainsFor(resolver, held, scopesSatisfying(expanded, required) ?? []),
    advice:
      missing === null ? null : new Adviser(subject, holder.scopes, policies).advise(missing, { ...holder, expanded }),
    holder: holder.label,
    rolesRead: deployment !== null,
  };
}

/** @typedef {ReturnType<typeof checkRequest>} RequestAnswer */

module.exports = { checkRequest };
