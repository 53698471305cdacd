import type { Services } from '../host/services.js';
import { LATENCY_BOUNDS_MS } from '../observe/stats.js';

export const METRICS_TYPE = 'text/plain; version=0.0.4; charset=utf-8';

type Sample = [value: number, labels?: Record<string, string>, suffix?: string];

/** Prometheus's text format. Every label is a name from a declaration or from the configuration. */
export function metricsText({ stats, workers, info }: Services): string {
  const networks = info.networks();
  const each = (value: (network: (typeof networks)[number]) => number): Sample[] =>
    networks.map((network) => [value(network), { network: network.name }]);
  const commands = [...stats.commands].flatMap(([command, outcomes]) =>
    Object.entries(outcomes).map(([outcome, count]): Sample => [count, { command, outcome }]),
  );
  const { count, totalMs, within } = stats.latency;
  const latency: Sample[] = [
    ...LATENCY_BOUNDS_MS.map((bound, at): Sample => [within[at] ?? 0, { le: String(bound / 1000) }, '_bucket']),
    [count, { le: '+Inf' }, '_bucket'],
    [totalMs / 1000, {}, '_sum'],
    [count, {}, '_count'],
  ];
  const kills = Object.entries({ timeout: 0, memory: 0, ...stats.workerKills }).map(([reason, killed]): Sample => [
    killed,
    { reason },
  ]);
  const { busy, idle, waiting } = workers.load;
  const pool = Object.entries({ busy, idle }).map(([state, size]): Sample => [size, { state }]);
  const connected = each((network) => Number(network.connected));
  const queued = each((network) => network.queued);
  const reconnects = each((network) => network.reconnects);
  const { rss, heapUsed } = process.memoryUsage();
  return [
    family('eggnog_commands_total', 'counter', 'Commands run, by name and outcome.', commands),
    family('eggnog_command_duration_seconds', 'histogram', 'How long commands took.', latency),
    family('eggnog_network_connected', 'gauge', '1 while the network is connected.', connected),
    family('eggnog_send_queue_depth', 'gauge', 'Lines that wait to be sent.', queued),
    family('eggnog_reconnects_total', 'counter', 'Attempts to connect again.', reconnects),
    family('eggnog_workers', 'gauge', 'Worker processes.', pool),
    family('eggnog_worker_queue_depth', 'gauge', 'Commands and jobs that wait for a worker.', [[waiting]]),
    family('eggnog_worker_kills_total', 'counter', 'Workers that were killed, by reason.', kills),
    family('process_resident_memory_bytes', 'gauge', 'Resident memory, without the workers.', [[rss]]),
    family('nodejs_heap_size_used_bytes', 'gauge', 'JavaScript heap in use.', [[heapUsed]]),
    family('process_start_time_seconds', 'gauge', 'When the bot started.', [[info.startedAt / 1000]]),
  ].join('');
}

function family(name: string, type: string, help: string, samples: readonly Sample[]): string {
  const lines = samples.map(([value, labels = {}, suffix = '']) => {
    const pairs = Object.entries(labels).map(([key, text]) => `${key}="${text.replace(/["\\]/g, '\\$&')}"`);
    return `${name}${suffix}${pairs.length > 0 ? `{${pairs.join(',')}}` : ''} ${value}\n`;
  });
  return `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n${lines.join('')}`;
}
