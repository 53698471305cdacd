import { UserError } from '../../api.js';
import { quote } from '../../base/phrases.js';
import { plainName } from '../../grammar/zone-names.js';
import { isZone, offsetAt } from '../../grammar/zone.js';

/** How many times more people must live by one clock than by the next for it to go without saying. */
const CLEAR_LEAD = { city: 3, region: 10 };
const NICKNAMES = new Map([
  ['nyc', 'new york'],
  ['la', 'los angeles'],
  ['sf', 'san francisco'],
  ['dc', 'washington dc'],
  ['washington', 'washington dc'],
  ['united states', 'usa'],
  ['england', 'united kingdom'],
  ['kyiv', 'kiev'],
]);

interface Town {
  city: string;
  city_ascii: string;
  province: string;
  country: string;
  iso2: string;
  iso3: string;
  state_ansi?: string;
  timezone: string;
  pop: number;
}

export const jobs = {
  /** The zone of a city, province or country. The list takes megabytes, so only a worker loads it. */
  async zoneOfPlace(typed: string, now: number): Promise<string | undefined> {
    const towns: readonly Town[] = (await import('city-timezones')).default.cityMapping;
    const name = NICKNAMES.get(plainName(typed)) ?? plainName(typed);
    const cities = towns.filter((town) => isCalled(name, town));
    const region = towns.filter((town) => regionsOf(town).some((one) => one.length > 2 && one === name));
    // `Florida` is also a small town, and `Victoria` a state as well as several cities.
    const isRegion = populationOf(region) > 20 * populationOf(cities);
    const [first, second] = byClock(isRegion ? region : cities, now);
    if (!first?.[0] || !second?.[0]) return first?.[0]?.timezone;
    if (populationOf(first) >= CLEAR_LEAD[isRegion ? 'region' : 'city'] * populationOf(second))
      return first[0].timezone;
    const [one, other] = [first[0], second[0]].map(({ timezone, province, country }) =>
      isRegion ? timezone : `${timezone} (${province}, ${country})`,
    );
    throw new UserError(`${quote(typed)} may be ${one} or ${other}. Give a zone, or a city with its state or country.`);
  },
};

/** By its name alone, or followed by its province or country. */
function isCalled(name: string, town: Town): boolean {
  return [town.city, town.city_ascii]
    .map(plainName)
    .some(
      (city) => name === city || (name.startsWith(`${city} `) && regionsOf(town).includes(name.slice(city.length + 1))),
    );
}

function regionsOf({ province, country, iso2, iso3, state_ansi }: Town): string[] {
  return [province, country, iso2, iso3, state_ansi, iso2 === 'GB' && 'uk']
    .filter((one) => typeof one === 'string')
    .map(plainName);
}

/** Groups the towns whose clocks agree all year. The largest group comes first, and its largest town first in it. */
function byClock(towns: readonly Town[], now: number): Town[][] {
  const groups = new Map<string, Town[]>();
  for (const town of towns.filter(({ timezone }) => timezone && isZone(timezone)).sort((a, b) => b.pop - a.pop)) {
    const clock = [0, 91, 182, 273].map((days) => offsetAt(now + days * 86_400_000, town.timezone)).join();
    groups.set(clock, [...(groups.get(clock) ?? []), town]);
  }
  return [...groups.values()].sort((a, b) => populationOf(b) - populationOf(a));
}

function populationOf(towns: readonly Town[]): number {
  return towns.reduce((sum, { pop }) => sum + Math.max(pop, 1), 0);
}
