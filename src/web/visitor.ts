import { BlockList, isIP, isIPv6 } from 'node:net';
import { subnetOf } from '../base/subnet.js';

const NEARBY = new BlockList();
for (const subnet of ['127.0.0.0/8', '10.0.0.0/8', '172.16.0.0/12', '192.168.0.0/16', '::1/128', 'fc00::/7']) {
  const [address = '', bits] = subnet.split('/');
  NEARBY.addSubnet(address, Number(bits), familyOf(address));
}

/**
 * Who a request counts against. Behind a reverse proxy all come from the proxy, so a peer on this machine or its
 * private network is believed about the last address in X-Forwarded-For. Those before it are the visitor's own claims.
 */
export function visitorOf(peer: string, forwardedFor: string | undefined): string {
  const forwarded = forwardedFor?.split(',').at(-1)?.trim() ?? '';
  const isProxied = isIP(forwarded) > 0 && NEARBY.check(peer, familyOf(peer));
  const address = (isProxied ? forwarded : peer).replace(/^::ffff:(?=\d+\.)/i, '');
  return isIPv6(address) ? subnetOf(address) : address;
}

function familyOf(address: string): 'ipv4' | 'ipv6' {
  return isIPv6(address) ? 'ipv6' : 'ipv4';
}
