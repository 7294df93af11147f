'use strict';

// Prints what to do about missing scopes: the least to grant, where to put it, and then the other ways out.

/** @import { Advice } from '../answers/advice/index.js' */
/** @import { View } from '../main.js' */

const { distinct, distinctValues, without } = require('../common/collections.js');
const { counted, marked, someOf } = require('../common/messages.js');
const { ASSUME, PULL_REQUESTS, isStarred } = require('../common/scopes.js');
const { OPEN_PULL_REQUESTS, holderName, printFolded, printStep } = require('./parts.js');
const { print, printHeading, printPair, say } = require('./terminal.js');

const SHOWN = 5;

/** People do mend a task by choosing another pool or cache. They do not by reading another secret. */
const POOL_OR_CACHE = /^queue:(?:create-task:(?!project:)|claim-work:)|^(?:generic|docker)-worker:/;

/** What to say for each kind of id that strangers can have. If several apply, the first is said. */
const CONDITIONS = /** @type {const} */ ([
  [/^anonymous$/, 'Anyone could use it, even without credentials.'],
  [/^login-identity:/, 'Anyone who signs in could use it.'],
  [/^github-/, 'Anyone who creates a GitHub organisation and signs in could use it.'],
  [/^repo:.*:pull-request/, "If the repository runs anyone's pull requests, anyone could use it."],
  [/^repo:/, 'Anyone who adds a repository of their own could use it.'],
]);

/**
 * @param {string} heading
 * @param {string[]} scopes
 * @param {'green' | 'yellow'} style
 */
function printScopes(heading, scopes, style) {
  if (scopes.length > 0) {
    printHeading(heading);
    scopes.forEach(scope => print(`  ${scope}`, style));
  }
}

/**
 * @param {Advice['reaches']} reaches
 * @param {View} view
 */
function printReach(reaches, { all }) {
  const most = all ? Infinity : SHOWN;
  if (reaches === null) {
    say('  That starts a hook, and so reaches all that the role of the hook has.', 'yellow');
  } else if (reaches.length > 0) {
    say('  That starts a hook, through which the holder would newly reach:', 'yellow');
  }
  printFolded(reaches ?? [], { most, noun: 'hook', indent: '    ' }, ({ roleId, scopes }) => {
    print(`    role ${roleId}`);
    // Any one of them may be the secret.
    scopes.forEach(scope => print(`      ${scope}`, 'yellow'));
  });
}

/** @param {Advice['grantTo'][number]} place */
function printWhoElseGetsIt(place) {
  const { roleId = '', origins, steps, untrusted } = place;
  if (isStarred(roleId)) {
    say('    Every id that its * matches would get it.', 'yellow');
  }
  const open = without(origins, untrusted);
  const [form, condition] = CONDITIONS.find(([one]) => open.some(id => one.test(id))) ?? [];
  const ids = open.filter(id => form?.test(id));
  const exchange = steps[0]?.exchange;
  if (exchange) {
    const who = exchange === PULL_REQUESTS ? 'Anyone who opens a pull request can' : 'Strangers may be able to';
    say(`    ${who} start a hook that has this role, and then anyone could use it.`, 'yellow');
  } else if (ids.length > 0) {
    const holders = ids.includes(roleId) ? '' : `This role is held by ${someOf(ids)}. `;
    say(`    ${steps.length > 0 ? 'Strangers can start a hook that has this role. ' : holders}${condition}`, 'yellow');
  }
  for (const id of without(origins, open)) {
    say(`    Whoever holds ${ASSUME}${id}, which is untrusted, could use it.`, 'yellow');
  }
  steps.forEach(step => printStep(step, '      '));
  if (place.assumesOpenPullRequests && ids[0].startsWith('repo:')) {
    say(`    ${OPEN_PULL_REQUESTS}`, 'dim');
  }
}

/** @param {Advice['grantTo'][number]} place */
function printPlace(place) {
  const remark = place.exists === null ? ' (create it, if it does not exist)' : place.exists ? '' : ' (as a new role)';
  print(`  ${holderName(place)}${remark}`);
  printWhoElseGetsIt(place);
}

/**
 * @param {Advice['meant'][number]} meant
 * @param {View} view
 */
