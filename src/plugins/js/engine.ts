import { readFile } from 'node:fs/promises';
import variant from '@jitl/quickjs-wasmfile-release-sync';
import {
  newQuickJSWASMModuleFromVariant,
  newVariant,
  type QuickJSRuntime,
  type QuickJSSyncVariant,
} from 'quickjs-emscripten-core';
import { LIMITS } from './limits.js';

// TypeScript keeps these types with the browser's.
declare const WebAssembly: {
  Memory: new (pages: { initial: number; maximum: number }) => { buffer: ArrayBuffer; grow(pages: number): number };
  compile(bytes: Uint8Array): Promise<object>;
};

// Its types describe the CommonJS build.
const quickJs = variant as unknown as QuickJSSyncVariant;
const PAGES_A_MEGABYTE = 16;

/** QuickJS's own memory limit lets hundreds of megabytes through. This one cannot be passed. */
class BoundedMemory extends WebAssembly.Memory {
  /** Whether the last request for more was refused. */
  isFull = false;

  constructor() {
    super({ initial: 16 * PAGES_A_MEGABYTE, maximum: LIMITS.megabytes * PAGES_A_MEGABYTE });
  }

  override grow(pages: number): number {
    this.isFull = true;
    const before = super.grow(pages);
    this.isFull = false;
    return before;
  }

  wiped(): this {
    new Uint8Array(this.buffer).fill(0);
    this.isFull = false;
    return this;
  }
}

export interface Engine {
  runtime: QuickJSRuntime;
  memory: { readonly isFull: boolean };
}

let compiled: Promise<object> | undefined;
/** Used again, since the garbage collector would let several dead memories fill the worker. */
let spare: BoundedMemory | undefined;

async function compile(): Promise<object> {
  return WebAssembly.compile(await readFile(new URL(import.meta.resolve('@jitl/quickjs-wasmfile-release-sync/wasm'))));
}

/** Lends a new QuickJS. It is thrown away whole afterwards, so no handle needs freeing and nothing carries over. */
export async function withEngine<T>(use: (engine: Engine) => Promise<T>): Promise<T> {
  const memory = spare?.wiped() ?? new BoundedMemory();
  spare = undefined;
  try {
    const parts = { wasmMemory: memory, wasmModule: await (compiled ??= compile()) };
    const runtime = (await newQuickJSWASMModuleFromVariant(newVariant(quickJs, parts))).newRuntime();
    runtime.setMaxStackSize(LIMITS.stackKilobytes * 1024);
    return await use({ runtime, memory });
  } finally {
    spare = memory;
  }
}
