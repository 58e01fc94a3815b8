import { rarerOf } from '../../parse/attributes';
import { parseRust } from '../../parse/parse';
import type { MacroCall, Scope } from '../outline';
import { readOutline } from '../read-outline';
import { type Line, printLines } from './expansion';

/** What the lines declare, all of it placed at the call. They are read as the Rust that they print as, so the two agree. */
export function scopeOfLines(lines: readonly Line[], macro: string, call: MacroCall): Scope {
  const { start, end, presence } = call;
  const place = (scope: Scope, own: readonly Line[], outerCfg: readonly string[]): Scope => {
    const declared = own.filter((line) => line.kind === 'mod');
    const modules = scope.modules.map((module) => {
      const line = declared.find(({ name }) => name.replace(/^r#/, '') === module.name);
      if (line) declared.splice(declared.indexOf(line), 1);
      const cfg = [...outerCfg, ...(line?.cfg ? [line.cfg] : [])];
      const body = module.body && place(module.body, line?.body ?? [], []);
      return { ...module, start, end, body, madeBy: { macro, visibility: line?.visibility ?? '', cfg } };
    });
    const imports = scope.imports.map((entry) => ({
      ...entry,
      start,
      end,
      presence: rarerOf(presence, entry.presence),
      madeBy: macro,
    }));
    return { items: [], imports, modules, macros: [], calls: [], includes: [] };
  };
  return place(readOutline(parseRust(printLines(lines)).root).scope, lines, call.cfg);
}
