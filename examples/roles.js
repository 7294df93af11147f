'use strict';

// Expands a client's scopes, and says why it has one of them.

const { RoleResolver, ScopeSet } = require('taskcluster-lib-scopes');

const resolver = new RoleResolver([
  { roleId: 'group:app-team', scopes: ['assume:project-admin:app'] },
  { roleId: 'project-admin:*', scopes: ['queue:create-task:high:proj-<..>/*', 'secrets:get:project/<..>/*'] },
  { roleId: 'group:operators', scopes: ['secrets:*'] },
]);

const clientScopes = ['assume:group:app-team'];
const secret = 'secrets:get:project/app/deploy-key';

const expanded = new ScopeSet(resolver.expand(clientScopes));
console.log('The client has', expanded);
console.log('May it read the deploy key?', expanded.satisfies(secret));
console.log('Why:', resolver.explain(clientScopes, secret));
console.log('Roles that may:', resolver.rolesGranting(secret));
