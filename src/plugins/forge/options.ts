import { option, type OptionsOf } from '../../api.js';
import { channelsOption, HOW_TO_WRITE, isChannel } from '../shared/announce/channels.js';
import { webLink } from '../shared/announce/lines.js';
import { KINDS } from './events.js';

const tracker = option.object({
  repo: option.string().check((repo) => /^[\w.-]+(\/[\w.-]+)+$/.test(repo), 'must be like owner/name'),
  kind: option.choice(['github', 'gitlab', 'gitea', 'forgejo']).default('github'),
  api: option.string().check((api) => !!webLink(api), 'must be an address, such as https://api.github.com'),
  token: option.secret().optional(),
});

export const options = {
  secret: option.secret().optional(),
  repos: option
    .record(channelsOption)
    .check(
      (repos) => Object.keys(repos).every((name) => /^[\w.*-]+(\/[\w.*-]+)+$|^\*$/.test(name)),
      'needs keys such as "owner/name", "owner/*" or "*"',
    ),
  events: option
    .list(option.choice(KINDS))
    .default([...KINDS])
    .perChannel(),
  branches: option.list(option.string()).default([]).perChannel(),
  issues: option
    .record(tracker)
    .check((all) => Object.keys(all).every(isChannel), `needs keys that are ${HOW_TO_WRITE}`),
  cooldownMinutes: option.number({ min: 0 }).default(10).perChannel(),
};

export type Options = OptionsOf<typeof options>;
export type Tracker = Options['issues'][string];
