'use strict';

const block = value => `\n\n\`\`\`\n${typeof value === 'string' ? value : JSON.stringify(value, null, 2)}\n\`\`\`\n\n`;
const firstHalf = (clientId, missing) =>
  `Client ID ${clientId} does not have sufficient scopes and is missing the following scopes:${block(missing)}`;
const secondHalf = required =>
  `This request requires the client to satisfy the following scope expression:${block(required)}---\n\n* statusCode: 403\n`;
const refusal = (clientId, missing, required = missing) => firstHalf(clientId, missing) + secondHalf(required);
const asHook = (roleId, text) =>
  `The role \`${roleId}\` does not have sufficient scopes to create the task:\n\n${text}`;
const asWorker = (required, held) =>
  `Feature "mounts" requires scopes:\n\n${required}\n\nbut task only has scopes:\n\n${held}\n\nYou probably should add some scopes to it\n`;

const MISSING = {
  AllOf: [
    'secrets:get:web/prod/key',
    { AnyOf: ['highest', 'high'].map(level => `queue:create-task:${level}:web/linux`) },
  ],
};

module.exports = { MISSING, asHook, asWorker, block, firstHalf, refusal, secondHalf };
