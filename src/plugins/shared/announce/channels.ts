import { option, type Option } from '../../../api.js';

const WRITTEN = /^\S+ +[#&+!][^\s,]+$/;
export const HOW_TO_WRITE = 'a network and a channel, in quotes: "libera #advent"';

export interface Channel {
  network: string;
  channel: string;
}

/** `"libera #advent"`, or a list of such. */
export const channelsOption: Option<string[]> = option.list(
  option.string().check(isChannel, `must be ${HOW_TO_WRITE}`),
);

export function isChannel(written: string): boolean {
  return WRITTEN.test(written.trim());
}

export function parseChannel(written: string): Channel {
  const [network = '', channel = ''] = written.trim().split(/ +/);
  return { network, channel };
}

export function writeChannel({ network, channel }: Channel): string {
  return `${network} ${channel}`;
}

/** Each channel once, however it is spelt. */
export function distinctChannels(written: readonly string[]): Channel[] {
  return [...new Map(written.map(parseChannel).map((to) => [writeChannel(to).toLowerCase(), to])).values()];
}
