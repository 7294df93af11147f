'use strict';

/** @import { RequestAnswer } from '../answers/request.js' */
/** @import { TasksAnswer } from '../answers/tasks.js' */
/** @import { Reported, View } from '../main.js' */
/** @import { Settings } from '../options/settings.js' */

const { FOR_EVERY_PRIORITY, innerStarWarning } = require('../answers/inner-stars.js');
const { checkRequest } = require('../answers/request.js');
const { checkTasks } = require('../answers/tasks.js');
const { distinct } = require('../common/collections.js');
const { parseRequired } = require('../common/expression.js');
const { CommandError, UsageError, someOf } = require('../common/messages.js');
const { assumedIds } = require('../common/scopes.js');
const { openHolder, openSubjectIfPossible } = require('../deployment/holder.js');
const { printRequest, printTasks } = require('../output/check.js');
const { FORMS } = require('../tasks/fields.js');
const { requirementOf } = require('../tasks/requirement.js');
const { readTasks } = require('../tasks/shapes.js');

const AS_GITHUB_DOES =
  'as the GitHub service does for the tasks of a .taskcluster.yml. Tasks that those create do not get them';
const GITHUB_EVENT = /^repo:github\.com\/[^:*]+:(?:pull-request(?:-untrusted)?$|(?:branch|tag|release):.)/;

/** @param {Settings} settings */
async function askAboutRequest(settings) {
  const { operands, report } = settings;
  const required = { AllOf: operands.map(parseRequired) };
  required.AllOf.forEach(typed => report.note(innerStarWarning(typed, FOR_EVERY_PRIORITY.check)));
  const answer = await checkRequest(required, await openHolder(settings), settings);
  const { granted, missing } = answer;
  return { answer, isYes: granted === true, isFound: granted !== null, needs: missing === null ? [] : ['roles'] };
}

/**
 * @param {string} file
 * @param {Settings} settings
 */
async function askAboutTasks(file, settings) {
  const { source, holder, flags, report } = settings;
  const { tasks, holder: implied } = await readTasks(file, report);
  const scheduler = flags['scheduler-id'];
  if (scheduler !== undefined && !tasks.some(task => task.isInGraph)) {
    throw new CommandError('--scheduler-id is for a task graph. Any other task has its own schedulerId.');
  }
  if (scheduler !== undefined && !FORMS.schedulerId.test(scheduler)) {
    throw new CommandError(`the queue takes only a --scheduler-id that matches ${FORMS.schedulerId.source}`);
  }
  const isForEvent = [...(holder?.roles ?? []), ...assumedIds(holder?.scopes ?? [])].some(id => GITHUB_EVENT.test(id));
  const requirements = tasks.map(task => requirementOf(task, scheduler, isForEvent));
  const added = distinct(requirements.flatMap(({ fromGitHub }) => fromGitHub));
  if (added.length > 0) {
    report.note(`added ${someOf(added)}, ${AS_GITHUB_DOES}`);
  }
  // Without a holder, roles are read only if the options ask for that.
  const defaultUrl = holder || implied ? source.defaultUrl : null;
  const subject = await openSubjectIfPossible({ ...settings, source: { ...source, defaultUrl } }, implied);
  const answer = await checkTasks(requirements, subject, settings);
  const { granted, missing, scheduler: ofGraph } = answer;
  // With no one to check, the answer is what a creator would need.
  const isFound = !subject.isMistaken && (granted === false || (answer.holder === null && !subject.hasFailed));
  const lacksSome = missing !== null || ofGraph !== null || subject.hasFailed;
  return { answer, isYes: granted === true, isFound, needs: lacksSome ? ['tasks', 'roles'] : ['tasks'] };
}

/** @param {Settings} settings */
async function ask(settings) {
  const { operands, holder, flags, report } = settings;
  const { task, 'scheduler-id': scheduler } = flags;
  const hasScopes = operands.length > 0;
  if (task === undefined ? !hasScopes || scheduler !== undefined : hasScopes) {
    throw new UsageError('give either the required scopes, or --task and its options.');
  }
  report.note(innerStarWarning({ AllOf: holder?.scopes ?? [] }));
  return task === undefined ? askAboutRequest(settings) : askAboutTasks(task, settings);
}

/**
 * @param {(RequestAnswer | TasksAnswer) & Reported} answer
 * @param {View} view
 */
const print = (answer, view) => ('tasks' in answer ? printTasks(answer, view) : printRequest(answer, view));

module.exports = { ask, print };
