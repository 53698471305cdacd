import { parseArgs } from 'node:util';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    'keep-env': { type: 'boolean', default: false },
    unlimited: { type: 'boolean', default: false },
    rounds: { type: 'string', default: '7' },
    seed: { type: 'string', default: '1' },
    seconds: { type: 'string', default: '120' },
  },
});

function count(name) {
  if (!/^[1-9]\d*$/.test(values[name])) throw new Error(`--${name} takes a whole number above 0.`);
  return Number(values[name]);
}

export const flags = {
  parts: positionals,
  keepsEnv: values['keep-env'],
  isUnlimited: values.unlimited,
  rounds: count('rounds'),
  seed: count('seed'),
  seconds: count('seconds'),
};
