export { runExamples } from './examples.js';
export { createTestBot } from './test-bot.js';
export type { SentLine, Someone, TestBot, TestBotOptions, VisitedPage, VisitOptions } from './types.js';
