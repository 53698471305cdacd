export * from './api.js';
export type { Config, NetworkConfig } from './config/input.js';
export type { LogEntry } from './core/logger.js';
export { createBot, type BotOptions, type EmbeddedBot } from './embed.js';
