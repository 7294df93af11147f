'use strict';

const original10 = require('original-10');
const original11 = require('original-11');
const { PACKAGE } = require('./folders');

const main = require(PACKAGE);
const bare = require(`${PACKAGE}/js/engine`).engine;
const v1 = require(`${PACKAGE}/v1`);

const bareV1 = { ...bare, ...bare.internal.v1 };

/** 11.0.0, with the two functions that only 10.0.2 has. */
const reference = { ...original10, ...original11 };

const mainEntries = Object.entries({ 'index.js': main, 'bare addon': bare });
const v1Entries = Object.entries({ 'v1.js': v1, 'bare addon, v1': bareV1 });
const allEntries = [...mainEntries, ...v1Entries];

/** The checks again, each through a ScopeSet of the held scopes. */
const throughScopeSet = {
  satisfiesExpression: (held, expression) => new main.ScopeSet(held).satisfies(expression),
  scopesSatisfying: (held, expression) => new main.ScopeSet(held).satisfying(expression),
  removeGivenScopes: (held, expression) => new main.ScopeSet(held).missing(expression),
};

/** Finds a function by a name such as `simplifyScopeExpression.isScope`. */
const lookUp = (library, name) => name.split('.').reduce((owner, key) => owner?.[key], library);

module.exports = {
  allEntries,
  bare,
  lookUp,
  main,
  mainEntries,
  original10,
  original11,
  reference,
  throughScopeSet,
  v1,
  v1Entries,
};
