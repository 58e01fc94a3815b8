import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, posix } from 'node:path';
import { dashed, STAGES, UserError, underscored } from '@ultrarust/core';
import { type Names, TEMPLATES } from './templates';

/** Writes a rule and its test under `root`, and lists it in its stage. Gives the paths of those three files. */
export function scaffoldRule(root: string, stageName: string, name: string, takenNames: readonly string[]): string[] {
  const stage = STAGES.find((each) => each === dashed(stageName));
  if (!stage) throw new UserError(`\`${stageName}\` is no stage. The stages are ${STAGES.join(', ')}.`);
  const names = namesOf(name);
  const template = TEMPLATES[stage];
  const stem = `libs/${stage}/src/rules/${dashed(name)}`;
  const list = `libs/${stage}/src/${template.list.file}`;
  if (takenNames.some((taken) => underscored(taken) === names.rule))
    throw new UserError(`There is a rule \`${names.rule}\` already. Choose another name.`);
  const existing = [`${stem}.ts`, `${stem}.test.ts`].find((path) => existsSync(join(root, path)));
  if (existing) throw new UserError(`${existing} exists already. Choose another name.`);

  const exported = template.exported(names);
  const listText = readFileSync(join(root, list), 'utf8');
  const endOfList = new RegExp(`(const ${template.list.name}\\b[^=]*= \\[[^\\]]*?),?\\s*\\]`);
  if (!endOfList.test(listText))
    throw new UserError(`${list} has no list ${template.list.name}. Correct tools/scaffold/templates.ts.`);
  const importLine = `import { ${exported} } from './${posix.relative(posix.dirname(list), stem)}';\n`;
  const files = {
    [`${stem}.ts`]: template.source(names),
    [`${stem}.test.ts`]: template.test(names),
    [list]: importLine + listText.replace(endOfList, `$1, ${exported}]`),
  };
  for (const [path, text] of Object.entries(files)) writeFileSync(join(root, path), text);
  // Biome lays the code out and sorts the imports. It fails on what the linter would reject.
  const biome = createRequire(import.meta.url).resolve('@biomejs/biome/bin/biome');
  execFileSync(process.execPath, [biome, 'check', '--write', '--error-on-warnings', ...Object.keys(files)], {
    cwd: root,
    stdio: 'pipe',
  });
  return Object.keys(files);
}

function namesOf(name: string): Names {
  if (!/^[a-z][a-z0-9]*([-_][a-z0-9]+)*$/.test(name))
    throw new UserError(`\`${name}\` cannot name a rule. Use lower-case words, as in \`no_panics\`.`);
  const rule = underscored(name);
  return {
    rule,
    constant: rule.toUpperCase(),
    camel: rule.replace(/_(.)/g, (_, first: string) => first.toUpperCase()),
  };
}
