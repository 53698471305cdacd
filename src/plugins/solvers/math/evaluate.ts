import type { Step } from '../../../grammar/expression.js';
import { MAX_DIGITS, parseFraction } from '../../../grammar/numbers.js';
import { withCommas } from '../../../base/phrases.js';
import { UserError } from '../../../base/user-error.js';
import { log10 } from './integers.js';
import { BINARY, constant, type Real, real, UNARY } from './reals.js';

/** Work is counted in the digits of every value on the way, so a refusal never depends on the machine. */
const MAX_WORK = 2_000_000;
/** A power that is not exact takes as long as this many digits of plain arithmetic. */
const INEXACT_POWER_WORK = 20_000;

/** The value of each expression in turn, with `ans` standing for the value before it. */
export async function evaluate(expressions: Step[][], ans: Real): Promise<Real[]> {
  const stack: Real[] = [];
  const constants: Partial<Record<'pi' | 'e', Real>> = {};
  let work = 0;

  function pop(): Real {
    const value = stack.pop();
    if (!value) throw new Error('An expression lacks an operand.');
    return value;
  }

  async function valueOf(step: Step): Promise<Real> {
    switch (step.kind) {
      case 'number':
        return real(parseFraction(step.text, MAX_DIGITS));
      case 'name':
        return step.name === 'ans' ? ans : (constants[step.name] ??= await constant(step.name));
      case 'unary':
        return UNARY[step.operator](pop());
      case 'binary': {
        const right = pop();
        const value = await BINARY[step.operator](pop(), right);
        if (step.operator === '**' && !value.exact) work += INEXACT_POWER_WORK;
        return value;
      }
    }
  }

  const results: Real[] = [];
  for (const steps of expressions) {
    for (const step of steps) {
      const value = await valueOf(step);
      work += Math.max(0, log10(value.numerator)) + log10(value.denominator);
      if (work > MAX_WORK) {
        throw new UserError(`That calculation is too large: the limit is ${withCommas(MAX_WORK)} digits of work.`);
      }
      stack.push(value);
    }
    ans = pop();
    results.push(ans);
  }
  return results;
}
