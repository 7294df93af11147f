'use strict';

const PRIORITIES = ['highest', 'very-high', 'high', 'medium', 'low', 'very-low', 'lowest'];

module.exports = { PRIORITIES };
