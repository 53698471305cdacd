import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import ts from 'typescript';

/** Writes the declarations of these entry points and of what they name, and none of the internals. */
export function writeDeclarations(entryPoints) {
  const { options } = ts.parseJsonConfigFileContent(
    ts.readConfigFile('tsconfig.json', ts.sys.readFile).config,
    ts.sys,
    '.',
  );
  const program = ts.createProgram(entryPoints, {
    ...options,
    declaration: true,
    emitDeclarationOnly: true,
    noCheck: true,
  });
  const sources = new Set(entryPoints.map((path) => resolve(path)));
  for (const source of sources) {
    const { diagnostics } = program.emit(program.getSourceFile(source), (path, text) => {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text);
      const imported = ts.preProcessFile(text).importedFiles.filter(({ fileName }) => fileName.startsWith('.'));
      for (const { fileName } of imported) sources.add(resolve(dirname(source), fileName.replace(/\.js$/, '.ts')));
    });
    if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
  }
}
