import { option, type OptionsOf } from '../../api.js';

const template = option.string().optional();

export const options = {
  dir: option.path().optional(),
  baseUrl: option
    .string()
    .check((url) => /^https?:\/\/\S+$/.test(url) && URL.canParse(url), 'must be an address that starts with https://')
    .optional(),
  links: option.choice(['html', 'raku']).optional(),
  templates: option.record(option.object({ text: template, markdown: template, html: template })),
};

export type DocOptions = OptionsOf<typeof options>;

/** The configured templates of custom blocks and markup for one format, by name. */
export function templatesFor(format: 'text' | 'markdown' | 'html', { templates }: DocOptions): Record<string, string> {
  return Object.fromEntries(
    Object.entries(templates).flatMap(([name, { [format]: text }]) => (text === undefined ? [] : [[name, text]])),
  );
}
