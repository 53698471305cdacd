import type { CheckedPlugin } from '../contract/contract.js';

/** The default export of a module. CommonJS that was compiled from an ES module wraps it once more. */
export async function importDefault(url: string): Promise<unknown> {
  const { default: exported } = (await import(url)) as { default?: { __esModule?: boolean; default?: unknown } };
  return exported?.__esModule ? exported.default : exported;
}

/** A plugin that has been validated before, from its own module or from that of the built-ins. */
export async function importPlugin(url: string, name: string): Promise<CheckedPlugin | undefined> {
  const { offUntilConfigured } = (await import(url)) as { offUntilConfigured?: Record<string, () => Promise<unknown>> };
  const exported = (await offUntilConfigured?.[name]?.()) ?? (await importDefault(url));
  return ([exported].flat() as CheckedPlugin[]).find((plugin) => plugin.name === name);
}
