import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createTestBot, type TestBot, type TestBotOptions } from 'eggnog-bot/testing';
import { onTestFinished } from 'vitest';

/** A test bot that stops when its test ends. */
export async function testBot(setUp?: TestBotOptions): Promise<TestBot> {
  const bot = await createTestBot(setUp);
  onTestFinished(() => bot.stop());
  return bot;
}

/** A folder with these files, removed when its test ends. */
export function folder(files: Record<string, string | Buffer> = {}): string {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'eggnog-')));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true, maxRetries: 10 }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), content);
  }
  return dir;
}
