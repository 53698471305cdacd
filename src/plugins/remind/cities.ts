import { createReadStream } from 'node:fs';
import { createRequire } from 'node:module';
import { setImmediate as breathe } from 'node:timers/promises';
import { UserError } from '../../api.js';
import { quote } from '../../base/phrases.js';
import { plainName } from '../../grammar/zone-names.js';
import { isZone, seasonsOf } from '../../grammar/zone.js';

/** How many times more people must live by one clock than by the next for it to go without saying. */
const CLEAR_LEAD = { city: 3, region: 10 };
const LIST = 'city-timezones/data/cityMap.json';
const NICKNAMES = new Map([
  ['nyc', 'new york'],
  ['la', 'los angeles'],
  ['sf', 'san francisco'],
  ['dc', 'washington dc'],
  ['washington', 'washington dc'],
  ['united states', 'usa'],
  ['us', 'usa'],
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

/** The zone of a city, province or country. */
export async function zoneOfPlace(typed: string, now: number): Promise<string | undefined> {
  const name = NICKNAMES.get(plainName(typed)) ?? plainName(typed);
  const [cities, region]: [Town[], Town[]] = [[], []];
  for await (const town of townsMentioning(name.split(' ')[0] ?? '')) {
    if (isCalled(name, town)) cities.push(town);
    if (name.length > 2 && regionsOf(town).includes(name)) region.push(town);
  }
  // `Florida` is also a small town, and `Victoria` a state as well as several cities.
  const isRegion = populationOf(region) > 20 * populationOf(cities);
  const [first, second] = await byClock(isRegion ? region : cities, now);
  if (!first?.[0] || !second?.[0]) return first?.[0]?.timezone;
  if (populationOf(first) >= CLEAR_LEAD[isRegion ? 'region' : 'city'] * populationOf(second)) return first[0].timezone;
  const [one, other] = [first[0], second[0]].map(({ timezone, province, country }) =>
    isRegion ? timezone : `${timezone} (${province}, ${country})`,
  );
  throw new UserError(`${quote(typed)} may be ${one} or ${other}. Give a zone, or a city with its state or country.`);
}

/** Parsed whole, the list would take megabytes and hold up the bot. So its text is searched piece by piece. */
async function* townsMentioning(word: string): AsyncGenerator<Town> {
  if (!word) return;
  // Any letter may bear an accent there, and have a dot or an apostrophe beside it.
  const letters = [...word].map((letter) => `[${/[a-z\d]/.test(letter) ? letter : '!-@`'}\\x80-\\uffff][.']?`);
  const restOfEntry = new RegExp(`: "[.']?${letters.join('')}[ ,"-][^}]*}`, 'gi');
  let text = '';
  for await (const piece of createReadStream(createRequire(import.meta.url).resolve(LIST), 'utf8')) {
    text = text.slice(text.lastIndexOf('}') + 1) + (piece as string);
    for (const { 0: found, index } of text.matchAll(restOfEntry)) {
      yield JSON.parse(text.slice(text.lastIndexOf('{', index), index + found.length)) as Town;
    }
  }
}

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
async function byClock(towns: readonly Town[], now: number): Promise<Town[][]> {
  const groups = new Map<string, Town[]>();
  for (const zone of new Set(towns.map(({ timezone }) => timezone))) {
    await breathe();
    if (!zone || !isZone(zone)) continue;
    const clock = seasonsOf(zone, now);
    groups.set(clock, [...(groups.get(clock) ?? []), ...towns.filter(({ timezone }) => timezone === zone)]);
  }
  const ranked = Array.from(groups.values(), (group) => group.sort((a, b) => b.pop - a.pop));
  return ranked.sort((a, b) => populationOf(b) - populationOf(a));
}

function populationOf(towns: readonly Town[]): number {
  return towns.reduce((sum, { pop }) => sum + Math.max(pop, 1), 0);
}
