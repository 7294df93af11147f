'use strict';

const HELP = `usage: taskcluster-scopes COMMAND [options]

  why [FILE]                 Find each refusal in a message or a log
      taskcluster-scopes why live.log --from roles.json
  check HOLDER REQUIRED...   Granted, and through which roles; or refused
      taskcluster-scopes check --client project/app/bot secrets:get:app/key
  expand HOLDER              Every scope that the holder has
      taskcluster-scopes expand --role project:app:ci
  who REQUIRED               The roles and clients that satisfy it
      taskcluster-scopes who '{"AnyOf": ["secrets:get:a", "secrets:set:a"]}'
  diff [OLD] NEW             What each role and client gains and loses
      tc-admin generate --json | taskcluster-scopes diff -
  lint [--strict]            Mistakes in scopes; --strict fails on warnings
      taskcluster-scopes lint --from roles.json

REQUIRED is a scope or a JSON expression. HOLDER is any mix of:
  --client ID, --role ID, --scope S
  --no-anonymous       Leave out assume:anonymous, which every caller has

Roles and clients come from:
  --from PATH          A listing, a folder of them or a history repository;
                       - for standard input. Repeatable
  --root-url URL       Or else a deployment; default $TASKCLUSTER_ROOT_URL
  --timeout SECONDS    For each request; default 20

  --json               Print JSON
  --help, --version

Exit 0 for yes or clean, 1 for refused, different or errors, 2 for trouble.`;

module.exports = { HELP };
