// Loaded into the bot with --import. It answers each message with the live heap, in bytes.
process.on('message', () => {
  globalThis.gc();
  process.send(process.memoryUsage().heapUsed);
});
