import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import { isIPv6, type AddressInfo } from 'node:net';
import { messageOf, type Logger } from '../observe/logger.js';
import { UserError } from '../base/user-error.js';

const TIMEOUTS = { headersTimeout: 10_000, requestTimeout: 15_000, connectionsCheckingInterval: 2500 };
const LIMITS = { maxConnections: 512, maxRequestsPerSocket: 100, timeout: 60_000 };
const NOT_HERE = 'that is no address of this machine. Change web.host';
const PROBLEMS: Record<string, string> = {
  EADDRINUSE: 'the port is already in use. Stop what uses it, or change web.port',
  EACCES: 'this user may not open that port. Set web.port to 1024 or more',
  EADDRNOTAVAIL: NOT_HERE,
  ENOTFOUND: NOT_HERE,
};

export interface Address {
  host: string;
  port: number;
}

export interface Listening extends Address {
  close(): Promise<void>;
}

export async function listen({ host, port }: Address, answer: RequestListener, log: Logger): Promise<Listening> {
  const server = Object.assign(createServer(TIMEOUTS, answer), LIMITS);
  const shownHost = isIPv6(host) ? `[${host}]` : host;
  await once(server.listen(port, host), 'listening').catch((error: NodeJS.ErrnoException) => {
    const problem = PROBLEMS[error.code ?? ''] ?? messageOf(error);
    throw new UserError(`The web server cannot listen on ${shownHost}:${port}: ${problem}.`);
  });
  server.on('error', (error) => log.error('The web server could not take a connection', error));
  log.info(`Serving http://${shownHost}:${(server.address() as AddressInfo).port}/`);
  return {
    host,
    port,
    close: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
  };
}