function printMeant(meant, view) {
  const { was, roleId, listed, expanded } = meant;
  const scopes = counted(listed, 'scope') + (expanded > listed ? `, ${expanded} once expanded` : '');
  printHeading('The likely cause is that this role has what is missing, under another id:');
  print(`  role ${was}`, 'green');
  say(
    `Renaming it would bring all that it has: ${scopes}. If nothing uses the old id, and all of that is meant, rename it to:`,
  );
  print(`  role ${roleId}`);
  printWhoElseGetsIt(meant);
  printReach(meant.reaches, view);
}

/** @param {Advice} advice */
function printPlaces({ grantTo: places, wider, replaces, isTask, hasNoCredentials }) {
  printHeading(places.length > 1 && !isTask ? 'Add it to one of:' : 'Add it to:');
  if (isTask) {
    say("  the task's scopes, and the role of whoever creates the task, if that lacks it.");
    if (places.length > 0) {
      say('  The task and its creator both assume the role below, so adding it there is enough:');
    }
  } else if (places.length === 0 && hasNoCredentials) {
    say("  a client, if none has it yet. Then make the request with that client's credentials.");
  } else if (places.length === 0) {
    say('  the client or the role whose scopes the request uses. The command cannot tell which that is.');
  }
  places.forEach(printPlace);
  for (const { scope, roleId } of replaces) {
    printHeading(`Replace this older scope with it${roleId === null ? '' : `, in role ${roleId}`}:`);
    print(`  ${scope}`, 'yellow');
    say('  That one also lets tasks start the hook with a forged event. Keep it only if something else needs it.');
  }
  if (wider.length > 0) {
    printHeading('That works for this one id. The wider place, for others of the same event too, is:');
    wider.forEach(printPlace);
  }
}

/** @param {NonNullable<Advice['roles']>[number]} role */
function printOffered({ roleId, administrator, enough, more, wildcards, throughHooks }) {
  const name = `  ${marked(roleId, administrator ? ['administrator'] : [])}`;
  const brings = [
    `brings ${counted(more, 'more scope')}`,
    wildcards > 0 && `with ${counted(wildcards, 'wildcard')}`,
    throughHooks > 0 && `and reaches ${throughHooks} through hooks`,
  ]
    .filter(Boolean)
    .join(', ');
  printPair(enough ? `${name},` : name, enough ? `of which ${enough} is enough, and ${brings}` : brings);
}

/**
 * @param {Advice} advice
 * @param {View} view
 */
function printOtherWays({ closest, roles }, { all }) {
  const most = all ? Infinity : SHOWN;
  const changes = distinctValues(closest.flatMap(({ instead, needs }) => (instead ? { instead, needs } : [])));
  if (changes.length > 0) {
    printHeading('The request could also be changed, since this is allowed already:');
    printFolded(changes, { most, noun: 'scope' }, ({ instead, needs }) =>
      printPair(`  ${instead}`, `in place of ${needs}`),
    );
  }

  const near = closest.filter(one => one.instead === undefined && POOL_OR_CACHE.test(one.needed));
  if (near.length > 0) {
    printHeading('Is it the wrong pool or cache? This is the nearest that is held:');
    printFolded(distinct(near.map(({ scope }) => scope)), { most, noun: 'scope' }, scope => print(`  ${scope}`));
  }

  const offered = (roles ?? []).filter(({ isSuggested }) => all || isSuggested);
  if (offered.length > 0) {
    printHeading('Roles that would grant it, along with their other scopes:');
    printFolded(offered, { most, noun: 'role' }, printOffered);
  }
}

/**
 * @param {Advice} advice
 * @param {View} view
 */
function printAdvice(advice, view) {
  const { grant, lasting, requestedWildcards, signIn } = advice;
  advice.meant.forEach(meant => printMeant(meant, view));
  printScopes('The least to grant:', grant, 'green');
  printScopes(
    'The request asks for a wildcard. Have it ask for less if you can, since a grant gives all that this covers:',
    requestedWildcards,
    'yellow',
  );
  if ([...grant, ...requestedWildcards].some(scope => scope.startsWith(ASSUME))) {
    say('  An assume: scope also grants everything that its role has.', 'yellow');
  }
  printReach(advice.reaches, view);
  if (grant.length + requestedWildcards.length > 0) {
    printPlaces(advice);
  }
  if (signIn !== null) {
    printHeading(`Or just sign in: role ${signIn} gives it to whoever does.`, 'green');
  }
  printScopes(
    'This is wider, and would last past the next push. Check what else it covers:',
    without(lasting, grant),
    'yellow',
  );
  printReach(advice.lastingReaches, view);
  printOtherWays(advice, view);
}

module.exports = { printAdvice, printOtherWays };
