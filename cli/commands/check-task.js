'use strict';

// `check --task`.

/** @import { Options } from '../main.js' */
/** @import { TaskFile } from '../tasks/shapes.js' */

const { RoleFinder } = require('../answers/advice/roles.js');
const { checkTasks, sharedChains } = require('../answers/tasks.js');
const { everyonesScopes, holderFrom, namesHolder } = require('../deployment/holder.js');
const { openDeployment } = require('../deployment/index.js');
const { CommandError } = require('../error.js');
const { findSource, requireSource } = require('../input/source.js');
const { printAdvice } = require('../output/advice.js');
const { printChains } = require('../output/expression.js');
const { printNeeds } = require('../output/tasks.js');
const { counted, note, print, printHeading, printJson, say } = require('../output/terminal.js');
const { requirementOf } = require('../tasks/requirement.js');
const { readTasks } = require('../tasks/shapes.js');

const SHOWN_CHAINS = 10;
const SCHEDULER_UNCHECKED =
  'queue:scheduler-id:…, since taskgraph sets the scheduler id only when it submits the tasks. Give it with --scheduler-id.';

/**
 * The holder, and the roles that expand it. Without a holder, roles are read only if the options ask for that.
 * @param {TaskFile['holder']} implied
 * @param {Options} options
 */
async function openContext(implied, options) {
  const isNamed = namesHolder(options);
  const isAsked = options.from ?? options['root-url'];
  const source = isNamed || implied ? await requireSource(options) : isAsked ? await findSource(options) : null;
  const deployment = source && (await openDeployment(source));
  const fromFile = implied && { ...implied, scopes: [...implied.scopes, ...everyonesScopes(options)] };
  return {
    deployment,
    holder: deployment && isNamed ? await holderFrom(options, deployment) : fromFile,
    failure: null,
  };
}

/**
 * @param {string[]} schedulers the holder's scopes for them
 * @param {boolean} hasHolder
 */
function printUnchecked(schedulers, hasHolder) {
  printHeading('Not checked:', 'yellow');
  say(`  ${SCHEDULER_UNCHECKED}`);
  if (hasHolder) {
    print(schedulers.length > 0 ? '  The holder has only:' : '  The holder has no such scope.');
    schedulers.forEach(scope => print(`    ${scope}`));
  }
}

/**
 * @param {string} file
 * @param {Options} options
 */
async function checkTaskFile(file, options) {
  const { tasks, holder: implied } = await readTasks(file);
  if (options['scheduler-id'] !== undefined && !tasks.some(task => task.isInGraph)) {
    throw new CommandError('--scheduler-id is for a task graph. Any other task has its own schedulerId.');
  }
  const requirements = tasks.map(task => requirementOf(task, options['scheduler-id']));
  // What the tasks need is worth printing even if the holder cannot be had.
  const { deployment, holder, failure } = await openContext(implied, options).catch(failure => ({
    ...{ deployment: null, holder: null, failure },
  }));
  const finder = deployment && new RoleFinder(deployment);
  const answer = checkTasks(
    requirements,
    holder && deployment ? deployment.resolver.expand(holder.scopes) : [],
    finder,
  );
  const { exact, missing, advice, schedulers } = answer;
  const chains = holder && deployment ? sharedChains(deployment.resolver, holder.scopes, answer.used) : [];
  // With no scope for any scheduler id, it would be refused whichever it gets.
  const granted = holder && missing === null && schedulers?.length !== 0;

  const count = counted(tasks.length, 'task');
  if (options.json) {
    const unchecked = schedulers ? [SCHEDULER_UNCHECKED] : [];
    printJson({ granted, missing, chains, advice, tasks: answer.tasks, unchecked });
    unchecked.forEach(text => note(`not checked: ${text}`));
  } else {
    const refused = answer.tasks.filter(task => task.missing !== null).length;
    if (holder === null) {
      say(
        `Creating ${count} needs the scopes below. To check a holder, name it with --client, --role or --scope.`,
        'bold',
      );
    } else if (missing !== null) {
      say(`Refused: ${holder.label} is missing scopes for ${refused} of ${count}.`, 'bold');
    } else if (!granted) {
      say(`Refused: ${holder.label} has no scope for any scheduler id, and ${count} will need one.`, 'bold');
    } else {
      say(
        `Granted: ${holder.label} has all the scopes for ${count}${schedulers ? ' that could be checked' : ''}.`,
        'bold',
      );
      printChains(chains, options.all ? Infinity : SHOWN_CHAINS);
    }
    printNeeds(answer.unmet, options.all);
    if (answer.hasUnmetReference) {
      print();
      say('A <label> will be a task id that is not known yet, so only a wildcard can cover it.');
    }
    if (advice !== null && exact !== null && (holder || finder)) {
      printAdvice(advice, { missing: exact, finder, all: options.all });
    }
    if (schedulers) {
      printUnchecked(schedulers, holder !== null);
    }
  }
  if (failure) {
    throw failure;
  }
  return Boolean(granted);
}

module.exports = { checkTaskFile };
