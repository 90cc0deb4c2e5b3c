import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { defineConfig, type Plugin } from 'vite';

/** GraphiQL embeds its fonts in its style sheet, where they weigh as much as all of its code. */
const withoutFonts: Plugin = {
  name: 'without-fonts',
  enforce: 'pre',
  transform: {
    filter: { id: /\.css$/ },
    handler: (css) => ({ code: css.replaceAll(/@font-face\s*{[^}]*}/g, ''), map: null }),
  },
};

/** The server sends NAME.gz in place of NAME. Brotli would cost seconds of every build. */
const gzipTwins: Plugin = {
  name: 'gzip-twins',
  async writeBundle({ dir }, bundle) {
    for (const name of Object.keys(bundle).filter((name) => name.startsWith('assets/'))) {
      const path = `${dir}/${name}`;
      await this.fs.writeFile(`${path}.gz`, gzipSync(await this.fs.readFile(path)));
    }
  },
};

export default defineConfig({
  root: fileURLToPath(new URL('client/graphiql', import.meta.url)),
  base: './',
  plugins: [withoutFonts, gzipTwins],
  build: {
    outDir: fileURLToPath(new URL('dist/graphiql', import.meta.url)),
    emptyOutDir: true,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1500,
    rolldownOptions: {
      // Every editor shows on the first screen, so loading them apart only adds round trips.
      output: { codeSplitting: false },
      onLog(level, log, report) {
        // "use client" in GraphiQL's dependencies means nothing without server components.
        if (log.code !== 'MODULE_LEVEL_DIRECTIVE') report(level, log);
      },
    },
  },
});
