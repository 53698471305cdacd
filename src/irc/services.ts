import type { ServiceName } from '../config/network.js';

/** One that logs users in by private message. */
interface Service {
  nick: string;
  /** What its network's servers have in their name or their version, or call the network. */
  home?: RegExp;
  request(account: string, password: string): string;
}

export const SERVICES: Record<ServiceName, Service> = {
  NickServ: { nick: 'NickServ', request: (account, password) => `PRIVMSG NickServ :IDENTIFY ${account} ${password}` },
  OFTC: {
    nick: 'NickServ',
    home: /oftc/i,
    request: (account, password) => `PRIVMSG NickServ :IDENTIFY ${password} ${account}`,
  },
  X: {
    nick: 'X',
    home: /undernet/i,
    request: (account, password) => `PRIVMSG x@channels.undernet.org :LOGIN ${account} ${password}`,
  },
  Q: {
    nick: 'Q',
    home: /quakenet/i,
    request: (account, password) => `PRIVMSG Q@CServe.quakenet.org :AUTH ${account} ${password}`,
  },
};

export const ACCEPTED =
  /now (identified|logged in|recognized)|password accepted|already (identified|logged in|authenticated)|successfully identified|authentication successful|once you have authed/i;
// Anope greets any new nick with "Your nickname is not registered", which says nothing of the account.
export const REFUSED =
  /invalid password|incorrect|(authentication|identify) failed|(?<!your nick(name)?) (isn't|is not) registered|not a registered|don't know who/i;

/** The service of the network that these names belong to. */
export function serviceAt(names: string): ServiceName {
  return (Object.keys(SERVICES) as ServiceName[]).find((name) => SERVICES[name].home?.test(names)) ?? 'NickServ';
}
