'use strict';

// Fetches a task's log.

/** @import { Report } from '../common/report.js' */
/** @import { Api } from './api.js' */
/** @import { Link } from './link.js' */

const { CommandError } = require('../common/error.js');
const { MOST_UNPACKED_BYTES, decode, tooLarge } = require('../input/text.js');
const { get } = require('./request.js');

/**
 * As much of the body as comes. `fetch` has already undone a Content-Encoding of gzip.
 * @param {Response} response
 * @param {string} name for messages
 * @param {Report} report
 */
async function readBody(response, name, report) {
  const chunks = [];
  let [bytes, stop] = [0, /** @type {'timeout' | 'failure' | null} */ (null)];
  try {
    for await (const chunk of /** @type {any} */ (response.body) ?? []) {
      if ((bytes += chunk.length) > MOST_UNPACKED_BYTES) {
        throw tooLarge(name);
      }
      chunks.push(chunk);
      report.terminal.showProgress(`Reading the log: ${(bytes / 1e6).toFixed(1)} MB`);
    }
  } catch (error) {
    if (error instanceof CommandError) {
      throw error;
    }
    stop = Object(error).name === 'TimeoutError' ? 'timeout' : 'failure';
  }
  return { text: decode(Buffer.concat(chunks), name, stop !== null), stop };
}

/**
 * @param {Api} api
 * @param {Link} link
 * @param {{ status: number, isRedirected: boolean }} answer
 */
async function explainAbsence(api, { taskId, run, artifact }, { status, isRedirected }) {
  if (isRedirected) {
    return `the storage that holds the log of task ${taskId} answered with status ${status}; the log may have expired`;
  }
  if (status === 401 || status === 403) {
    const words = [taskId, ...run.split('/').slice(2), artifact.replaceAll('%2F', '/')].join(' ');
    return (
      `the log of task ${taskId} is private (status ${status}), and no credentials are sent. Sign in, save it, and give the file:\n` +
      `  taskcluster download artifact ${words} task.log`
    );
  }
  if (status === 404 && (await api.task(taskId)).status === 404) {
    return `task ${taskId} has expired, or was never on ${api.rootUrl}. If you have the message, paste it instead.`;
  }
  return `task ${taskId} has no ${artifact} (status ${status}). The run may not have started, or its log has expired.`;
}

/**
 * The text, and why that may not be all of it.
 * @param {Api} api
 * @param {Link} link
 * @param {Report} report
 */
async function fetchLog(api, link, report) {
  const name = `the log of task ${link.taskId}`;
  report.terminal.showProgress('Asking for the log');
  const answer = await get(
    api.taskUrl(link.taskId, `${link.run}/artifacts/${link.artifact}`),
    api.seconds,
    async (response, isRedirected) => ({
      ...{ status: response.status, isRedirected },
      log: response.status === 200 ? await readBody(response, name, report) : await response.body?.cancel(),
    }),
  ).finally(() => report.terminal.showProgress(''));
  if (!answer.log) {
    throw new CommandError(await explainAbsence(api, link, answer));
  }
  const reasons = {
    timeout: `the log had not ended after ${api.seconds} s, so the task may still be running. Only what had come was read; --timeout waits longer.`,
    failure: 'the download broke off, so only the start of the log was read.',
  };
  if (answer.log.stop) {
    report.leaveOut(reasons[answer.log.stop], 'yes');
  }
  return { name, text: answer.log.text };
}

module.exports = { fetchLog };
