import type { LoadedPlugin } from '../loaded.js';
import { perform, type Terms, type Work } from './order.js';
import type { WorkerPool } from './pool.js';

/** Calls the plugin's code on the main thread, so that its faults stay its own. */
type Enter = <R>(run: () => R) => R | undefined;

/** Does a job or an isolated command, away from the main thread. */
export async function isolate(
  { plugin, module }: LoadedPlugin,
  work: Work,
  terms: Terms,
  { workers, enter }: { workers: WorkerPool; enter: Enter },
): Promise<unknown> {
  if (!module) return structuredClone(await enter(() => perform(plugin, structuredClone(work))));
  const budget = 'job' in work ? plugin.jobBudget : terms.budget;
  return workers.run({ module, plugin: plugin.name, work }, { ...terms, budget });
}
