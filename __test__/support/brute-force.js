'use strict';

// What strangers can do, found by trying every short id. It shares nothing with the command but the resolver.

const { endings } = require('./arbitraries');
const { RoleResolver, ScopeSet, patternMatch } = require('./subjects').main;

const EVENTS = [':pull-request', ':pull-request-untrusted'];
const STARTS = ['hooks:trigger-hook:', 'hooks:get-trigger-token:', 'hooks:reset-trigger-token:'];
const FROM_GITHUB = 'github:trigger-hook:';

/** `[roleId, scope]` pairs as roles. Without a star, a role would keep the `<..>` as plain text. */
function rolesGranting(grants) {
  const scopesOf = id =>
    grants.filter(([other]) => other === id).map(([, scope]) => (id.endsWith('*') ? scope : scope.replace('<..>', '')));
  return [...new Set(grants.map(([id]) => id))].map(roleId => ({ roleId, scopes: scopesOf(roleId) }));
}

/** Every short name. Those with a `c` are the ones that no role or policy mentions. */
const namesUpTo = length => endings('ab', length).flatMap(name => [name, `${name}c`]);

/** The ids that a stranger's pull request may get: both if the repository has no policy. */
function pullRequestIds(repository, policies) {
  const name = repository.toLowerCase();
  const keys = Object.keys(policies).filter(key => patternMatch(key.toLowerCase(), name));
  const [key] = keys.sort((a, b) => a.endsWith('*') - b.endsWith('*') || b.length - a.length);
  const events = { public: [EVENTS[0]], public_restricted: [EVENTS[1]], undefined: EVENTS }[policies[key]] ?? [];
  return events.map(event => `repo:${repository}${event}`);
}

const [MAY, CERTAIN] = [1, 2];
const WORDS = ['a', 'b', 'z'];
const pairsOf = (first, second) => first.flatMap(one => second.map(other => [one, other]));
const POOLS = pairsOf([...WORDS, 'az'], [...WORDS, 'az']);
const routesOf = length => (length === 0 ? [[]] : pairsOf(routesOf(length - 1), WORDS).map(pair => pair.flat()));
const ROUTES = [1, 2, 3, 4].flatMap(routesOf).map(words => words.join('.'));

/** As AMQP matches the words of a routing key. */
function matchesKey([first, ...rest], key) {
  if (first === '#') {
    return matchesKey(rest, key) || (key.length > 0 && matchesKey([first, ...rest], key.slice(1)));
  }
  return first === undefined || key.length === 0
    ? first === key[0]
    : (first === '*' || first === key[0]) && matchesKey(rest, key.slice(1));
}

/** How surely someone with these scopes can create a task whose keys match, or 0. No one chooses a task's worker. */
function surenessOfMessage(scopes, isRepository, { exchange, pattern }) {
  const may = scope => scopes.some(held => patternMatch(held, `queue:${scope}`));
  const pools = POOLS.filter(pool => may(`create-task:low:${pool.join('/')}`));
  const schedulers = WORDS.filter(id => may(`scheduler-id:${id}`));
  const routes = [...ROUTES.filter(route => may(`route:${route}`)), ...(isRepository ? ['checks'] : [])];
  const keysOn = worker =>
    pairsOf(pools, schedulers).flatMap(([pool, scheduler]) =>
      exchange.startsWith('task-group-')
        ? [['primary', 'id', scheduler, '_']]
        : [['primary', 'id', '0', ...worker, ...pool, scheduler, 'id', '_']],
    );
  const routeKeys = pools.length === 0 || exchange.startsWith('task-group-') ? [] : routes;
  const anyMatches = keys => keys.some(key => matchesKey(pattern.split('.'), key));
  if (anyMatches([...keysOn(['z', 'z']), ...routeKeys.map(route => ['route', ...route.split('.')])])) {
    return CERTAIN;
  }
  return anyMatches(pairsOf(WORDS, WORDS).flatMap(keysOn)) ? MAY : 0;
}

class Model {
  #resolver;
  #hooks;
  #started = new Map();

  /** `hooks` are all the ids to try, `bound` those that fire for pull requests, and `queued` the bindings to the queue. */
  constructor({ roles, policies = {}, bound = [], queued = [] }, hooks = []) {
    this.#resolver = new RoleResolver(roles);
    this.#hooks = hooks;
    Object.assign(this, { policies, bound, queued });
  }

