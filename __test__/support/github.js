'use strict';

// The GitHub service's part, done with the packages that it uses, to compare the command with.

const yaml = require('js-yaml');
const jsone = require('json-e');

const ROOT_URL = 'https://tc.example.com';

/** What `renderTaskclusterYml` would give for a payload. An id is `ID` and its label, so that it can be told in a scope. */
function renderWithPackages(text, tasksFor, event) {
  const file = yaml.load(text);
  const context = { tasks_for: tasksFor, event, taskcluster_root_url: ROOT_URL, as_slugid: label => `ID${label}` };
  const { tasks = [] } = jsone({ tasks: file.tasks ?? [] }, context);
  const route = file.reporting ? 'checks' : 'statuses';
  const completed = task => ({
    schedulerId: 'taskcluster-github',
    ...task,
    routes: [...new Set([...(task.routes ?? []), route])],
  });
  return { tasks: tasks.map(completed), scopes: [`queue:route:${route}`, 'queue:scheduler-id:taskcluster-github'] };
}

const scopesIn = expression =>
  typeof expression === 'string' ? [expression] : Object.values(expression ?? {}).flatMap(all => all.flatMap(scopesIn));

/** For each task of an answer, all that is missing for the queue, and then for the worker. */
const lacksOf = ({ tasks }) => tasks.map(task => [scopesIn(task.missing), scopesIn(task.workerMissing)]);

/** Whether a scope that may have unknown parts could be a real one. */
function standsFor(shown, real) {
  const parts = shown.split(/\$\{[^}]*\}|<\.\.>|<unknown \d+>/);
  return new RegExp(`^${parts.map(part => part.replace(/\W/g, '\\$&')).join('.*')}$`).test(real);
}

module.exports = { ROOT_URL, lacksOf, renderWithPackages, scopesIn, standsFor };
