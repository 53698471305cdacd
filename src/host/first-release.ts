// The names that built-ins have always had. Any other may have been someone's own before a built-in took it.

/** No fact, alias or other made-up command can shadow these. */
export const ORIGINAL_COMMANDS: ReadonlySet<string> = new Set(
  `addlists alias answer basestrings bottom cal calc choose collinear count crossover depth disable doc echo emptyarray
  enable expand factorial facts files forget freq fuzzy gifts grep groups head help identity ignore jewels join jump
  jumpletters karma learn lines lock lzw maze meanangle minmax more pairs part pathsum plugins primesum quiz ramanujan
  ranges read reload remind reminders resetscore run runs scores search sed seen seniors seq sexy shuffle sing slice
  sort source square status sum tail tell temp top unalias unignore uniq uniquesum unlock unremind untell unwish upper
  uptime weekends which wish wishes wordsearch wrap zeroes zeros`.split(/\s+/),
);

/** Each plugin, with the tables that it keeps under their plain names. */
export const ORIGINAL_PLUGINS: ReadonlyMap<string, readonly string[]> = new Map([
  ...'basics maze braces stages carols doc admin log run'.split(' ').map((name): [string, string[]] => [name, []]),
  ['points', ['scores']],
  ['gifts', ['lists']],
  ['solvers', ['answers', 'longAnswers']],
  ['seen', ['sightings']],
  ['tell', ['inboxes']],
  ['remind', ['reminders', 'absent']],
  ['facts', ['facts']],
  ['alias', ['aliases']],
  ['sed', ['histories']],
  ['quiz', ['progress']],
  ['search', ['trails']],
]);
