'use strict';

// What the advice has to say of a grant that starts a hook.

/** @import { Subject } from '../../deployment/holder.js' */
/** @import { World } from '../../roles/world.js' */

const { remembered } = require('../../common/collections.js');
const { withParameterSign } = require('../../common/scopes.js');
const { FROM_GITHUB } = require('../../roles/hooks.js');

/**
 * @param {{ scopes: string[], roleId: string }} holder
 * @param {Subject} subject
 * @param {World} world
 */
function hookAdviser({ scopes, roleId: id }, { deployment, resolver }, world) {
  const now = world.can([{ id, scopes: resolver.expand(scopes) }]);
  const gainsWith = remembered(starts =>
    world
      .can([{ id, scopes: JSON.parse(starts) }])
      .gainsOver([now])
      .map(hook => ({ roleId: withParameterSign(hook.id), scopes: hook.gained.map(withParameterSign) })),
  );

  /**
   * What the holder would newly reach through hooks; `null` if the scopes start one, and its role was not read.
   * @param {string[]} granted
   */
  function reachedWith(granted) {
    const starts = world.graph.linksOf({ id, scopes: resolver.expand(granted) }).map(({ scope }) => scope);
    return starts.length === 0 ? [] : deployment && gainsWith(JSON.stringify(starts));
  }

  /**
   * The older scope that the holder has for the same hook, and the role that lists it.
   * @param {string} needed
   */
  function replacedBy(needed) {
    const chain = needed.startsWith(FROM_GITHUB) && resolver.explain(scopes, needed.replace('github:', 'hooks:'));
    const { roleId = null, granted = chain ? chain.held : '' } = (chain && chain.steps.at(-1)) || {};
    return granted.startsWith('hooks:trigger-hook:') ? [{ scope: granted, roleId }] : [];
  }
  return { reachedWith, replacedBy };
}

module.exports = { hookAdviser };
