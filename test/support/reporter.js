import { DefaultReporter } from 'vitest/node';

/** Shows only what failed, then the counts, then what was skipped and why. */
export default class ShortReporter extends DefaultReporter {
  printTestModule(file) {
    if (!file.ok()) super.printTestModule(file);
  }

  onTestRunEnd(files, ...rest) {
    super.onTestRunEnd(files, ...rest);
    const results = files.flatMap((file) =>
      Array.from(file.children.allTests(), (test) => ({ file, ...test.result() })),
    );
    const count = (state) => results.filter((result) => result.state === state).length;
    this.log(`${count('passed')} passed, ${count('failed')} failed, ${count('skipped')} skipped`);
    const reasons = results.flatMap(({ file, note }) => (note ? `Skipped in ${file.relativeModuleId}: ${note}` : []));
    for (const line of new Set(reasons)) this.log(line);
    if (count('skipped') === 0) this.log('Nothing was skipped.');
  }
}
