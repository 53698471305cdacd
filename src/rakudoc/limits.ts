/** What a document may ask for. Past any of these it gives what fits, and a warning. */
export const LIMITS = {
  /** Characters in one file. */
  size: 10_000_000,
  /** Blocks in blocks, markup in markup, brackets in metadata; also the highest level, as in `=head50`. */
  nesting: 50,
  /** The depth of the whole, once aliases and placements have put documents into each other. */
  depth: 200,
  /** Characters that aliases, placements and `=config` may add to one document. */
  expansion: 2_000_000,
  /** Columns in one table, and so the widest span. */
  columns: 100,
  /** Table cells in one file, the empty and the spanned ones included. */
  cells: 200_000,
  /** Counters that wait for their restart trigger at one time. */
  counters: 100,
  warnings: 1000,
  /** Characters of output, where nested text counts at every level. Only past this one does `render` throw. */
  output: 400_000_000,
} as const;
