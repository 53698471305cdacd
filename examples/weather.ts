// A fetch from an HTTP API, with a time-out.
import { arg, command, definePlugin, option, UserError } from 'eggnog-bot';

export default definePlugin({
  name: 'weather',
  summary: 'Asks a weather service',
  options: {
    /** Answers `?city=NAME` with `{ "celsius": 3 }`. */
    url: option.string(),
    timeoutMs: option.integer({ min: 1, max: 9000 }).default(3000),
  },
  commands: {
    weather: command({
      summary: 'Tell the temperature in a city',
      args: { city: arg.text({ max: 100 }) },
      async run({ city }, { options, task, log }) {
        const url = new URL(options.url);
        url.searchParams.set('city', city);
        const celsius = await task('fetch', () => fetchCelsius(url, options.timeoutMs)).catch((error: unknown) => {
          log.warn('The service failed', error);
          throw new UserError('The weather service is not answering.');
        });
        if (celsius === undefined) throw new UserError(`I know no city called ${city}.`);
        return `${city}: ${celsius} °C`;
      },
    }),
  },
});

async function fetchCelsius(url: URL, timeoutMs: number): Promise<number | undefined> {
  const response = await fetch(url, { signal: AbortSignal.timeout(timeoutMs) });
  if (response.status === 404) return undefined;
  const { celsius } = (await response.json()) as { celsius?: unknown };
  if (typeof celsius !== 'number') throw new Error(`Status ${response.status}, and no temperature.`);
  return celsius;
}
