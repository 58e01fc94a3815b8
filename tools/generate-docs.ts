// Writes the rule reference and the policy's JSON Schema. A test fails while they are out of date.
import { writeFileSync } from 'node:fs';
import { generatedFiles } from './generated';

for (const [path, text] of Object.entries(generatedFiles())) {
  writeFileSync(new URL(`../${path}`, import.meta.url), text);
  console.log(`Wrote ${path}.`);
}
