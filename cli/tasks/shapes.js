'use strict';

// Finds the task definitions in each kind of file that people have, and who would create them.

/** @import { Report } from '../common/report.js' */
/** @import { Holder } from '../deployment/holder.js' */

const { isObject } = require('../common/collections.js');
const { CommandError, quoted, sourceName } = require('../common/messages.js');
const { rolesAssumedBy } = require('../common/scopes.js');
const { readText } = require('../input/disk.js');
const { YAML_START, withoutFences } = require('../input/formats.js');
const { parseValues } = require('../input/json.js');

const RENDER_YML =
  "Have the GitHub service render it, with its renderTaskclusterYml method, and give the JSON that it returns. A deployment's page /tcyaml-debug shows the same.";
const RENDER_HOOK =
  'Write out the value that it will have, or give a task that the hook has created: `taskcluster task def TASK_ID` prints one.';
const RENDER_TASK = `Write out the value that it will have. If it is from a .taskcluster.yml: ${RENDER_YML}`;

/**
 * @typedef {object} Task
 * @property {string} label
 * @property {Record<string, any>} definition
 * @property {boolean} isInGraph whether taskgraph will still give it a scheduler id
 * @property {boolean} mayHaveTaskId as one from a .taskcluster.yml does
 * @property {string} howToRender what to do about JSON-e in it
 */

/** @typedef {{ tasks: Task[], holder: Holder | null }} TaskFile */

/** @type {(label: string, scopes: string[]) => Holder} */
const actingWith = (label, scopes) => ({ label, scopes, places: rolesAssumedBy(scopes) });

/** @param {unknown[]} candidates */
const firstString = (...candidates) => String(candidates.find(candidate => candidate && typeof candidate === 'string'));

/**
 * @param {unknown} item a definition, or something that has one as its `task`
 * @param {string} place its label if it has no other
 * @returns {Task}
 */
function asTask(item, place) {
  if (!isObject(item)) {
    throw new CommandError(`${place} is not a task definition`);
  }
  const definition = isObject(item.task) ? item.task : item;
  const isInGraph = definition !== item && typeof item.label === 'string';
  const label = firstString(item.label, definition.metadata?.name, item.taskId, place);
  return { label, definition, isInGraph, mayHaveTaskId: !isInGraph, howToRender: RENDER_TASK };
}

/** @param {unknown[]} items */
const asTasks = items => items.map((item, index) => asTask(item, `task ${index + 1}`));

/**
 * @param {any} value
 * @param {string} source for messages
 * @returns {TaskFile}
 */
function inShape(value, source) {
  if (!isObject(value)) {
    return { tasks: asTasks([value].flat()), holder: null };
  }
  if (typeof value.hookGroupId === 'string' && typeof value.hookId === 'string') {
    const label = `${value.hookGroupId}/${value.hookId}`;
    const task = asTask(value.task, `the task of the hook ${quoted(label)}`);
    return {
      tasks: [{ ...task, label, mayHaveTaskId: false, howToRender: RENDER_HOOK }],
      holder: actingWith(`the hook's role hook-id:${label}`, [`assume:hook-id:${label}`]),
    };
  }
  const entries = Object.entries(value);
  if (entries.every(([, entry]) => isObject(entry?.task))) {
    const tasks = entries.map(([key, entry]) => asTask({ label: key, ...entry }, key));
    return { tasks, holder: null };
  }
  if (value.tasks === undefined) {
    return { tasks: asTasks([value]), holder: null };
  }
  // A rendered one has no version, and the service adds routes and scopes as it renders.
  if (value.version !== undefined || !Array.isArray(value.tasks)) {
    throw new CommandError(`${source} is a .taskcluster.yml whose "tasks" are not rendered. ${RENDER_YML}`);
  }
  const { tasks, scopes } = value;
  if (scopes !== undefined && !(Array.isArray(scopes) && scopes.every(scope => typeof scope === 'string'))) {
    throw new CommandError(`${source}: "scopes" is not a list of scopes`);
  }
  const role = scopes?.find((/** @type {string} */ scope) => scope.startsWith('assume:'));
  const label = `the GitHub service${role ? ` (acting with ${role})` : ''}`;
  return { tasks: asTasks(tasks), holder: scopes ? actingWith(label, scopes) : null };
}

/**
 * @param {string} file `-` for standard input
 * @param {Report} report
 */
async function readTasks(file, report) {
  const text = withoutFences(await readText(file, report));
  const source = sourceName(file);
  if (YAML_START.test(text)) {
    throw new CommandError(
      `${source} is YAML, and only JSON is read. If it is a .taskcluster.yml, its "tasks" are not rendered yet. ${RENDER_YML}`,
    );
  }
  const values = parseValues(text, source);
  const isHook = (/** @type {any} */ value) => value?.hookId !== undefined;
  if (values.length > 1 ? values.some(isHook) : Array.isArray(values[0]) && values[0].some(isHook)) {
    throw new CommandError(`${source} has a list of hooks, each of which acts with its own role. Give one at a time.`);
  }
  const found = inShape(values.length === 1 ? values[0] : values, source);
  if (found.tasks.length === 0) {
    throw new CommandError(`${source} has no tasks, so there is nothing to check`);
  }
  return found;
}

module.exports = { readTasks };