  scopesOf(...ids) {
    return this.#resolver.expand(ids.map(id => `assume:${id}`));
  }

  /** The role ids of the hooks that one scope starts, without going through another. */
  startedWith(scope, id) {
    const actions = id.startsWith('repo:') ? [...STARTS, FROM_GITHUB] : STARTS;
    const key = `${actions.length} ${scope}`;
    if (!this.#started.has(key)) {
      const hooks = this.#hooks.filter(hook => actions.some(action => patternMatch(scope, action + hook)));
      this.#started.set(
        key,
        hooks.map(hook => `hook-id:${hook}`),
      );
    }
    return this.#started.get(key);
  }

  /** Those hooks, and all that they lead to. */
  following(first) {
    const hooks = new Set(first);
    hooks.forEach(hook =>
      this.scopesOf(hook).forEach(scope => this.startedWith(scope, hook).forEach(id => hooks.add(id))),
    );
    return [...hooks];
  }

  /** How surely an id starts each hook by messages from the queue. A chain is as sure as its weakest link. */
  startedByMessages(first) {
    const started = new Map();
    const follow = (id, soFar) =>
      this.queued.forEach(binding => {
        const own = surenessOfMessage(this.scopesOf(id, 'anonymous'), id.startsWith('repo:'), binding);
        const [hook, sureness] = [`hook-id:${binding.hook}`, Math.min(soFar, own)];
        if (sureness > (started.get(hook) ?? 0)) {
          started.set(hook, sureness);
          follow(hook, sureness);
        }
      });
    follow(first, CERTAIN);
    return started;
  }

  /** The hooks that an id can start with its own scopes, or as anyone can. */
  hooksOf(id) {
    const started = [id, 'anonymous'].flatMap(one => this.scopesOf(one).flatMap(scope => this.startedWith(scope, one)));
    return this.following([...started, ...this.bound.map(hook => `hook-id:${hook}`)]);
  }
}

/** Each stranger of the new side, with the ids that the same person certainly had before. */
function strangersIn(before, after, { repositories, others }) {
  return [
    ...['anonymous', ...others].map(id => ({ id, oldIds: [id] })),
    ...repositories.flatMap(repository => {
      const [was, is] = [before, after].map(({ policies }) => pullRequestIds(repository, policies));
      const mayHaveBeenShut = id => was.length === 2 && is.length < 2 && is.includes(id);
      // Only an old key that said it was open keeps an id open.
      return [...new Set([...(was.length === 2 ? [] : was), ...is])].map(id => ({
        id,
        oldIds: mayHaveBeenShut(id) ? [] : was.includes(id) ? [id] : was,
      }));
    }),
  ];
}

/** The ids of an organisation's owner, for each name that no role's id spells out. */
function organisationIds(names, roles) {
  const isSpelled = name => roles.some(({ roleId }) => roleId.startsWith(`github-team:${name}/`));
  return names
    .filter(name => name !== '' && !isSpelled(name))
    .flatMap(name => [`github-org-admin:${name}`, `github-team:${name}/c`]);
}

/** What strangers can do afterwards, and could not before, as `[id, scope, whether the id is newly open]`. */
function gainsOfStrangers(before, after, names) {
  const gains = new Map();
  const add = (id, had, isOpened) =>
    had
      .diff(after.scopesOf(id))
      .gained.filter(scope => scope !== `assume:${id}`)
      .forEach(scope => gains.set(`${id} ${scope}`, [id, scope, isOpened]));
  for (const { id, oldIds } of strangersIn(before, after, names)) {
    const own = [...oldIds, 'anonymous'];
    add(id, new ScopeSet(before.scopesOf(...own)), !oldIds.includes(id));
    const hooks = after.hooksOf(id);
    const reached =
      hooks.length > 0 && new ScopeSet(before.scopesOf(...own, ...own.flatMap(one => before.hooksOf(one))));
    hooks.forEach(hook => add(hook, reached));
  }
  return [...gains.values()];
}

module.exports = {
  CERTAIN,
  MAY,
  EVENTS,
  FROM_GITHUB,
  Model,
  STARTS,
  gainsOfStrangers,
  namesUpTo,
  organisationIds,
  rolesGranting,
  strangersIn,
};
