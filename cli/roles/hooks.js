'use strict';

// Hooks, as roles and scopes name them.

const { canBeCompleted } = require('../common/scopes.js');

/** A hook's task is created with this role, followed by `<hookGroupId>/<hookId>`. */
const HOOK_ROLE = 'hook-id:';
const HOOK_ID = /^[\w-]+\/[\w/-]+$/;

/** Each starts the hook that follows it. The last two return a token that does. */
const STARTS_HOOK = ['hooks:trigger-hook:', 'hooks:get-trigger-token:', 'hooks:reset-trigger-token:'];
/** This does too, but only from a `.taskcluster.yml`. */
const FROM_GITHUB = 'github:trigger-hook:';

/** @param {string} id or a wildcard */
const canBeHook = id => canBeCompleted(id, HOOK_ID, 'a/a');

module.exports = { FROM_GITHUB, HOOK_ROLE, STARTS_HOOK, canBeHook };
