import { modulePath } from '@ultrarust/syntax';
import { namingRule } from '../naming-rule';
import { sameWords } from '../words';

export const API_REPEATED_MODULE_SEGMENT = namingRule({
  name: 'api_repeated_module_segment',
  summary: 'A public module named like its parent, such as `error::error`.',
  docs: {
    why: 'Every path gets longer and says nothing new.',
    instead: 'Move the items up, or name the inner module for what sets it apart.',
    bad: `
      pub mod billing {
          pub mod billing {
              pub struct Invoice;
          }
      }`,
    good: `
      pub mod billing {
          pub struct Invoice;
      }`,
  },

  find: ({ publicModules }) =>
    publicModules
      .filter(({ name, parent }) => parent.parent && sameWords(name, parent.name))
      .map(({ location, name, path, parent }) => ({
        location,
        message: `The second \`${name}\` in \`${path}\` makes every path longer and says nothing new.`,
        fix: `Move its items up into \`${modulePath(parent)}\`, or name it for what sets it apart.`,
      })),
});
