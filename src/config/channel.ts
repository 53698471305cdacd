import { UserError } from '../base/user-error.js';
import { isRecord, option } from '../contract/options.js';
import { isChannelName } from '../grammar/identity.js';
import { secret, word } from './values.js';

const channelWithKey = option.object({
  name: option.string().check(isChannelName, 'must be a channel, such as "#advent"'),
  key: secret.check((key) => !/[\s,]/.test(key), 'must hold no space or comma').optional(),
  prefix: word.optional(),
  plugins: option.record(option.custom((value) => value)),
});

export const channel = option.custom((value, at) => {
  if (isRecord(value)) return channelWithKey.read(value, at);
  const [, name = '', key] = /^(\S*)(?:\s+(.+))?$/s.exec(option.string().read(value, at).trim()) ?? [];
  if (!isChannelName(name)) throw new UserError(`${at.key} must be a channel, such as "#advent" or "#advent key".`);
  return channelWithKey.read({ name, key }, at);
});
