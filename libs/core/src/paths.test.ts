import { relative } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isInside, relativePath, toPosix } from './paths';

const anyPath = fc
  .array(fc.constantFrom('/a', '/a', '/ab', '/.a', '/..a', '/.', '/..', '/', 'a'), { maxLength: 4 })
  .map((parts) => parts.join(''));

test("relativePath and isInside agree with Node's `relative`, however a path is spelled", () => {
  fc.assert(
    fc.property(anyPath, anyPath, (dir, path) => {
      const way = toPosix(relative(dir, path));
      expect(relativePath(dir, path)).toBe(way || '.');
      expect(isInside(dir, path)).toBe(way.split('/')[0] !== '..');
    }),
    { seed: 1, numRuns: 2000 },
  );
});
