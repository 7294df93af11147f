'use strict';

// What `diff` says of a random edit, against expanding every short id.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { assertAllSeen, checkInTurn, endings, joined, oneOf, pieces } = require('../support/arbitraries');
const { EVENTS, Model, gainsOfStrangers, namesUpTo, organisationIds } = require('../support/brute-force');
const { questionsIn } = require('../support/questions');
const { ScopeSet, patternMatch } = require('../support/subjects').main;

/** Calls `verify` for each edit, in which one of some `[roleId, scope]` is added or removed. */
function checkEdits(t, runs, grant, verify, files = fc.constant({})) {
  const { ask, read, write } = questionsIn(t);
  const grants = fc.array(grant, { minLength: 4, maxLength: 16, size: 'max' });
  return checkInTurn(
    runs,
    grants,
    fc.boolean(),
    files,
    (all, isAdded, { words = {}, oldWords = words, accepted = [] }) => {
      const [old, changed] = (isAdded ? [all.slice(1), all] : [all, all.slice(1)]).map(kept => {
        const scopesOf = roleId => kept.filter(([other]) => other === roleId).map(([, scope]) => scope);
        return [...new Set(kept.map(([roleId]) => roleId))].map(roleId => ({ roleId, scopes: scopesOf(roleId) }));
      });
      write({ old, changed, words, oldWords, accepted });
      const [before, after] = [
        new Model({ roles: old, policies: oldWords }),
        new Model({ roles: changed, policies: words }),
      ];
      // A way to sign in that has a role is taken to exist.
      const others = [
        ...SIGNED_IN,
        ...([...old, ...changed].some(({ roleId }) => roleId === 'login-identity:a/*') ? WITH_A : []),
        ...organisationIds(namesUpTo(3), [...old, ...changed]),
        'repo:github.com/c/c:branch:c',
      ];
      return verify({
        diff: (...args) =>
          ask(
            'diff',
            '@old',
            '@changed',
            '--roles-only',
            '--policies',
            '@words',
            '--old-policies',
            '@oldWords',
            ...args,
          ),
        changeTo: id => new ScopeSet(before.scopesOf(id)).diff(after.scopesOf(id)),
        gains: () => gainsOfStrangers(before, after, { repositories: REPOSITORIES, others }),
        accepted: () => read('accepted'),
      });
    },
  );
}

// Roles lead only to those under s, so that there is no cycle.
const scopeFrom = (...starts) =>
  joined(oneOf(...starts), pieces('ab', 1), oneOf('', '<..>', '<..>'), pieces('ab', 1), oneOf('', '', '*'));

test('if it finds no change or no gain, within any limits, then no id has one', async t => {
  const id = start => joined(oneOf(start), pieces('ab', 2), oneOf('', '*', '*'));
  const grant = fc.oneof(fc.tuple(id('r'), scopeFrom('x', 'y', 'assume:s')), fc.tuple(id('s'), scopeFrom('x', 'y')));
  const everyId = endings('abc*', 3).flatMap(ending => [`r${ending}`, `s${ending}`]);
  const seen = { quiet: 0, passed: 0, unlisted: 0 };
  await checkEdits(t, 1000, grant, async ({ diff, changeTo }) => {
    if ((await diff()).status === 0) {
      seen.quiet++;
      everyId.forEach(id => assert.deepEqual(changeTo(id), { gained: [], lost: [] }, id));
    }
    const { status, json } = await diff('--only-scopes', 'x', '--only-holders', 'ra', '--fail-on', 'gain');
    seen.unlisted += json.unlisted.length;
    if (status !== 1) {
      seen.passed++;
      for (const id of everyId.filter(id => id.startsWith('ra') && !id.endsWith('*'))) {
        assert.deepEqual(
          changeTo(id).gained.filter(scope => scope.startsWith('x')),
          [],
          id,
        );
      }
    }
  });
  assertAllSeen(seen);
});

const ending = joined(pieces('ab', 2), oneOf('*', '*', ':*', ':branch:*', ':branch:a', ':pull-request*', ...EVENTS));
const signIn = oneOf(
  'login-identity:*',
  'login-identity:a/*',
  'github-team:a*',
  'github-team:a/*',
  'github-org-admin:*',
);
const ORGANISATION = 'github.com/o/';
const publicId = fc.oneof(
  { weight: 3, arbitrary: joined(oneOf(`repo:${ORGANISATION}`), ending) },
  oneOf(`repo:${ORGANISATION}*`, `repo:${ORGANISATION}*`, 'repo:*', 're*', 'anonymous'),
  signIn,
);
const publicGrant = fc.oneof(
  fc.tuple(publicId, scopeFrom('x', 'assume:s')),
  fc.tuple(joined(oneOf('s'), ending), scopeFrom('x')),
);

const REPOSITORIES = namesUpTo(4).flatMap(name => [ORGANISATION + name, name]);
const ENDINGS = endings('ab', 3).map(name => `${name}c`);
// An id that a role names in full is a particular person's, so a stranger's goes on with a `c`.
const ACCOUNTS = endings('ab', 2).flatMap(name => [':', ':branch:', ...EVENTS].map(part => `${name}${part}c`));
const SIGNED_IN = ['github/9|c', 'mozilla-auth0/c'].map(account => `login-identity:${account}`);
const WITH_A = [...ENDINGS, ...ACCOUNTS].map(name => `login-identity:a/${name}`);

