import dns from 'node:dns';
import { isIP, type LookupFunction } from 'node:net';
import { isPublicAddress, notPublic } from './guard.js';

/** Gives a socket only public addresses. What is checked is what it connects to, so a second answer changes nothing. */
export function publicLookup(url: URL, signal: AbortSignal): LookupFunction {
  return (name, { all }, done) => {
    addressesOf(name, signal).then(
      (addresses) => {
        const found = addresses.filter(isPublicAddress).map((address) => ({ address, family: isIP(address) }));
        if (!found[0]) done(notPublic(url), []);
        else if (all) done(null, found);
        else done(null, found[0].address, found[0].family);
      },
      (error: Error) => done(error, []),
    );
  };
}

/** Not `dns.lookup`: it runs two at a time and cannot be cancelled, so a stranger's slow names would hold up all others. */
async function addressesOf(name: string, signal: AbortSignal): Promise<string[]> {
  const resolver = new dns.promises.Resolver({ timeout: 1500, tries: 2 });
  resolver.setServers(dns.getServers());
  signal.addEventListener('abort', () => resolver.cancel());
  const answers = await Promise.allSettled([resolver.resolve4(name), resolver.resolve6(name)]);
  const addresses = answers.flatMap((answer) => (answer.status === 'fulfilled' ? answer.value : []));
  if (addresses.length === 0) throw Object.assign(new Error('No address was found.'), { code: 'ENOTFOUND' });
  return addresses;
}
