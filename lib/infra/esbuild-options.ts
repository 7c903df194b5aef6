import type { BuildOptions } from 'esbuild';

/** What the command line's bundle and the functions' have in common. A bundle cannot read its sources for `codeVersion`. */
export function bundleOptions(codeVersion: string) {
  return {
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    // CommonJS dependencies call `require`, which an ES module lacks.
    banner: { js: "import{createRequire as requireAt}from'node:module';const require=requireAt(import.meta.url);" },
    define: { 'process.env.LAKEHOUSE_CODE_VERSION': JSON.stringify(codeVersion) },
    logLevel: 'error',
  } satisfies BuildOptions;
}