/** An id that is newly open has to be named, as an opening. A starred entry names a prefix's repositories in `onlyAs`. */
const isAccepted = ([id, scope, isOpened], accepted) =>
  accepted.some(({ roleId, onlyAs, acceptsOpening, scopes }) => {
    const [, parameter = null] = onlyAs ? (id.match(`^${onlyAs.replace('<..>', '(.*)')}$`) ?? []) : [];
    const covers = onlyAs ? parameter !== null : isOpened ? roleId === id : patternMatch(roleId, id);
    const filled = one => (roleId.endsWith('*') ? one.replace('<..>', parameter ?? id.slice(roleId.length - 1)) : one);
    return (
      covers &&
      (acceptsOpening || !isOpened) &&
      scopes.some(one => patternMatch(one, scope) || patternMatch(filled(one), scope))
    );
  });

const policyKey = fc.oneof(
  joined(oneOf(ORGANISATION), oneOf('a', 'b'), pieces('ab', 1), oneOf('', '*')),
  oneOf(`${ORGANISATION}*`, '*'),
);
const policies = fc.dictionary(policyKey, oneOf('public', 'public_restricted', 'collaborators'), { maxKeys: 4 });
const acceptedScope = fc.oneof(scopeFrom('x', 'assume:s'), oneOf('x*', 'assume:*', '*'));
const acceptedEntry = fc.record({ roleId: publicId, scopes: fc.array(acceptedScope, { maxLength: 3 }) });
const gateFiles = fc.record(
  { words: policies, oldWords: policies, accepted: fc.array(acceptedEntry, { maxLength: 5 }) },
  { requiredKeys: ['words', 'accepted'] },
);

test('the gate names a role of every stranger with a gain that is not accepted, and no role without one', async t => {
  const seen = { failed: 0, allAccepted: 0, partlyAccepted: 0, particular: 0, opened: 0, parameters: 0, signIns: 0 };
  async function verify({ diff, gains: findGains, accepted }) {
    const gate = (...args) => diff('--fail-on', 'strangers', '--accepted', '@accepted', ...args);
    const { status, json } = await gate();
    // The short keys are often one slip from another repository, and then nothing passes.
    fc.pre(!json.unchecked.some(sentence => sentence.includes('may be meant for')));
    const [gains, given] = [findGains(), accepted()];
    const unaccepted = gains.filter(gain => !isAccepted(gain, given));
    for (const [expected, named] of [
      [gains, json.strangerGains],
      [unaccepted, json.unaccepted],
    ]) {
      const unnamed = expected.filter(([id]) => !named.some(({ roleId }) => patternMatch(roleId, id)));
      const needless = named.filter(({ roleId }) => !expected.some(([id]) => patternMatch(roleId, id)));
      assert.deepEqual({ unnamed, needless }, { unnamed: [], needless: [] });
    }
    assert.equal(status, Number(json.unaccepted.length > 0));

    // An update accepts the rest, with nothing that is not gained, and leaves nothing for a second one.
    await gate('--update-accepted');
    const updated = accepted();
    const isNew = ({ roleId, onlyAs, acceptsOpening }, scope) =>
      onlyAs || acceptsOpening || !given.some(one => one.roleId === roleId && one.scopes.includes(scope));
    const added = updated.flatMap(entry =>
      entry.scopes.filter(scope => isNew(entry, scope)).map(scope => ({ ...entry, scopes: [scope] })),
    );
    const left = gains.filter(gain => !isAccepted(gain, updated));
    const spare = added.filter(entry => !unaccepted.some(gain => isAccepted(gain, [entry])));
    assert.deepEqual([left, spare, (await gate()).status], [[], [], 0]);

    seen.failed += status;
    seen.allAccepted += Number(gains.length > 0 && status === 0);
    seen.partlyAccepted += Number(status === 1 && unaccepted.length < gains.length);
    seen.particular += json.strangerGains.filter(({ onlyAs }) => onlyAs !== null).length;
    seen.opened += json.policyEdits.length;
    seen.parameters += Number(added.some(({ roleId, scopes }) => roleId.endsWith('*') && /<..>/.test(scopes)));
    seen.signIns += json.strangers.filter(roleId => /^(login|github)-/.test(roleId)).length;
  }
  await checkEdits(t, 1500, publicGrant, verify, gateFiles);
  assertAllSeen(seen);
});

test('a limit on holders never passes what strangers gain along with such a holder', async t => {
  const holders = endings('ab', 2).flatMap(name => ['', ...EVENTS].map(event => `sa${name}${event}`));
  const seen = { leaks: 0, passes: 0 };
  await checkEdits(t, 700, publicGrant, async ({ diff, changeTo, gains }) => {
    const { status } = await diff('--fail-on', 'strangers', '--only-holders', 'sa');
    const within = new Set(holders.flatMap(id => changeTo(id).gained));
    const leak = gains().find(([, scope]) => within.has(scope));
    assert.ok(status === 1 || leak === undefined, String(leak));
    seen.leaks += Number(leak !== undefined);
    seen.passes += Number(status === 0);
  });
  assertAllSeen(seen);
});
