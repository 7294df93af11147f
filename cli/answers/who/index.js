'use strict';

// The answer of `who`: who has something, which role gives it to each, and who else can do the same.

/** @import { ScopeExpression } from '../../../index.js' */
/** @import { Deployment } from '../../deployment/index.js' */
/** @import { Entry } from '../../input/listing.js' */
/** @import { Settings } from '../../options/settings.js' */
/** @import { Ability } from '../../roles/ability.js' */
/** @import { Holding } from './grants.js' */

const { distinct, without } = require('../../common/collections.js');
const { ASSUME, isStarred, withParameterSign } = require('../../common/scopes.js');
const { marksOf } = require('../../deployment/clients.js');
const { addedFor } = require('../../deployment/holder.js');
const { bindingsFor } = require('../../deployment/hooks.js');
const { CHAINS_CUT } = require('../../roles/hooks.js');
const { anyMatchOf } = require('../../roles/matches.js');
const { openRolesOf } = require('../../roles/open-roles.js');
const { worldsOf } = require('../../roles/world.js');
const { grantFinder } = require('./grants.js');
const { describeOthers } = require('./others.js');
const { besideAnonymous, testsFor } = require('./question.js');

/**
 * A role or a client that can do it.
 * @typedef {object} Able
 * @property {string} [roleId]
 * @property {string} [clientId]
 * @property {string[]} held unexpanded
 * @property {string[]} expanded
 * @property {string[]} marks
 * @property {NonNullable<ReturnType<Ability['how']>>} how
 * @property {Able['how'] | null} ofMatch for a starred role, how every id that it matches can
 */

/**
 * A starred role has two parts: what every matching id has, and what only some have.
 * @param {Able} holder
 * @param {Holding | null} match
 * @returns {{ matching: 'every' | 'some' | null, holding: Holding }[]}
 */
function partsOfHolder({ roleId = '', held, expanded, how }, match) {
  const rest = { held, expanded, scopes: without(how.scopes, match?.scopes ?? []) };
  if (match === null) {
    return [{ matching: isStarred(roleId) ? 'some' : null, holding: rest }];
  }
  const every = { matching: /** @type {const} */ ('every'), holding: match };
  return rest.scopes.length > 0 ? [every, { matching: 'some', holding: rest }] : [every];
}

/**
 * @param {{ required: ScopeExpression, prefix: string | null, clients: Entry[] }} question
 * @param {Deployment} deployment
 * @param {Settings} settings
 */
async function answerWho({ required, prefix, clients }, deployment, { trust, anonymousScopes, source, flags, report }) {
  const { roles, resolver } = deployment;
  const tests = testsFor(required, prefix);
  const [world] = worldsOf([{ ...deployment, ...trust }], tests.scopes);
  const added = addedFor(required, anonymousScopes);
  const ofAnonymous = resolver.expand(added);
  const everyone = tests.has(ofAnonymous) !== undefined;
  const thing = besideAnonymous(tests, ofAnonymous);
  const heldAs = (/** @type {string} */ id) => [ASSUME + id, ...(everyone ? [] : added)];
  const howAs = (/** @type {string} */ id) => world.can([world.actor(id)]).how(thing);

  /** @type {Able[]} */
  const able = [
    ...[...roles.keys()].sort().flatMap(roleId => {
      const how = howAs(roleId);
      const ofMatch = how && isStarred(roleId) ? howAs(anyMatchOf(roleId)) : null;
      return how ? { roleId, held: heldAs(roleId), expanded: world.actor(roleId).scopes, marks: [], how, ofMatch } : [];
    }),
    ...clients
      .toSorted((a, b) => (a.id < b.id ? -1 : 1))
      .flatMap(client => {
        const held = [...client.scopes, ...added];
        const expanded = resolver.expand(held);
        const how = world.can([{ id: '', scopes: expanded }]).how(thing);
        return how ? { clientId: client.id, held, expanded, marks: marksOf(client), how, ofMatch: null } : [];
      }),
  ];
  const found = able.filter(({ how }) => how.by === 'held');

  const bindings = await bindingsFor(thing, world, deployment.source, source);
  const everyStranger = world.strangers(bindings).filter(({ roleIds }) => roleIds.length > 0);
  const certain = everyStranger.filter(({ isCertain }) => isCertain);
  const strangers = certain.flatMap(one => {
    const scopes = thing.has(one.scopes);
    return scopes ? { ...one, scopes } : [];
  });
  const openRoles = openRolesOf(strangers, roleId => thing.has(world.actor(anyMatchOf(roleId)).scopes));
  const possible = everyStranger.flatMap(one => {
    const how = one.isCertain ? null : howAs(one.id);
    return how && how.by !== 'hook' ? { ...one, scopes: how.scopes } : [];
  });
  const context = { roles, world, thing, strangers: certain };
  const otherWays = everyone && prefix === null ? null : describeOthers(without(able, found), context);
  report.leaveOut(world.graph.isCut ? CHAINS_CUT : null, 'hooks');

  const grantsOf = grantFinder(deployment, prefix === null || Boolean(flags.all));
  const holders = found.flatMap(holder => {
    const { roleId, clientId, expanded, marks, ofMatch } = holder;
    const id = anyMatchOf(roleId ?? '');
    const match =
      ofMatch?.by === 'held' ? { held: heldAs(id), expanded: world.actor(id).scopes, scopes: ofMatch.scopes } : null;
    const administrator = world.isAdministrator(roleId ?? clientId ?? '', expanded);
    return partsOfHolder(holder, match).map(({ matching, holding }) => {
      return { roleId, clientId, matching, administrator, marks, grants: grantsOf(holding, roleId) };
    });
  });
  const holdings = found.map(({ roleId, clientId, how, ofMatch }) => {
    const everyMatch = ofMatch?.by === 'held' ? ofMatch.scopes.map(withParameterSign) : undefined;
    return { roleId, clientId, scopes: how.scopes, everyMatch };
  });
  return {
    roles: found.flatMap(({ roleId }) => roleId ?? []),
    clients: found.flatMap(({ clientId }) => clientId ?? []),
    ...(prefix !== null && { holdings }),
    strangers: distinct(openRoles.map(({ roleId }) => roleId)),
    everyone,
    openRoles,
    mayBeOpen: openRolesOf(possible),
    holders,
    others: otherWays?.others ?? [],
    otherStrangers: otherWays?.otherStrangers ?? [],
    ...world.describe([...strangers, ...(otherWays?.strangers ?? []), ...possible]),
  };
}

module.exports = { answerWho };
