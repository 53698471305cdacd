// A configuration as the file that `init` and `import` write.

export const YAML_HEADING = `# "eggnog check" validates this file. In YAML, text that starts with # or ! needs quotes.
# An owner is "account:NAME" or "mask:NICK!USER@HOST".
`;

export function jsonOf(config: object): string {
  return JSON.stringify(config, undefined, 2);
}

/** Without the keys that are undefined. */
export function plain(value: object): object {
  return JSON.parse(JSON.stringify(value)) as object;
}

export async function yamlOf(config: object): Promise<string> {
  const { dump } = await import('js-yaml');
  return dump(plain(config), { quotingType: '"', lineWidth: -1 });
}
