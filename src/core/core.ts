import type { Registry } from '../host/registry.js';
import type { Services } from '../host/services.js';
import type { Outbox } from './outbox.js';
import type { Overrides } from '../rules/overrides.js';
import type { Questions } from './questions.js';
import type { RuleBook } from '../rules/rule-book.js';

/** The parts that every line shares. */
export interface Core extends Services {
  readonly registry: Registry;
  readonly overrides: Overrides;
  readonly rules: RuleBook;
  readonly outbox: Outbox;
  readonly questions: Questions;
  readonly reload: () => Promise<string[]>;
}
