// Bundles the libs into dist/. It runs without Nx, since Nx needs the plugin that it builds.
import { createHash } from 'node:crypto';
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type BuildOptions, build } from 'esbuild';
import manifest from '../package.json' with { type: 'json' };

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');

const options = {
  absWorkingDir: root,
  entryPoints: {
    cli: 'libs/cli/src/bin/ultrarust.ts',
    'cargo-ultrarust': 'libs/cli/src/bin/cargo-ultrarust.ts',
    plugin: 'libs/nx-plugin/src/plugin.ts',
    'parse-worker': 'libs/syntax/src/store/parse-worker.ts',
    executors: 'executors/src/index.ts',
    generators: 'libs/nx-plugin/src/sync/mods-sync.ts',
  },
  outdir: dist,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  // The packages that are only devDependencies are bundled: their many small files are slow to load one by one.
  external: [...Object.keys(manifest.dependencies), ...Object.keys(manifest.peerDependencies)],
  // Those of them that are CommonJS call `require` for Node's own modules.
  banner: { js: "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);" },
  mainFields: ['module', 'main'],
  metafile: true,
  tsconfig: 'tsconfig.base.json',
  write: false,
} satisfies BuildOptions;

// A first pass gives the digest that the second one embeds as the build's identity.
const hash = createHash('sha256');
for (const { contents } of (await build(options)).outputFiles) hash.update(contents);
const { outputFiles: bundles, metafile } = await build({
  ...options,
  define: { ULTRARUST_BUILD: JSON.stringify(hash.digest('hex').slice(0, 12)) },
});

const bundled = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
);
const licenses = [...bundled].sort().map((dir) => {
  const file = readdirSync(join(root, dir)).find((name) => /^licen[cs]e/i.test(name));
  if (file === undefined) throw new Error(`${dir} is bundled, but has no licence file to ship with it.`);
  return `${basename(dir)}\n\n${readFileSync(join(root, dir, file), 'utf8')}`;
});
// The HTML report's script and style, which each report holds inline.
const page = 'libs/report/src/formats/html/page';
const { outputFiles: pageFiles } = await build({
  absWorkingDir: root,
  entryPoints: [`${page}/main.ts`, `${page}/page.css`].map((path) => ({ in: path, out: 'report-page' })),
  outdir: dist,
  bundle: true,
  minify: true,
  target: 'es2022',
  write: false,
});
const outputFiles = [
  ...bundles,
  ...pageFiles,
  { path: join(dist, 'BUNDLED-LICENSES.txt'), text: licenses.join('\n\n') },
];

// Only what differs is touched, so that a rebuild does not pull files from under a running Nx.
mkdirSync(dist, { recursive: true });
for (const { path, text } of outputFiles) {
  if (!existsSync(path) || readFileSync(path, 'utf8') !== text)
    writeFileSync(path, text, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
}
const built = new Set(outputFiles.map(({ path }) => basename(path)));
for (const name of readdirSync(dist)) if (!built.has(name)) rmSync(join(dist, name), { recursive: true });

// Nx finds executors only in node_modules, and this repository runs its own on the example.
const link = join(root, 'node_modules', 'ultrarust');
if (!lstatSync(link, { throwIfNoEntry: false }))
  symlinkSync(process.platform === 'win32' ? root : '..', link, 'junction');
