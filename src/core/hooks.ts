import { CallContext, callSite, type CallSite, type Reach } from './call-context.js';
import type { Context } from '../contract/context.js';
import type { HookEvents } from '../contract/contract.js';
import type { Instance } from '../host/instance.js';
import type { Registry } from '../host/registry.js';
import { toOutput, type Output } from '../contract/reply.js';
import type { Services } from '../host/services.js';
import { Interruption } from '../observe/stats.js';
import type { Turn } from './turn.js';

type Hook = keyof HookEvents;

/** A hook's reply or refusal. One with no lines has consumed the line silently. */
export interface Answer {
  output: Output;
  isRefusal: boolean;
}

/** Resolves to nothing where the hook passed after all. It never rejects. */
export type Verdict = Promise<Answer | undefined>;

/** The verdict of every hook that consumes its line at once. */
export const CONSUMED: Verdict = Promise.resolve({ output: toOutput(undefined), isRefusal: false });

/** Calls plugins' hooks. */
export class Hooks {
  constructor(
    private readonly services: Services,
    private readonly registry: Registry,
    private readonly reach: Reach,
  ) {}

  /** Tells every plugin, so that none depends on the order. Those that pass at once are left out of the result. */
  tellAll<K extends Hook>(hook: K, event: HookEvents[K], turn: Turn): Verdict[] {
    const verdicts: Verdict[] = [];
    for (const instance of this.registry.hooked(hook)) {
      const verdict = this.#call(instance, hook, event, turn);
      if (verdict) verdicts.push(verdict);
    }
    return verdicts;
  }

  /** Asks one plugin after another until one answers. The built-ins come last, as they hold the catch-alls. */
  async askInTurn<K extends Hook>(hook: K, event: HookEvents[K], turn: Turn): Verdict {
    const hooked = this.registry.hooked(hook);
    for (const instance of hooked.toSorted((a, b) => Number(a.loaded.isBuiltIn) - Number(b.loaded.isBuiltIn))) {
      const answer = await this.#call(instance, hook, event, turn);
      if (answer) return answer;
    }
    return undefined;
  }

  #call<K extends Hook>(instance: Instance, hook: K, event: HookEvents[K], turn: Turn): Verdict | undefined {
    if (turn.disabled.includes(instance.name)) return undefined;
    const run: ((event: HookEvents[K], ctx: Context) => unknown) | undefined = instance.plugin.on?.[hook];
    const site = callSite(instance, { turn, signal: turn.incoming.signal, callers: [] });
    let result: unknown;
    try {
      result = instance.enter(run, event, new CallContext(site, this.reach));
    } catch (error) {
      // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- a plugin may throw anything
      result = Promise.reject(error);
    }
    if (isPass(result)) return undefined;
    return result === true ? CONSUMED : this.#settle(hook, result, site);
  }

  async #settle(hook: Hook, result: unknown, { instance, deadline, scope, failures }: CallSite): Verdict {
    let answer: Answer;
    const task = scope.turn.task.child(`on ${hook}`, instance.name);
    try {
      const value = await deadline.wait(result, instance.seconds, this.services.clock);
      if (isPass(value)) return undefined;
      if (value === true) return await CONSUMED;
      answer = { output: toOutput(value), isRefusal: false };
    } catch (error) {
      const refusal = instance.explain(`on.${hook}`, error);
      // Nobody asked, so nobody hears of a fault or a hook that hung. A job past its budget is the user's doing.
      const isFault = refusal instanceof Interruption && (refusal.outcome === 'failed' || deadline.signal.aborted);
      if (isFault) return undefined;
      answer = refused(refusal);
    } finally {
      task.end();
    }
    return instance.saved(failures, scope.turn.task).then(() => answer, refused);
  }
}

export function refused({ message }: Error): Answer {
  return { output: { kind: 'list', lines: [message.replace(/\s*[\r\n]+\s*/g, ' ')] }, isRefusal: true };
}

function isPass(result: unknown): boolean {
  return result === undefined || result === null || result === false;
}
