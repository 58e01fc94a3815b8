import fc from 'fast-check';
import { expect, test } from 'vitest';
import { modulePath, withDescendants } from '..';
import { openCrate } from '../syntax.support';
import { Globs } from './globs';
import { namesOf } from './module-names';
import { external } from './resolution';
import { isVisible } from './visibility';

const COUNT = 7;
const visibility = fc.constantFrom('', 'pub(crate) ', 'pub ', 'pub ');
const line = fc.oneof(
  { weight: 6, arbitrary: fc.tuple(visibility, fc.nat(COUNT)).map(([vis, to]) => `${vis}use m${to}::*;`) },
  fc.tuple(visibility, fc.constantFrom('x', 'y')).map(([vis, to]) => `${vis}use ${to}::*;`),
  fc.tuple(visibility, fc.constantFrom('A', 'B')).map(([vis, name]) => `${vis}struct ${name};`),
);

test('the index finds what a walk finds, however the globs are tangled and whoever asks first', () => {
  const bodies = fc.array(fc.array(line, { maxLength: 4 }), { minLength: COUNT, maxLength: COUNT });
  const property = fc.property(bodies, (lines) => {
    const text = lines.map((own, index) => `pub mod m${index} { ${own.join(' ')} }`).join('\n');
    const globsOfRoot = lines.map((_own, index) => `pub use m${index}::*;`).slice(4);
    const { sources, crate } = openCrate({ 'src/lib.rs': `${text}\n${globsOfRoot.join('\n')}` });
    const { root } = sources.of(crate).trees[0];
    const sourceOf = ({ path: [name] }) =>
      name.startsWith('m') ? { kind: 'module', module: root.children[name.slice(1)] ?? root } : external(name);
    const sourcesOf = (module, from) => ({
      answer: (namesOf(module).imports.get('*') ?? [])
        .filter((glob) => isVisible(glob.visibility, module, from))
        .map(sourceOf),
      lasts: true,
    });
    const answers = (globs, modules) =>
      modules.flatMap((asker) =>
        ['A', 'B', 'C'].map((name) => {
          const declaredIn = (module, from) =>
            (namesOf(module).items.get(name) ?? [])
              .filter(({ item }) => isVisible(item.visibility, module, from))
              .map(({ item, file }) => ({ kind: 'item', item, file, module, rest: [] }));
          const found = declaredIn(asker, asker).length > 0 ? [] : globs.find(asker, asker, name, declaredIn);
          return `${modulePath(asker)} ${name}: ${found.map((each) => each.path ?? each.item.start)}`;
        }),
      );
    const modules = withDescendants([root]);
    const walked = answers(new Globs(sourcesOf, Number.POSITIVE_INFINITY), modules).sort();
    expect(answers(new Globs(sourcesOf, 0), modules).sort()).toEqual(walked);
    expect(answers(new Globs(sourcesOf, 2), modules.toReversed()).sort()).toEqual(walked);
  });
  fc.assert(property, { seed: 11, numRuns: 150 });
});

test('a search in a ring asks only the module that has the name', () => {
  const ring = Array.from(
    { length: 500 },
    (_, n) => `pub mod m${n} { pub use crate::m${(n + 1) % 500}::*; pub struct S${n}; }`,
  );
  const { sources, crate } = openCrate({ 'src/lib.rs': ring.join('\n') });
  const { children } = sources.of(crate).trees[0].root;
  const next = (module) => ({ kind: 'module', module: children[(children.indexOf(module) + 1) % 500] });
  const globs = new Globs((module) => ({ answer: [next(module)], lasts: true }), 0);
  const asked = [];
  for (const name of ['S400', 'Missing'])
    globs.find(children[0], children[0], name, (module) => {
      asked.push(module.name);
      return [];
    });
  expect(asked).toEqual(['m400']);
  expect(sources.resolveImport(children[0], ['S400']).map(({ module }) => module.name)).toEqual(['m400']);
});
